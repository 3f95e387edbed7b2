package stdio

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"bridgescope/conformance/dut"
	"bridgescope/conformance/labs"
)

// exitTime is how long a program has to end once one of its pipes has closed.
const exitTime = time.Second

// program is one run of the program under test.
type program struct {
	options Options
	process *exec.Cmd
	// kill ends the process, and with it any read or write of its pipes.
	kill    context.CancelFunc
	stdin   *os.File
	stdout  *os.File
	replies *bufio.Scanner
	// said is the last of the dialogue, and complaints the last of standard error.
	said, complaints tail
	ended            bool
}

func launch(ctx context.Context, options Options) (*program, error) {
	ctx, kill := context.WithCancel(ctx)
	p := &program{options: options, kill: kill, process: exec.CommandContext(ctx, options.Command[0], options.Command[1:]...)}
	theirInput, stdin, inputErr := os.Pipe()
	stdout, theirOutput, outputErr := os.Pipe()
	defer theirInput.Close()
	defer theirOutput.Close()
	p.stdin, p.stdout, p.replies = stdin, stdout, newScanner(stdout)
	context.AfterFunc(ctx, func() {
		stdin.Close()
		stdout.Close()
	})
	p.process.Stdin, p.process.Stdout, p.process.Stderr, p.process.WaitDelay = theirInput, theirOutput, &p.complaints, exitTime
	killWithChildren(p.process)
	err := cmp.Or(inputErr, outputErr)
	if err == nil {
		err = p.process.Start()
	}
	if err != nil {
		kill()
		return nil, fmt.Errorf("cannot run %s: %w", options.Command[0], explainStart(options.Command[0], err))
	}
	return p, nil
}

func explainStart(name string, err error) error {
	if info, statErr := os.Stat(name); statErr == nil && !info.IsDir() && (errors.Is(err, exec.ErrNotFound) || errors.Is(err, exec.ErrDot)) {
		return fmt.Errorf("it is not in PATH; for the one in this folder, write ./%s", name)
	}
	return cmp.Or(errors.Unwrap(err), err)
}

// ask sends a command, and gives take each line of the reply but the last. Its error is a
// *dut.HaltError, or matches errors.ErrUnsupported where the program said so.
func (p *program) ask(command string, patience time.Duration, take func(*line)) error {
	if p.ended {
		return errors.New("the program has ended")
	}
	watchdog := p.killAfter(patience)
	defer watchdog.Stop()
	p.note("> ", command)
	// A program that has ended is found out by the read, after its last lines.
	_, _ = io.WriteString(p.stdin, command+"\n")
	for count := 1; p.replies.Scan(); count++ {
		if count > maxReplyLines {
			return p.crash("the program wrote more than %d lines in answer to %s, and no ok", maxReplyLines, verbOf(command))
		}
		text := p.replies.Text()
		p.note("< ", text)
		l := parse(text)
		switch {
		case l == nil:
			continue
		case l.verb == "ok" && l.complete():
			return nil
		case l.verb == "unsupported":
			return labs.Unsupported("the program does not support %.60q: %.200s", command, cmp.Or(l.rest(), "it gave no reason"))
		case l.err == nil:
			take(l)
		}
		if !l.complete() {
			return p.crash("the program wrote %.80q: %v", text, l.err)
		}
	}
	switch {
	case errors.Is(p.replies.Err(), bufio.ErrTooLong):
		return p.crash("the program wrote a line of more than %d bytes", MaxLine)
	case !watchdog.Stop():
		return p.crash("the program hung: it did not answer %s with ok within %v%s", verbOf(command), patience, flushHint(command))
	}
	p.stop()
	return p.crash("the program ended (%v) before it answered %s", p.process.ProcessState, verbOf(command))
}

func verbOf(command string) string { return "`" + parse(command).verb + "`" }

func flushHint(command string) string {
	if parse(command).verb == "hello" {
		return "; it must flush its standard output after each ok"
	}
	return ""
}

// killAfter takes a patience of 0 for no limit.
func (p *program) killAfter(patience time.Duration) *time.Timer {
	const century = 100 * 365 * 24 * time.Hour
	return time.AfterFunc(cmp.Or(patience, century), p.kill)
}

func (p *program) note(direction, text string) {
	p.said.add(direction + text)
	p.record(direction + text)
}

func (p *program) record(text string) {
	if p.options.Transcript != nil {
		fmt.Fprintln(p.options.Transcript, text)
	}
}

// crash ends the program, and gives the cause with the last that it said.
func (p *program) crash(format string, args ...any) error {
	p.kill()
	p.stop()
	crash := &dut.HaltError{Cause: fmt.Sprintf(format, args...), Output: p.said.lines()}
	for _, text := range p.complaints.lines() {
		crash.Output = append(crash.Output, "stderr: "+text)
		p.record("! stderr: " + text)
	}
	p.record("! " + crash.Cause)
	return crash
}

// stop closes the program's input, and kills it unless it then ends.
func (p *program) stop() {
	if p.ended {
		return
	}
	p.ended = true
	p.stdin.Close()
	defer p.killAfter(exitTime).Stop()
	_ = p.process.Wait() // ProcessState has the outcome.
	p.kill()
}
