package reticulate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/network"
	"github.com/phylomesh/phylomesh/sequence"
	"github.com/phylomesh/phylomesh/tree"
)

// A Result is a reticulogram, and all the steps that were tried on the way to it.
type Result struct {
	// Network is the chosen step's, after any refinement. Its nodes are the taxa in
	// the order of their names, and then the forks. Added links are [network.Added].
	Network *network.Network `json:"-"`
	Tree    *tree.Tree       `json:"newick"` // the starting one
	// Steps[0] is the tree, and Steps[k] has k added branches. They go on for up to
	// ten past the rule's choice, until the other rules have stopped too.
	Steps  []Step `json:"steps"`
	Chosen int    `json:"chosen"`
	// Stops gives the step at which each rule stops, or nil if the run ended sooner.
	Stops       map[Rule]*int `json:"stops"`
	Refinements []Step        `json:"refinements"`

	// Q, Fitted and Cophenetic are Network's. The last is the correlation of the
	// fitted with the known distances, or nil if either does not vary.
	Q          float64          `json:"q"`
	Fitted     *distance.Matrix `json:"-"`
	Cophenetic *float64         `json:"cophenetic"`
	Notes      []sequence.Note  `json:"-"` // also in Network

	nets []*net
}

// An Operation is what a step does.
type Operation string

// The operations.
const (
	Fitting      Operation = "tree"
	Addition     Operation = "add"
	Polishing    Operation = "polish"
	Substitution Operation = "substitute"
	Deletion     Operation = "delete"
)

// A Step is one change, with the fit after it.
type Step struct {
	Operation Operation `json:"operation"`
	Branch    *Branch   `json:"branch,omitempty"` // the one added
	Removed   *Branch   `json:"removed,omitempty"`
	Q         float64   `json:"q"`
	Branches  int       `json:"branches"` // N, with those of the tree
	// Criteria has each rule's value, or nil where its denominator is not positive.
	Criteria map[Rule]*float64 `json:"criteria"`
}

// A Branch joins two nodes, which keep their numbers through all steps.
type Branch struct {
	From   int     `json:"from"`
	To     int     `json:"to"`
	Length float64 `json:"length"`
	// Support is the percentage of bootstrap replicates that add a branch between
	// the same two nodes. Each replicate keeps the starting topology, fits it
	// afresh, and adds as many branches as were chosen. The support therefore takes
	// the tree for granted, and a branch to a neighbouring node is no match.
	Support *float64 `json:"support,omitempty"`
}

// NetworkAt returns the network of any step, without refinement.
func (r *Result) NetworkAt(step int) (*network.Network, error) {
	if r == nil || step < 0 || step >= len(r.nets) {
		return nil, fmt.Errorf("the result has no step %d", step)
	}
	return r.nets[step].network(r.Notes)
}

func (n *net) measure(step Step) Step {
	step.Q, step.Branches, step.Criteria = n.q(), len(n.edges), map[Rule]*float64{}
	for _, rule := range rules {
		step.Criteria[rule] = n.criterion(rule, step.Q, step.Branches)
	}
	return step
}

func (r *Result) finish(n *net) (err error) {
	fitted := n.distances(len(n.names))
	var x, y []float64
	for i, weights := range n.weights {
		for j, w := range weights[:i] {
			if w > 0 {
				x, y = append(x, fitted[i][j]), append(y, n.observed[i][j])
			}
		}
	}
	varies := func(values []float64) bool {
		mean, sd := stat.MeanStdDev(values, nil)
		return sd > 1e-12*math.Abs(mean)
	}
	if r.Q = n.misfit(fitted); varies(x) && varies(y) {
		correlation := min(stat.Correlation(x, y, nil), 1)
		r.Cophenetic = &correlation
	}
	if r.Fitted, err = distance.NewMatrix(n.names, fitted); err == nil {
		r.Network, err = n.network(r.Notes)
	}
	return err
}
