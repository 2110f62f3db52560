package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/phylomesh/phylomesh/amova"
	"github.com/phylomesh/phylomesh/figure"
	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/sequence"
)

type amovaJob struct {
	comparing
	options  amova.Options
	pairwise bool
	result   struct {
		*amova.Analysis
		Pairs *amova.Pairs `json:"pairwise,omitempty"`
	}
}

func (a *app) amovaCommand() *cobra.Command {
	job := &amovaJob{}
	job.app = a
	command := &cobra.Command{
		Use:   "amova FILE",
		Short: "Share out molecular variance among groups and populations",
		Long: `Share out molecular variance among groups and populations, and test the Φ statistics.

FILE is an alignment, or a matrix of squared distances. A count of differences
already is one, and must not be squared again.

Outputs: .json, and the table as .csv or .tsv; with --pairwise, .pairs.csv or .pairs.tsv;
the null distributions as .svg, .pdf or .png`,
		Example: "  phylomesh amova coi.fasta --populations samples.csv --population-column site --group-column region",
		Args:    oneFile,
		RunE:    job.run,
	}
	flags := command.Flags()
	flags.IntVar(&job.options.Permutations, "permutations", 999, "`N` permutations for each test; 0 for no tests")
	flags.BoolVar(&job.pairwise, "pairwise", false, "also give ΦST between each two populations")
	flags.BoolVar(&job.options.Square, "square", false, "square a matrix's entries, for plain Euclidean distances")
	job.addFlags(command)
	return command
}

const populationFlags = "--populations, --population-pattern, --counts"

func (job *amovaJob) run(command *cobra.Command, args []string) error {
	ctx := command.Context()
	outputs := formats{".json": func(w io.Writer) error { return writeJSON(w, job.result) }}
	if outputs.addTable("", job.varianceTable); job.pairwise {
		outputs.addTable(".pairs", job.pairsTable)
	}
	job.addFigure(outputs, "", job.drawNull)
	job.options.KeepNull = job.writes(outputs, ".svg .pdf .png")
	if job.options.Permutations < 0 {
		return usage("--permutations must not be negative")
	}
	if err := cmp.Or(job.check(command, args[0]), job.checkOutputs(outputs, job.paths())); err != nil {
		return err
	}
	d, err := job.load(ctx)
	if err != nil {
		return err
	}
	if d.matrix == nil && job.options.Square {
		return usage("--square is for a matrix; differences between sequences already are squared distances")
	}
	if err := job.analyze(ctx, d); err != nil {
		return hint(err, amova.ErrPopulations, populationFlags)
	}
	job.printNotes(job.result.Notes)
	if job.pairwise {
		job.printNotes(job.pairsOwnNotes())
	}
	return job.finish(ctx, outputs, job.summarize)
}

// pairsOwnNotes arise where populations in no group take part in the pairs alone.
func (job *amovaJob) pairsOwnNotes() (own []sequence.Note) {
	for _, note := range job.result.Pairs.Notes {
		if !slices.ContainsFunc(job.result.Notes, func(other sequence.Note) bool { return other.Text == note.Text }) {
			note.Text = "for the pairs: " + note.Text
			own = append(own, note)
		}
	}
	return own
}

func (job *amovaJob) analyze(ctx context.Context, d data) (err error) {
	opts, r := job.options, &job.result
	opts.Permutations, opts.Deletion = cmp.Or(opts.Permutations, -1), job.deletion
	opts.Seed, opts.Threads, opts.Progress = job.seed, job.threads, job.meter.report
	if d.matrix != nil {
		if r.Analysis, err = amova.AnalyzeFromMatrix(ctx, d.matrix, opts); err == nil && job.pairwise {
			opts.KeepNull = false
			r.Pairs, err = amova.PairwisePhiFromMatrix(ctx, d.matrix, opts)
		}
	} else if r.Analysis, err = amova.Analyze(ctx, d.alignment, opts); err == nil && job.pairwise {
		opts.KeepNull = false
		r.Pairs, err = amova.PairwisePhi(ctx, d.alignment, opts)
	}
	return err
}

