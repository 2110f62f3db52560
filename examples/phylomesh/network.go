package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/median"
	"github.com/phylomesh/phylomesh/network"
	"github.com/phylomesh/phylomesh/sequence"
	"github.com/phylomesh/phylomesh/spanning"
)

var methodTitles = map[string]string{
	"mj":          "Median-joining network",
	"msn":         "Minimum spanning network",
	"mst":         "Minimum spanning tree",
	"rm":          "Reduced median network",
	"median":      "Full median network",
	"quasimedian": "Full quasimedian network",
	"fhp":         "Greedy Foulds–Hendy–Penny network",
}

type networkJob struct {
	pooling
	networkOutput
	networkChecks
	method, ancestors                      string
	epsilon, threshold                     float64
	reduce, finalPhase, postprocess        bool
	maxNodes, maxLinks, minCount, contract int
}

func (a *app) networkCommand() *cobra.Command {
	job := &networkJob{method: "mj"}
	job.app = a
	command := &cobra.Command{
		Use:   "network FILE",
		Short: "Build a haplotype network",
		Long: `Build a haplotype network from an alignment.

Methods:
  mj           median-joining: infers unsampled ancestors, and shows conflicts as cycles
  rm           reduced median: all conflicts, less the obvious parallel mutations
  median       full median: holds all most parsimonious trees; for small data
  quasimedian  the same for sites with more than two states
  fhp          greedy Foulds–Hendy–Penny: like mj, and often sparser
  msn          minimum spanning network: all shortest trees of the sampled haplotypes
  mst          one minimum spanning tree

msn and mst also take a distance matrix.

` + networkOutputsHelp,
		Example: `  phylomesh network coi.fasta --populations samples.csv -o coi.svg
  phylomesh network hvs.fasta --method rm --prune --structure --screen`,
		Args: oneFile,
		RunE: job.run,
	}
	flags := command.Flags()
	choiceFlag(command, &job.method, "method", "how to build it", "mj", "rm", "median", "quasimedian", "fhp", "msn", "mst")
	flags.Float64Var(&job.epsilon, "epsilon", 0, "tolerance `E` of mj and msn, in units of site weight; a larger one shows more alternatives")
	flags.BoolVar(&job.reduce, "reduce", false, "before mj, resolve parallel mutations as rm does")
	flags.Float64Var(&job.threshold, "threshold", 2, "in rm and --reduce, resolve a site that is outweighed `R` times")
	flags.StringVar(&job.ancestors, "ancestors", "", "`FILE` of aligned sequences that mj must include, as not sampled")
	flags.BoolVar(&job.finalPhase, "final-phase", false, "after fhp, seek medians between haplotypes that the network holds too far apart")
	flags.BoolVar(&job.postprocess, "postprocess", false, "after mj or fhp, drop obsolete clusters and run mj on each block")
	flags.IntVar(&job.minCount, "min-count", 1, "keep only haplotypes seen at least `K` times")
	flags.IntVar(&job.contract, "contract", 0, "merge each haplotype into a commoner one within `K` steps, before --min-count")
	flags.IntVar(&job.maxNodes, "max-nodes", 0, "stop past `N` nodes (default 10000 + twice the haplotypes)")
	flags.IntVar(&job.maxLinks, "max-links", 0, "stop msn past `N` links (default 2000000)")
	job.addCheckFlags(command)
	job.addFlags(command)
	job.addOutputFlags(command)
	return command
}

