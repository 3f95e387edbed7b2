package capture

import (
	"context"
	"errors"
	"io"
	"time"
)

// errIdle says that a pipe has nothing to read just now.
var errIdle = errors.New("no input yet")

// forever is the patience of a pipe that waits until there is input.
const forever time.Duration = -1

// pipe reads a stream on a goroutine of its own, so that waiting for it can be given up.
type pipe struct {
	ctx    context.Context
	pieces chan piece
	unread piece
	// patience is how long Read waits before it returns errIdle.
	patience time.Duration
}

type piece struct {
	data []byte
	err  error
}

func newPipe(ctx context.Context, stream io.Reader) *pipe {
	p := &pipe{ctx: ctx, pieces: make(chan piece), patience: forever}
	go p.pump(stream)
	return p
}

// pump fills one buffer while the other is being read.
func (p *pipe) pump(stream io.Reader) {
	filling, other := make([]byte, 64<<10), make([]byte, 64<<10)
	for ; ; filling, other = other, filling {
		count, err := stream.Read(filling)
		select {
		case p.pieces <- piece{filling[:count], err}:
		case <-p.ctx.Done():
			return
		}
		if err != nil {
			return
		}
	}
}

func (p *pipe) Read(data []byte) (int, error) {
	if len(p.unread.data) == 0 && p.unread.err == nil {
		if err := p.await(); err != nil {
			return 0, err
		}
	}
	if len(p.unread.data) == 0 {
		return 0, p.unread.err
	}
	count := copy(data, p.unread.data)
	p.unread.data = p.unread.data[count:]
	return count, nil
}

func (p *pipe) await() error {
	select {
	case p.unread = <-p.pieces:
		return nil
	default:
	}
	var timeout <-chan time.Time
	if p.patience != forever {
		timeout = time.After(p.patience)
	}
	select {
	case p.unread = <-p.pieces:
		return nil
	case <-timeout:
		return errIdle
	case <-p.ctx.Done():
		return p.ctx.Err()
	}
}
