package yamlfile

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// plainText returns data as UTF-8 with LF line ends and without the invisible
// characters that editors and web pages add.
func plainText(name string, data []byte) ([]byte, error) {
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return nil, &Error{File: name, Cause: "cannot read it as UTF-16 or UTF-32: " + err.Error()}
		}
	}
	// DOS tools end a file with Ctrl-Z.
	lines := strings.Split(lineEnds.Replace(strings.TrimRight(string(data), "\x1a")), "\n")
	for index, line := range lines {
		switch {
		case strings.ContainsFunc(line, isControl):
			return nil, &Error{name, index + 1, "holds a control character; this is not a YAML text file"}
		case !utf8.ValidString(line):
			return nil, &Error{name, index + 1, "not UTF-8, and the file does not name its code page; save it as UTF-8"}
		}
		lines[index] = plainSpacing(line)
	}
	return []byte(strings.Join(lines, "\n")), nil
}

func isControl(r rune) bool { return r < ' ' && r != '\t' }

// plainSpacing mends the ends of a line, and leaves the text between them alone.
func plainSpacing(line string) string {
	const noBreakSpace = "\u00a0"
	line = strings.TrimRight(strings.TrimLeft(line, "\ufeff"), " \t"+noBreakSpace)
	body := strings.TrimLeft(line, " "+noBreakSpace)
	return strings.Repeat(" ", utf8.RuneCountInString(line[:len(line)-len(body)])) + body
}

// wideEncoding tells UTF-16 and UTF-32 by a byte-order mark or, as the YAML
// specification does, by the zero bytes of a first character that is ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	switch {
	case len(data) < 4:
		return nil
	case bytes.HasPrefix(data, []byte{0, 0}):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case data[2] == 0 && data[3] == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case data[0] == 0 || bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case data[1] == 0 || bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	return nil
}