func (job *networkJob) checkMethod(command *cobra.Command) error {
	switch {
	case job.epsilon < 0 || math.IsNaN(job.epsilon) || math.IsInf(job.epsilon, 0):
		return usage("--epsilon must be a finite number from 0 up")
	case job.threshold < 1 || math.IsNaN(job.threshold) || math.IsInf(job.threshold, 0):
		return usage("--threshold must be a finite number from 1 up")
	case min(job.maxNodes, job.maxLinks, job.minCount, job.contract) < 0:
		return usage("--max-nodes, --max-links, --min-count and --contract must not be negative")
	case job.method == "mst" && job.epsilon > 0:
		return usage("--epsilon does not apply to a tree; use --method msn")
	case job.method != "mj" && job.method != "msn" && job.epsilon > 0:
		return usage("--epsilon applies only to --method mj and msn")
	case job.postprocess && (job.reduce || job.method != "mj" && job.method != "fhp"):
		return usage("--postprocess needs --method mj or fhp, without --reduce")
	case job.finalPhase && job.method != "fhp":
		return usage("--final-phase needs --method fhp")
	case job.method != "mj" && (job.reduce || job.ancestors != ""):
		return usage("--reduce and --ancestors need --method mj")
	case job.maxLinks > 0 && job.method != "msn":
		return usage("--max-links needs --method msn")
	case job.maxNodes > 0 && (job.method == "msn" || job.method == "mst"):
		return usage("--max-nodes does not apply to a method that infers no nodes")
	case job.method != "rm" && !job.reduce:
		job.threshold = 0
		return refuseFlags(command, "needs --method rm or --reduce", "threshold")
	}
	return nil
}

func (job *networkJob) run(command *cobra.Command, args []string) (err error) {
	ctx := command.Context()
	outputs := job.formats(ctx, job.app)
	if err := cmp.Or(job.check(command, args[0]), job.checkMethod(command), job.settleChecks(command)); err != nil {
		return err
	}
	if job.shortest || job.cells || job.screen || job.ghostPath != "" {
		outputs[".json"] = func(w io.Writer) error { return writeExtendedJSON(w, job.network, job.found) }
	}
	if job.ghostPath != "" {
		outputs[".nwk"] = func(w io.Writer) error { _, err := fmt.Fprintln(w, job.found.Ghosts.Tree.Newick()); return err }
	}
	if err := job.checkOutputs(outputs, append(job.paths(), job.ancestors, job.ghostPath)); err != nil {
		return err
	}
	if job.ghostTree, err = job.readTree(ctx, job.ghostPath); err != nil {
		return err
	}
	h, err := job.loadAndBuild(ctx)
	if err != nil {
		return err
	}
	job.printNotes(job.network.Notes())
	if job.network, err = job.examine(ctx, job.app, job.network, h); err != nil {
		return err
	}
	if err := job.layOut(ctx, job.app, outputs); err != nil {
		return err
	}
	return job.finish(ctx, outputs, func(w io.Writer) {
		summarizeNetwork(w, job.network, h)
		job.found.summarize(w, job.network)
	})
}

// loadAndBuild sets the network, and returns the haplotypes before any thinning.
func (job *networkJob) loadAndBuild(ctx context.Context) (*sequence.Haplotypes, error) {
	d, err := job.load(ctx)
	if err != nil {
		return nil, err
	}
	if d.matrix != nil {
		job.network, err = job.buildFromMatrix(ctx, d)
		return nil, cmp.Or(refuseFlags(job.command, "needs sequences, and the file holds distances",
			"min-count", "contract", "screen", "screen-reference", "ghost-links"), err)
	}
	h, err := job.haplotypes(ctx, d.alignment)
	thinned := h
	if err == nil && job.contract > 0 {
		thinned, err = thinned.Contract(ctx, job.contract)
	}
	if err == nil && job.minCount > 1 {
		thinned, err = thinned.Frequent(job.minCount)
	}
	if err == nil {
		job.network, err = job.build(ctx, thinned)
	}
	if err == nil && job.postprocess {
		job.network, err = median.Postprocess(ctx, job.network, median.PostprocessOptions{
			Epsilon: job.epsilon, MaxNodes: job.maxNodes, Threads: job.threads, Progress: job.meter.report,
		})
	}
	return h, err
}

func (job *networkJob) spanningOptions() spanning.Options {
	return spanning.Options{Epsilon: job.epsilon, MaxLinks: job.maxLinks, Threads: job.threads, Progress: job.meter.report}
}

func (job *networkJob) buildFromMatrix(ctx context.Context, d data) (*network.Network, error) {
	switch job.method {
	case "mst":
		return spanning.TreeFromMatrix(ctx, d.matrix, job.spanningOptions())
	case "msn":
		n, err := spanning.NetworkFromMatrix(ctx, d.matrix, job.spanningOptions())
		return n, hint(err, sequence.ErrLimit, "--epsilon, --max-links")
	}
	return nil, job.needSequences(d, "use --method msn or mst")
}

