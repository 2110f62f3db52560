package main

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/sequence"
	"github.com/phylomesh/phylomesh/tree"
)

type treeJob struct {
	measuring
	method, lengths    string
	treePath, compared string
	options            tree.Options
	support, maxTaxa   int
	outgroup           []string
	midpoint           bool
	result             treeResult
}

// treeResult is the analysis, with what the other flags make of its tree.
type treeResult struct {
	*tree.Analysis
	Method      string             `json:"method"`
	Model       distance.Model     `json:"model,omitempty"`
	Branches    []supportedBranch  `json:"branches"`
	Comparisons []tree.Alternative `json:"comparisons,omitempty"`
}

type supportedBranch struct {
	tree.Branch
	Support *float64 `json:"support,omitempty"`
}

func (a *app) treeCommand() *cobra.Command {
	job := &treeJob{method: "me", lengths: "ols"}
	job.app = a
	command := &cobra.Command{
		Use:   "tree FILE",
		Short: "Build a minimum-evolution tree, and test it against the alternatives",
		Long: `Build a tree from an alignment or a distance matrix, and test it. Standard errors,
tests and the bootstrap need the alignment.

Methods:
  me      minimum evolution: from neighbour joining or --tree, move while a neighbour is shorter
  nj      neighbour joining
  bionj   its variant that weighs by variances
  given   the topology of --tree as it is

` + treeOutputsHelp,
		Example: "  phylomesh tree cytb.fasta --model k80 --radius 4 --bootstrap 500 --midpoint -o cytb.nwk",
		Args:    oneFile,
		RunE:    job.run,
	}
	flags, o := command.Flags(), &job.options
	choiceFlag(command, &job.method, "method", "how to find the topology", "me", "nj", "bionj", "given")
	flags.IntVar(&o.Radius, "radius", 0, "examine the topologies within partition distance `R`: 2, 4, … (default 2 for me)")
	flags.BoolVar(&o.OnlyWeak, "only-weak", false, "rearrange only the branches that are not significant, at any distance unless --radius is given")
	flags.StringVar(&job.treePath, "tree", "", "Newick `FILE` with your own tree")
	flags.StringVar(&job.compared, "compare", "", "Newick `FILE` of trees to test against the result")
	flags.Float64Var(&o.Level, "level", 0.05, "`LEVEL` of the tests")
	flags.IntVar(&o.MaxAlternatives, "max-alternatives", 200, "list at most `N` alternatives")
	flags.IntVar(&job.maxTaxa, "max-taxa", 10_000, "refuse more than `N` taxa, which can take gigabytes and many minutes")
	flags.IntVar(&job.support, "bootstrap", 0, "give support from `N` replicates, and use as many for bootstrap errors")
	choiceFlag(command, &o.Errors, "errors", "source of standard errors (default the formula, or else the bootstrap)", tree.FormulaErrors, tree.BootstrapErrors, tree.NoErrors)
	choiceFlag(command, &job.lengths, "lengths", "least squares: ordinary, without negative lengths, or also weighted by 1/d²", "ols", "nonnegative", "weighted")
	flags.StringArrayVar(&job.outgroup, "outgroup", nil, "root the tree at this `TAXON`; may be repeated")
	flags.BoolVar(&job.midpoint, "midpoint", false, "root the tree at its midpoint")
	job.addFlags(command, false)
	return command
}

func (job *treeJob) checkMethod() error {
	switch o := job.options; {
	case o.Radius < 0 || o.Radius%2 == 1:
		return usage("--radius must be an even number, such as 2 or 4")
	case !(o.Level > 0 && o.Level < 1):
		return usage("--level must lie between 0 and 1")
	case o.MaxAlternatives < 1:
		return usage("--max-alternatives must be positive")
	case job.maxTaxa < 1:
		return usage("--max-taxa must be positive")
	case job.support < 0 || job.support == 1:
		return usage("--bootstrap must be at least 2")
	case job.method == "given" && job.treePath == "":
		return usage("--method given needs --tree")
	case job.treePath != "" && job.method != "given" && job.method != "me":
		return usage("--tree goes with --method me or given")
	case job.midpoint && len(job.outgroup) > 0:
		return usage("give --outgroup or --midpoint, not both")
	}
	return nil
}

