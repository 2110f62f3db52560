package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/phylomesh/phylomesh/sequence"
)

// formats maps the endings of file names to what writes them.
type formats map[string]func(io.Writer) error

// add makes each of the endings, parted by spaces, call a writer whose notes are printed.
func (a *app) add(f formats, endings string, write func(io.Writer) ([]sequence.Note, error)) {
	for ending := range strings.FieldsSeq(endings) {
		f[ending] = func(w io.Writer) error {
			notes, err := write(w)
			a.printNotes(notes)
			return err
		}
	}
}

// The endings of the formats that several commands write.
const (
	fastaEndings  = ".fasta .fas .fa"
	phylipEndings = ".phy .phylip"
	nexusEndings  = ".nex .nexus"
)

// writes reports whether an output has one of the endings.
func (a *app) writes(f formats, endings string) bool {
	return slices.ContainsFunc(a.outputs, func(path string) bool {
		ending, _ := f.find(path)
		return slices.Contains(strings.Fields(endings), ending)
	})
}

// writeJSON writes a value on one line.
func writeJSON[T any](w io.Writer, value T) error { return json.NewEncoder(w).Encode(value) }

// field prints a line of a summary.
func field(w io.Writer, name, value string) { fmt.Fprintf(w, "%-15s %s\n", name, value) }

// find returns the longest ending that fits a path.
func (f formats) find(path string) (ending string, ok bool) {
	for candidate := range f {
		if strings.HasSuffix("."+strings.ToLower(filepath.Base(path)), candidate) && len(candidate) > len(ending) {
			ending = candidate
		}
	}
	return ending, ending != ""
}

// checkOutputs refuses, before any work is done, the outputs that could not be written.
func (a *app) checkOutputs(f formats, inputs []string) error {
	if err := a.spare(inputs); err != nil {
		return err
	}
	for i, path := range a.outputs {
		if _, ok := f.find(path); !ok {
			return usage(fmt.Sprintf("cannot tell the format of %q; end the name in one of %s", path, strings.Join(slices.Sorted(maps.Keys(f)), " ")))
		}
		if slices.ContainsFunc(a.outputs[:i], func(other string) bool { return sameFile(path, other) }) {
			return usage(fmt.Sprintf("%s is given twice as an output", path))
		}
		if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
			return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
		}
		if existing, err := os.Stat(path); err == nil && !existing.Mode().IsRegular() {
			return fmt.Errorf("cannot write %s: it is not a regular file; choose another name", path)
		}
	}
	return nil
}

// spare refuses an output that is one of the inputs, or the file behind standard input.
func (a *app) spare(inputs []string) error {
	var redirected fs.FileInfo
	if file, ok := a.stdin.(*os.File); ok && slices.Contains(inputs, "-") {
		redirected, _ = file.Stat() // nil is the same as no file
	}
	for _, path := range a.outputs {
		existing, _ := os.Stat(path)
		if os.SameFile(existing, redirected) || slices.ContainsFunc(inputs, func(input string) bool { return sameFile(path, input) }) {
			return usage(fmt.Sprintf("%s is an input, and would be overwritten; choose another name", path))
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	x, errX := os.Stat(a)
	y, errY := os.Stat(b)
	if errX == nil && errY == nil {
		return os.SameFile(x, y)
	}
	return filepath.Clean(a) == filepath.Clean(b)
}

// finish writes the output files, and prints the JSON or the summary.
func (a *app) finish(ctx context.Context, f formats, summary func(io.Writer)) error {
	err := a.writeFiles(ctx, f, func() error {
		a.meter.clear()
		out := bufio.NewWriter(stoppable{ctx, a.stdout})
		var err error
		if a.json {
			err = f[".json"](out)
		} else {
			summary(out)
		}
		if err = cmp.Or(err, out.Flush()); isClosedPipe(err) {
			return nil
		}
		return err
	})
	if err == nil && !a.json && len(a.outputs) > 0 {
		fmt.Fprintf(a.stdout, "\nWrote %s\n", strings.Join(a.outputs, ", "))
	}
	return err
}

// writeFiles writes every output beside its place, and moves them there only
// when all are whole and the report has been made.
func (a *app) writeFiles(ctx context.Context, f formats, report func() error) error {
	var drafts, targets []string
	defer func() {
		for _, draft := range drafts {
			_ = os.Remove(draft) // it is gone already if it was moved
		}
	}()
	for _, path := range a.outputs {
		target := path
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			target = resolved
		}
		draft := filepath.Join(filepath.Dir(target), fmt.Sprintf(".phylomesh-%016x.tmp", rand.Uint64()))
		drafts, targets = append(drafts, draft), append(targets, target)
		ending, _ := f.find(path)
		if err := writeDraft(ctx, draft, target, f[ending]); err != nil {
			if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
				err = pathErr.Err
			}
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
	}
	if err := cmp.Or(report(), ctx.Err()); err != nil {
		return err
	}
	for i, draft := range drafts {
		if err := os.Rename(draft, targets[i]); err != nil {
			return err
		}
	}
	return nil
}

func writeDraft(ctx context.Context, draft, target string, write func(io.Writer) error) error {
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if existing, statErr := os.Stat(target); statErr == nil {
		err = file.Chmod(existing.Mode().Perm())
	}
	if err == nil {
		err = write(stoppable{ctx, file})
	}
	return errors.Join(err, file.Close())
}

// A stoppable writer fails once its context is cancelled.
type stoppable struct {
	ctx context.Context
	w   io.Writer
}

func (s stoppable) Write(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.w.Write(p)
}
