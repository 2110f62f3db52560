package distance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/phylomesh/phylomesh/internal/exact"
	"github.com/phylomesh/phylomesh/internal/parallel"
	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/internal/sites"
	"github.com/phylomesh/phylomesh/sequence"
)

// Errors of [Compute], for use with [errors.Is].
var (
	// ErrUndefined means that a pair is saturated, or has no site in common.
	ErrUndefined = errors.New("undefined distance")
	// ErrLength means that a distance per site needs [sequence.Alignment.WithLength].
	ErrLength = errors.New("the sequence length is not known")
)

// A Deletion says what becomes of sites with a gap, or a missing or ambiguous state.
type Deletion string

// The kinds of deletion.
const (
	Complete Deletion = "complete" // drop the site for all sequences; the default
	Pairwise Deletion = "pairwise" // leave it out only of the pairs that lack it
)

// Options are the options of [Compute].
type Options struct {
	// Model is by default JC69 for nucleotides and amino acids, and otherwise Count.
	Model    Model
	Deletion Deletion
	// AllowMissing gives a missing entry, with a note, in place of [ErrUndefined].
	AllowMissing bool
	// Threads limits the cores used; 0 means all. The result does not depend on it.
	Threads int
	// Progress, if set, is called from time to time on the caller's goroutine.
	Progress func(stage string, done, total int)
}

// An origin is the sites that a matrix was computed from.
type origin struct {
	*sites.Table
	model Model
	// partitions are those whose differences the model counts, in the order of comparison's fields.
	partitions [][][]sites.Character
	unit       exact.Unit
	scores     func() []SiteScore
}

// Compute returns the distances between all sequences, with the alignment's census.
// It compares 64 or more variable sites in one step, in O(n² × variable sites)
// time and O(n²) memory. Site weights apply to Count; the other models only drop
// sites of weight 0.
func Compute(ctx context.Context, a *sequence.Alignment, opts Options) (*Matrix, error) {
	if err := cmp.Or(parallel.Check(ctx, opts.Threads), checkSize(max(a.Len(), 1))); err != nil {
		return nil, err
	}
	if opts.Deletion != "" && opts.Deletion != Complete && opts.Deletion != Pairwise {
		return nil, fmt.Errorf("unknown deletion %q; use complete or pairwise", string(opts.Deletion))
	}
	t, err := sites.New(ctx, a, opts.Deletion == Pairwise, nil)
	if err != nil {
		return nil, err
	}
	// The census brings its own notes.
	notes := a.Notes()
	m := &Matrix{names: a.Names(), census: a.Census(), notes: slices.Concat(notes[:len(notes)-len(a.Census().Notes())], t.Notes[len(notes):])}
	o := &origin{Table: t, model: opts.Model}
	if o.model == "" {
		o.model = defaultModel(a.Alphabet())
	}
	if err := o.prepare(); err != nil {
		return nil, err
	}
	if t.Weighted() && o.model != Count {
		m.note(sequence.Assumed, 0, "site weights other than 0 apply only to counts of differences, and were not used")
	}
	whole := o.whole()
	if m.lower, err = whole.fill(ctx, whole.distance(), opts.Threads, opts.Progress); err != nil {
		return nil, err
	}
	if err := m.checkDefined(o, opts.AllowMissing); err != nil {
		return nil, err
	}
	m.origin, o.scores = o, sync.OnceValue(o.siteScores)
	return m, nil
}

func defaultModel(alphabet sequence.Alphabet) Model {
	if alphabet == sequence.Standard || alphabet == sequence.Repeats {
		return Count
	}
	return JC69
}

// bases numbers the nucleotides. Purines are even.
var bases = map[sequence.State]int{"A": 0, "C": 1, "G": 2, "T": 3, "U": 3}

// byBase returns the partition in which bases with the same letter, at their
// place in A, C, G, T, are alike.
func (o *origin) byBase(classes string) [][]sites.Character {
	return o.Partition(func(state sequence.State) sequence.State { return sequence.State(classes[bases[state]:][:1]) })
}

