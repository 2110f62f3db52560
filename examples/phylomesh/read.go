package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/sequence"
)

// data is what the main file holds: sequences, or else distances.
type data struct {
	alignment *sequence.Alignment
	matrix    *distance.Matrix
}

func (d data) names() []string {
	if d.matrix != nil {
		return d.matrix.Names()
	}
	return d.alignment.Names()
}

func (d data) census() *sequence.Census {
	if d.matrix != nil {
		return d.matrix.Census()
	}
	return d.alignment.Census()
}

func (d data) notes() []sequence.Note {
	if d.matrix != nil {
		return d.matrix.Notes()
	}
	return d.alignment.Notes()
}

// attach takes the results of a reader of censuses.
func (d *data) attach(census *sequence.Census, err error) error {
	switch {
	case err != nil:
	case d.matrix != nil:
		d.matrix, err = d.matrix.WithCensus(census)
	default:
		d.alignment, err = d.alignment.WithCensus(census)
	}
	return err
}

// interruptible returns at once on Ctrl-C, even if work is stalled on a pipe.
func interruptible(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case err := <-done:
		return err
	}
}

// readFrom runs read on a file, or on standard input for "-".
func (a *app) readFrom(ctx context.Context, path string, read func(io.Reader) error) error {
	return inFile(path, interruptible(ctx, func() error {
		if path == "-" {
			return read(a.stdin)
		}
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		return read(file)
	}))
}

// inFile makes an error name the file that it is about.
func inFile(path string, err error) error {
	if path == "-" {
		path = "standard input"
	}
	if parse := (*sequence.ParseError)(nil); errors.As(err, &parse) {
		parse.File = cmp.Or(parse.File, path)
	} else if err != nil && !errors.As(err, new(*os.PathError)) {
		err = &sequence.ParseError{File: path, Err: err}
	}
	return err
}

// A recording keeps the start of a stream, for a second reader.
type recording struct {
	bytes.Buffer
	overflowed bool
}

func (r *recording) Write(p []byte) (int, error) {
	const limit = 1 << 24
	if r.overflowed = r.overflowed || r.Len()+len(p) > limit; r.overflowed {
		r.Buffer = bytes.Buffer{}
		return len(p), nil
	}
	return r.Buffer.Write(p)
}

// readMain reads sequences or, failing that, distances.
func (in *input) readMain(ctx context.Context, d *data) error {
	if info, err := os.Stat(in.path); err == nil && in.path != "-" && info.Mode().IsRegular() {
		return interruptible(ctx, func() (err error) {
			files := &folder{main: filepath.ToSlash(in.path)}
			if d.alignment, err = sequence.ReadFS(files, files.main, in.read); errors.Is(err, sequence.ErrOtherKind) {
				d.matrix, err = distance.ReadFS(files, files.main)
			}
			return cmp.Or(err, in.spare(files.opened))
		})
	}
	return in.readFrom(ctx, in.path, func(r io.Reader) (err error) {
		var start recording
		d.alignment, err = sequence.Read(io.TeeReader(r, &start), in.read)
		switch {
		case !errors.Is(err, sequence.ErrOtherKind):
		case start.overflowed:
			err = errors.New("a NEXUS, MEGA or Arlequin matrix this large cannot be piped in; give it as a file")
		default:
			d.matrix, err = distance.Read(io.MultiReader(&start.Buffer, r))
		}
		return err
	})
}

// load reads the main file and its tables.
func (in *input) load(ctx context.Context) (data, error) {
	d := new(data)
	if err := in.readMain(ctx, d); err != nil {
		return data{}, hint(hint(err, sequence.ErrState, "--alphabet"), sequence.ErrUnphased, "--unphased ambiguous")
	}
	if d.matrix != nil {
		if err := refuseFlags(in.command, "needs sequences, and the file holds distances", sequenceFlags...); err != nil {
			return data{}, err
		}
	}
	if in.length != 0 {
		var err error
		if d.alignment, err = d.alignment.WithLength(in.length); err != nil {
			return data{}, usage("--sequence-length: " + err.Error())
		}
	}
	if in.weights != "" {
		err := in.readFrom(ctx, in.weights, func(r io.Reader) (err error) {
			d.alignment, err = sequence.ReadWeights(r, d.alignment)
			return err
		})
		if err != nil {
			return data{}, err
		}
	}
	if err := in.attachCensus(ctx, d); err != nil {
		return data{}, err
	}
	return *d, nil
}

// sequenceFlags are those of any command that have no meaning for distances.
var sequenceFlags = []string{"alphabet", "unphased", "weights", "missing", "gaps", "haplotypes", "deletion", "sequence-length", "model", "bootstrap"}

// needSequences refuses distances, and says what would take them.
func (in *input) needSequences(d data, cure string) error {
	if d.matrix == nil {
		return nil
	}
	return inFile(in.path, fmt.Errorf("the file holds distances, and this needs sequences; %s", cure))
}

// attachCensus applies the counts, the populations and the groups, in that order.
func (in *input) attachCensus(ctx context.Context, d *data) (err error) {
	if in.counts != "" {
		err = in.readFrom(ctx, in.counts, func(r io.Reader) error { return d.attach(sequence.ReadCounts(r, d.names())) })
	}
	if err == nil && in.populations != "" {
		err = in.readFrom(ctx, in.populations, func(r io.Reader) error { return d.attach(sequence.ReadPopulations(r, d.names(), in.columns)) })
		err = hint(err, sequence.ErrColumn, "--id-column, --population-column, --group-column")
	}
	if err == nil && in.pattern != nil {
		err = inFile(in.path, d.attach(sequence.NewCensusFromNames(d.names(), in.pattern)))
	}
	if err == nil && in.groups != "" {
		err = in.readFrom(ctx, in.groups, func(r io.Reader) error { return d.attach(sequence.ReadGroups(r, d.census())) })
	}
	return err
}