func (job *amovaJob) varianceTable() grid {
	g := grid{words("Source of variation", "d.f.", "Sum of squares", "Variance component", "Percentage")}
	total := amova.Component{Source: "total"}
	for _, c := range job.result.Components {
		total.DF, total.SSD, total.Variance, total.Percent = total.DF+c.DF, total.SSD+c.SSD, total.Variance+c.Variance, total.Percent+c.Percent
	}
	for _, c := range append(slices.Clone(job.result.Components), total) {
		g = append(g, []cell{word(capital(c.Source)), whole(c.DF), number(c.SSD, 3), number(c.Variance, 5), number(c.Percent, 2)})
	}
	return g
}

func (job *amovaJob) pairsTable() grid {
	g, pairs := grid{words("Population 1", "Population 2", "PhiST", "P")}, job.result.Pairs
	for i, row := range pairs.Phi {
		for j, phi := range row {
			g = append(g, []cell{word(pairs.Populations[j]), word(pairs.Populations[i]), optional(phi.Value, 5), optional(phi.P, job.decimalsOfP())})
		}
	}
	return g
}

func (job *amovaJob) decimalsOfP() int { return max(3, len(strconv.Itoa(job.result.Permutations))) }

func (job *amovaJob) summarize(w io.Writer) {
	r := job.result
	fmt.Fprintf(w, "AMOVA of %d individuals in %s", r.Individuals, phrase.Count(r.Populations, "population"))
	if r.Groups > 0 {
		fmt.Fprintf(w, " and %d groups", r.Groups)
	}
	fmt.Fprint(w, "\n\n")
	job.varianceTable().print(w)
	fmt.Fprintln(w)
	statistics := []amova.Statistic{r.Phi.ST, r.Phi.SC, r.Phi.CT}
	for i, name := range []string{"ΦST", "ΦSC", "ΦCT"} {
		switch phi := statistics[i]; {
		case phi.P != nil:
			fmt.Fprintf(w, "%s = %8.5f   P = %.*f\n", name, *phi.Value, job.decimalsOfP(), *phi.P)
		case phi.Value != nil:
			fmt.Fprintf(w, "%s = %8.5f   not tested: %s\n", name, *phi.Value, phi.Reason)
		case i == 0 || r.Groups > 0:
			fmt.Fprintf(w, "%s is not defined: %s\n", name, phi.Reason)
		}
	}
	if r.Permutations > 0 {
		fmt.Fprintf(w, "\nP is from %s, with seed %d.\n", phrase.Count(r.Permutations, "permutation"), job.seed)
	}
	if r.Pairs != nil {
		fmt.Fprint(w, "\nPairwise ΦST below the diagonal, and its uncorrected P above\n\n")
		job.pairsSquare().print(w)
	}
}

func (job *amovaJob) pairsSquare() grid {
	pairs := job.result.Pairs
	g := grid{words("")}
	for i, name := range pairs.Populations {
		row := words(fmt.Sprintf("%d %s", i+1, name))
		for j := range pairs.Populations {
			switch {
			case j < i:
				row = append(row, optional(pairs.Phi[i][j].Value, 4))
			case j > i:
				row = append(row, optional(pairs.Phi[j][i].P, job.decimalsOfP()))
			default:
				row = append(row, word(""))
			}
		}
		g = append(g, row)
		g[0] = append(g[0], whole(i+1))
	}
	return g
}

func (job *amovaJob) drawNull() (*figure.Figure, error) {
	var nulls []figure.Null
	phi := job.result.Phi
	for i, x := range []amova.Statistic{phi.ST, phi.SC, phi.CT} {
		if len(x.Null) > 0 {
			nulls = append(nulls, figure.Null{Statistic: []string{"ΦST", "ΦSC", "ΦCT"}[i] + " of permutations", Values: x.Null, Marked: *x.Value})
		}
	}
	return figure.Histograms(nulls...)
}
