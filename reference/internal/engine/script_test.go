package engine_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/aymanbagabas/go-udiff"

	"bridgescope/decode"
	"bridgescope/reference/internal/engine"
	"bridgescope/reference/stp"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata")

const indent = "    "

// TestScripts runs each file in testdata. A line is a command, a comment, or, if it
// is indented, output that the command above must give. The commands are:
//
//	bridge A PROTOCOL [SETTING...]  start a bridge; A's address ends in 0a
//	link A:1 B:2 ... [SETTING...]   add ports and bring their link up
//	set A SETTING... | set A:1 SETTING...
//	down A:1 | up A:1               the whole link
//	mute A:1 | unmute A:1           lose what the port sends
//	remove A:1 | mcheck A:1
//	inject A:1 KIND [FIELD...]      receive a config, tcn or rst BPDU
//	watch WORD...                   show only these bridges, ports, trees and kinds of output
//	run DURATION                    show all output since the last run or skip
//	skip DURATION                   drop it
//	status [A...]
func TestScripts(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join("testdata", "*", "*.txt"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scripts: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(filepath.Dir(path))+"/"+filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			want := strings.ReplaceAll(string(text), "\r\n", "\n")
			got := runScript(t, want)
			if *update {
				if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
			} else if got != want {
				t.Errorf("run with -update if this is intended:\n%s", udiff.Unified(path, "got", want, got))
			}
		})
	}
}

type script struct {
	*network
	t       *testing.T
	watched []string
	log     []string
}

func runScript(t *testing.T, text string) string {
	s := &script{t: t}
	s.network = newNetwork(s.record)
	var result strings.Builder
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, indent) {
			continue
		}
		result.WriteString(line)
		if words := strings.Fields(line); len(words) > 0 && words[0] != "#" {
			for _, output := range s.execute(words[0], words[1:]) {
				result.WriteString(indent + output + "\n")
			}
		}
	}
	return result.String()
}

func (s *script) execute(command string, args []string) (output []string) {
	switch command {
	case "bridge":
		s.addBridge(args[0], append([]string{"protocol=" + args[1]}, args[2:]...))
	case "link":
		s.addLink(args)
	case "set":
		s.set(args[0], args[1:])
	case "down", "up":
		s.setLink(s.end(args[0]), command == "up")
	case "mute", "unmute":
		s.muted[s.end(args[0])] = command == "mute"
	case "remove":
		e := s.end(args[0])
		e.node.config.Ports = slices.DeleteFunc(e.node.config.Ports, func(port engine.Port) bool { return port.Number == e.port })
		s.set(e.node.name, nil)
	case "mcheck":
		e := s.end(args[0])
		e.node.CheckMigration(e.port)
		s.drain(e.node)
	case "inject":
		s.receive(s.end(args[0]), s.encode(args[1], args[2:]))
	case "watch":
		s.watched = args
	case "run", "skip":
		s.run(s.duration(args[0]))
		if output, s.log = s.log, nil; command == "skip" {
			return nil
		}
	case "status":
		return s.status(args)
	default:
		s.t.Fatalf("unknown command %q", command)
	}
	return output
}

func (s *script) addBridge(name string, settings []string) {
	config := engine.Config{Address: address(name), Priority: stp.DefaultPriority}
	for _, setting := range settings {
		s.applyToBridge(&config, setting)
	}
	s.nodes[name] = &node{Engine: newEngine(config, s.now), name: name, config: config}
}

func address(name string) decode.MAC { return decode.MAC{2, 0, 0, 0, 0, name[0] - 'A' + 0x0a} }

func (s *script) addLink(args []string) {
	var ends []end
	for len(args) > 0 && strings.Contains(args[0], ":") && !strings.Contains(args[0], "=") {
		ends, args = append(ends, s.end(args[0])), args[1:]
	}
	for _, e := range ends {
		s.links[e] = ends
		e.settings().Shared = len(ends) > 2
		s.set(fmt.Sprintf("%s:%d", e.node.name, e.port), args)
	}
	s.setLink(ends[0], true)
}

func (s *script) set(target string, settings []string) {
	name, _, isPort := strings.Cut(target, ":")
	one := s.nodes[name]
	for _, setting := range settings {
		if isPort {
			s.applyToPort(s.end(target).settings(), setting)
		} else {
			s.applyToBridge(&one.config, setting)
		}
	}
	one.Configure(one.config)
	s.drain(one)
}

func (s *script) end(text string) end {
	name, port, _ := strings.Cut(text, ":")
	if s.nodes[name] == nil {
		s.t.Fatalf("no bridge %q", name)
	}
	return end{s.nodes[name], decode.PortNumber(s.number(port))}
}
