// Package safefile writes output files whole or not at all, and never over an input.
package safefile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write gives path what write produces. If anything fails, path is left as it was.
// It refuses a path that is one of inputs under any name. A device or a pipe is
// written in place, since it cannot be replaced.
func Write(path string, inputs []string, write func(io.Writer) error) error {
	if err := Check(path, inputs); err != nil {
		return err
	}
	existing, err := os.Stat(path)
	if err == nil && !existing.Mode().IsRegular() {
		return writeInPlace(path, write)
	}
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	draft := filepath.Join(filepath.Dir(target), ".bridgescope-"+rand.Text())
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return cannotWrite(path, err)
	}
	defer os.Remove(draft)
	if existing != nil {
		// A file system without modes refuses this, and loses nothing by it.
		_ = file.Chmod(existing.Mode().Perm())
	}
	if err := fill(path, file, write); err != nil {
		return err
	}
	return cannotWrite(path, os.Rename(draft, target))
}

// Check returns the refusal that Write would give for path, so that it can come before long work.
// An input named "-" is standard input.
func Check(path string, inputs []string) error {
	output, err := os.Stat(path)
	if err != nil {
		_, err = os.Stat(filepath.Dir(path))
		return cannotWrite(path, err)
	}
	if output.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder", path)
	}
	for _, name := range inputs {
		input, err := os.Stat(name)
		if name == "-" {
			input, err = os.Stdin.Stat()
		}
		if err == nil && output.Mode().IsRegular() && os.SameFile(input, output) {
			return fmt.Errorf("will not write %s: it is an input; name another file", path)
		}
	}
	return nil
}

func writeInPlace(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return cannotWrite(path, err)
	}
	return fill(path, file, write)
}

func fill(path string, file *os.File, write func(io.Writer) error) error {
	defer file.Close()
	buffered := bufio.NewWriterSize(file, 64<<10)
	writeErr := write(buffered)
	// The buffer keeps the first fault of the file, which write may have seen under the draft's name.
	if err := buffered.Flush(); err != nil {
		return cannotWrite(path, err)
	}
	if writeErr != nil {
		return writeErr
	}
	return cannotWrite(path, file.Close())
}

func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
