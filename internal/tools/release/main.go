// Release builds an archive for each supported system, a Debian package for each Linux
// one, and their checksums. Run it from the repository root; it needs git and dpkg-deb.
//
//	go run ./internal/tools/release [-version 1.2.3] [-only linux/amd64] [-o dist]
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

type target struct{ system, processor string }

func (t target) String() string { return t.system + "/" + t.processor }

var targets = []target{
	{"linux", "amd64"}, {"linux", "arm64"}, {"darwin", "amd64"}, {"darwin", "arm64"}, {"windows", "amd64"},
}

// release is one run: its version, where its files go, and where it works.
type release struct{ version, output, scratch string }

func main() {
	log.SetFlags(0)
	version := flag.String("version", "", "version to stamp; by default from git")
	only := flag.String("only", "", "build for this system/processor alone")
	output := flag.String("o", "dist", "folder for the results")
	flag.Parse()
	if err := run(*version, *only, *output); err != nil {
		log.Fatal("release: ", err)
	}
}

func run(version, only, output string) error {
	chosen := slices.DeleteFunc(slices.Clone(targets), func(t target) bool { return only != "" && t.String() != only })
	if len(chosen) == 0 {
		return fmt.Errorf("-only takes one of %v", targets)
	}
	version, err := chooseVersion(version)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "bridgescope-release")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	if err := os.MkdirAll(output, 0o755); err != nil {
		return err
	}
	r := release{version, output, scratch}
	if err := r.generateManual(); err != nil {
		return err
	}
	var files []string
	for _, t := range chosen {
		made, err := r.pack(t)
		if err != nil {
			return fmt.Errorf("%s: %w", t, err)
		}
		files = append(files, made...)
	}
	return r.writeChecksums(files)
}

var debianVersion = regexp.MustCompile(`^[0-9][0-9A-Za-z.+~-]*$`)

// chooseVersion falls back on the nearest tag, or else on the commit count, which sorts in order.
func chooseVersion(version string) (string, error) {
	if version == "" {
		version, _ = command(nil, "git", "describe", "--tags", "--match", "v[0-9]*", "--dirty")
	}
	if version == "" {
		count, err := command(nil, "git", "rev-list", "--count", "HEAD")
		if err != nil {
			return "", fmt.Errorf("give -version, or run in a git checkout: %w", err)
		}
		version = "0.0." + count
	}
	version = strings.TrimPrefix(strings.TrimSpace(version), "v")
	if !debianVersion.MatchString(version) {
		return "", fmt.Errorf("%q is not a version such as 1.2.3", version)
	}
	return version, nil
}

func (r release) build(binary string, environment ...string) error {
	_, err := command(append(environment, "CGO_ENABLED=0"), "go", "build", "-trimpath",
		"-ldflags", "-s -w -X main.version="+r.version, "-o", binary, "./cmd/bridgescope")
	return err
}

func (r release) writeChecksums(files []string) error {
	var sums strings.Builder
	for _, path := range files {
		content, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(content), filepath.Base(path))
		fmt.Println(path)
	}
	return os.WriteFile(filepath.Join(r.output, "SHA256SUMS"), []byte(sums.String()), 0o644)
}

func command(environment []string, name string, args ...string) (string, error) {
	var stderr strings.Builder
	process := exec.Command(name, args...)
	process.Env, process.Stderr = append(os.Environ(), environment...), &stderr
	stdout, err := process.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w: %s", name, args[0], err, stderr.String())
	}
	return string(stdout), nil
}