func (job *networkJob) build(ctx context.Context, h *sequence.Haplotypes) (n *network.Network, err error) {
	full, cures := median.FullOptions{MaxNodes: job.maxNodes, Progress: job.meter.report}, "--method, --weights, --min-count, --max-nodes"
	switch job.method {
	case "mst":
		return spanning.Tree(ctx, h, job.spanningOptions())
	case "msn":
		n, err = spanning.Network(ctx, h, job.spanningOptions())
		cures = "--epsilon, --weights, --max-links"
	case "median":
		n, err = median.Full(ctx, h, full)
	case "quasimedian":
		n, err = median.Quasimedian(ctx, h, full)
	case "rm":
		n, err = median.Reduced(ctx, h, median.ReducedOptions{Threshold: job.threshold, MaxNodes: job.maxNodes, Progress: job.meter.report})
	case "fhp":
		n, err = median.Greedy(ctx, h, median.GreedyOptions{FinalPhase: job.finalPhase, MaxNodes: job.maxNodes, Threads: job.threads, Progress: job.meter.report})
	default:
		n, err = job.join(ctx, h)
		cures = "--epsilon, --weights, --max-nodes"
	}
	return n, hint(err, sequence.ErrLimit, cures)
}

func (job *networkJob) join(ctx context.Context, h *sequence.Haplotypes) (*network.Network, error) {
	opts := median.JoinOptions{Epsilon: job.epsilon, Threshold: job.threshold, MaxNodes: job.maxNodes, Threads: job.threads, Progress: job.meter.report}
	if job.ancestors != "" {
		if err := job.readFrom(ctx, job.ancestors, func(r io.Reader) (err error) {
			opts.Ancestors, err = sequence.Read(r, sequence.ReadOptions{Alphabet: h.Reference().Alphabet()})
			return err
		}); err != nil {
			return nil, err
		}
	}
	return median.Join(ctx, h, opts)
}

// summarizeNetwork takes nil haplotypes for a network that was saved or made from distances.
func summarizeNetwork(w io.Writer, n *network.Network, h *sequence.Haplotypes) {
	fmt.Fprint(w, cmp.Or(methodTitles[n.Method()], "Network"))
	for _, name := range []string{"epsilon", "threshold"} {
		if value, ok := n.Parameters()[name]; ok {
			fmt.Fprintf(w, ", %s %s", name, phrase.Number(value))
		}
	}
	fmt.Fprint(w, "\n\n")
	samples, individuals := 0, 0
	for _, node := range n.AllNodes() {
		samples, individuals = samples+len(node.Samples), individuals+node.Count
	}
	if n.Reference() == nil {
		field(w, "Taxa", fmt.Sprint(samples))
	} else {
		field(w, "Sequences", fmt.Sprintf("%d (%s)", samples, n.Reference().Alphabet()))
	}
	field(w, "Individuals", describeIndividuals(individuals, len(n.Populations())))
	if h != nil {
		summarizePooling(w, h.Report())
	}
	field(w, "Haplotypes", fmt.Sprint(n.NumNodes()-n.NumInferred()))
	field(w, "Inferred nodes", fmt.Sprint(n.NumInferred()))
	field(w, "Links", fmt.Sprint(n.NumLinks()))
	field(w, "Total length", phrase.Number(n.Length()))
	field(w, "Cycles", fmt.Sprint(n.NumLinks()-n.NumNodes()+1))
}

func describeIndividuals(individuals, populations int) string {
	if populations == 0 {
		return fmt.Sprint(individuals)
	}
	return fmt.Sprintf("%d in %s", individuals, phrase.Count(populations, "population"))
}

func summarizePooling(w io.Writer, r sequence.PoolReport) {
	sites := fmt.Sprintf("%d: %d variable, %d constant, %d dropped", r.Sites, r.Variable, r.Constant, r.Dropped)
	if r.GapEvents > 0 {
		sites += "; " + phrase.Count(r.GapEvents, "gap event")
	}
	field(w, "Sites", sites)
	field(w, "Ambiguities", phrase.Count(r.StatesResolved, "state")+" resolved")
}