func (job *treeJob) run(command *cobra.Command, args []string) error {
	ctx := command.Context()
	outputs := job.formats(ctx)
	if err := cmp.Or(job.check(command, args[0]), job.checkMethod(), job.checkOutputs(outputs, append(job.paths(), job.treePath, job.compared))); err != nil {
		return err
	}
	given, err := job.readTree(ctx, job.treePath)
	if err != nil {
		return err
	}
	others, err := job.readTrees(ctx, job.compared)
	if err != nil {
		return err
	}
	d, err := job.load(ctx)
	if err != nil {
		return err
	}
	if taxa := len(d.names()); taxa > job.maxTaxa {
		return inFile(job.path, fmt.Errorf("%w: there are %d taxa, and the limit is %d; pool identical sequences with convert --haplotypes, or raise it (--max-taxa)",
			sequence.ErrLimit, taxa, job.maxTaxa))
	}
	m, err := job.distances(ctx, d)
	if err != nil {
		return err
	}
	o := &job.options
	o.Replicates, o.Seed, o.Threads, o.Progress = job.support, job.seed, job.threads, job.meter.report
	if err := job.analyze(ctx, m, given); err != nil {
		return hint(err, sequence.ErrLimit, "--radius")
	}
	for _, other := range others {
		compared, _, err := tree.Compare(ctx, m, job.result.Tree, other, *o)
		if job.result.Comparisons = append(job.result.Comparisons, compared); err != nil {
			return inFile(job.compared, err)
		}
	}
	if err := job.dress(ctx, m); err != nil {
		return err
	}
	job.printNotes(job.result.Notes)
	return job.finish(ctx, outputs, job.summarize)
}

// readTrees gives none for an empty path.
func (a *app) readTrees(ctx context.Context, path string) ([]*tree.Tree, error) {
	if path == "" {
		return nil, nil
	}
	trees := new([]*tree.Tree)
	if err := a.readFrom(ctx, path, func(r io.Reader) (err error) { *trees, err = tree.ReadNewick(r); return err }); err != nil {
		return nil, err
	}
	return *trees, nil
}

// readTree gives nil for an empty path.
func (a *app) readTree(ctx context.Context, path string) (*tree.Tree, error) {
	trees, err := a.readTrees(ctx, path)
	if len(trees) > 1 {
		return nil, inFile(path, fmt.Errorf("expected one tree, found %d", len(trees)))
	}
	return append(trees, nil)[0], err
}

func (job *treeJob) analyze(ctx context.Context, m *distance.Matrix, t *tree.Tree) (err error) {
	opts, r := job.options, &job.result
	switch r.Method, r.Model = job.method, m.Model(); job.method {
	case "me":
		opts.Start = t
		r.Analysis, err = tree.MinimumEvolution(ctx, m, opts)
		return err
	case "nj", "bionj":
		if t, err = tree.NeighborJoin(ctx, m, tree.JoinOptions{BioNJ: job.method == "bionj", Progress: opts.Progress}); err != nil {
			return err
		}
	}
	r.Analysis, err = tree.Evaluate(ctx, m, t, opts)
	return err
}

// rebuild makes the tree of a bootstrap replicate by the same method.
func (job *treeJob) rebuild(ctx context.Context, m *distance.Matrix) (*tree.Tree, error) {
	if job.method != "me" {
		return tree.NeighborJoin(ctx, m, tree.JoinOptions{BioNJ: job.method == "bionj"})
	}
	a, err := tree.MinimumEvolution(ctx, m, tree.Options{Errors: tree.NoErrors, MaxAlternatives: 1, Threads: 1})
	if err != nil {
		return nil, err
	}
	return a.Tree, nil
}

// dress gives the tree the lengths, support and root that were asked for.
func (job *treeJob) dress(ctx context.Context, m *distance.Matrix) (err error) {
	r := &job.result
	if job.lengths != "ols" {
		// It has no notes, as no distance is missing here.
		if r.Tree, _, err = tree.Fit(ctx, m, r.Tree, tree.FitOptions{NonNegative: true, Power: map[string]float64{"weighted": 2}[job.lengths]}); err != nil {
			return err
		}
		r.Length, r.SE = r.Tree.Length(), nil
		r.Notes = append(r.Notes, sequence.Note{Kind: sequence.Assumed, Text: "the lengths were fitted again as " + job.lengths + ", and have no standard errors; the search and D use ordinary least squares"})
	}
	if job.support > 0 {
		var notes []sequence.Note
		if r.Tree, notes, err = tree.Bootstrap(ctx, m, r.Tree, tree.BootstrapOptions{BootstrapOptions: job.bootstrapOptions(job.support), Build: job.rebuild}); err != nil {
			return err
		}
		r.Notes = append(r.Notes, notes...)
	}
	for i, b := range r.Analysis.Branches {
		if job.lengths != "ols" {
			b.Length, b.Test = r.Tree.NodeAt(i+1).Length, tree.Test{}
		}
		r.Branches = append(r.Branches, supportedBranch{b, r.Tree.NodeAt(i + 1).Support})
	}
	if job.midpoint {
		r.Tree, err = r.Tree.RootAtMidpoint()
	} else if len(job.outgroup) > 0 {
		r.Tree, err = r.Tree.RootWith(job.outgroup...)
	}
	return err
}
