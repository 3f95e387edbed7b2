package capture

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync/atomic"
)

// Source is one capture to read.
type Source struct {
	// Name stands for the file in messages, and gives its link a name.
	Name string
	// Link, if set, names the file's link outright. Files that are given one name are
	// one link. The interfaces of a file that has several become Link/interface.
	Link string
	Open func() (io.ReadCloser, error)
	// Reopens says that every call of Open reads from the start. Such a source is
	// open only while its frames are due, so there may be thousands.
	Reopens bool
}

// FileSource returns the source for a path, which may be that of a named pipe.
func FileSource(path string) Source {
	info, err := os.Stat(path)
	return Source{
		Name:    path,
		Reopens: err == nil && info.Mode().IsRegular(),
		Open: func() (io.ReadCloser, error) {
			if err == nil && info.IsDir() {
				return nil, errors.New("this is a folder; name the capture files in it")
			}
			file, err := os.Open(path)
			if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
				return nil, pathError.Err // The caller names the file.
			}
			return file, err
		},
	}
}

// StreamSource returns a source that reads stream once, and leaves it open.
func StreamSource(name string, stream io.Reader) Source {
	return Source{Name: name, Open: func() (io.ReadCloser, error) { return io.NopCloser(stream), nil }}
}

type countingReader struct {
	io.Reader
	total *atomic.Int64
}

func (c countingReader) Read(data []byte) (int, error) {
	count, err := c.Reader.Read(data)
	c.total.Add(int64(count))
	return count, err
}