func (o *origin) prepare() (err error) {
	alphabet := o.Alignment.Alphabet()
	switch o.model {
	case Count:
		o.partitions = make([][][]sites.Character, 1)
		o.partitions[0], o.unit, err = o.WeightedDifferences()
		return err
	case P:
	case JC69:
		if defaultModel(alphabet) != JC69 {
			return fmt.Errorf("jc69 needs nucleotides or amino acids, and the data are %s; use count or p", alphabet)
		}
	case K80, K3ST, TN93, LogDet:
		if err := o.checkNucleotides(); err != nil {
			return err
		}
	default:
		return fmt.Errorf("unknown model %q; use count, p, jc69, k80, k3st, tn93 or logdet", string(o.model))
	}
	if o.Length == 0 {
		return fmt.Errorf("%w: the file lists only variable sites, and %s is a distance per site; give the length, or count differences", ErrLength, o.model)
	}
	o.partitions = append(o.partitions, o.Partition(func(state sequence.State) sequence.State { return state }))
	for _, classes := range map[Model][]string{K80: {"RYRY"}, K3ST: {"RYRY", "MMKK"}, TN93: {"RYRY", "RCRT"}}[o.model] {
		o.partitions = append(o.partitions, o.byBase(classes))
	}
	return nil
}

func (o *origin) checkNucleotides() error {
	if alphabet := o.Alignment.Alphabet(); alphabet != sequence.DNA && alphabet != sequence.RNA {
		return fmt.Errorf("%s needs nucleotides, and the data are %s; use count, p or, for amino acids, jc69", o.model, alphabet)
	}
	if (o.model == TN93 || o.model == LogDet) && o.Length != o.Kept {
		return fmt.Errorf("%s needs the bases of the constant sites, which the file does not list; use whole sequences, or k80", o.model)
	}
	for _, site := range o.Sites {
		if i := slices.IndexFunc(site.States, func(state sequence.State) bool { return len(state) > 1 }); i >= 0 {
			return fmt.Errorf("%s needs single bases, and site %s has the allele %s; use count, p or jc69, or give such sites weight 0",
				o.model, o.Alignment.Label(site.Column), phrase.Quote(string(site.States[i])))
		}
	}
	return nil
}

// checkDefined names the first undefined pair by name, so that the order of the rows cannot matter.
func (m *Matrix) checkDefined(o *origin, allowed bool) error {
	missing := m.NumMissing()
	if missing == 0 {
		return nil
	}
	first := [2]int{-1, -1}
	for i := range m.names {
		for j := range m.names {
			if m.names[i] < m.names[j] && math.IsNaN(m.At(i, j)) &&
				(first[0] < 0 || cmp.Or(cmp.Compare(m.names[i], m.names[first[0]]), cmp.Compare(m.names[j], m.names[first[1]])) < 0) {
				first = [2]int{i, j}
			}
		}
	}
	reason, cure := "differ too much for "+string(o.model), "check the alignment, use p, or, except for a tree, allow missing distances"
	if o.model == LogDet {
		reason += ", or one lacks a base"
	}
	if c := o.whole().newComparer().compare(o.whole().planes(), first[0], first[1], 1)[0]; c.sites == 0 {
		reason, cure = "have no site in common", "remove one of them, or, except for a tree, allow missing distances"
	}
	text := fmt.Sprintf("%s and %s %s", phrase.Quote(m.names[first[0]]), phrase.Quote(m.names[first[1]]), reason)
	if !allowed {
		return fmt.Errorf("%w for %s: %s; %s", ErrUndefined, phrase.Count(missing, "pair"), text, cure)
	}
	m.note(sequence.Caution, missing, fmt.Sprintf("the distance is missing for %s: %s", phrase.Count(missing, "pair"), text))
	return nil
}

// Model returns the model that the matrix was computed with, or "" if it has only its numbers.
func (m *Matrix) Model() Model {
	if m == nil || m.origin == nil {
		return ""
	}
	return m.origin.model
}
