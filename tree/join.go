package tree

import (
	"context"
	"fmt"
	"math"

	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/internal/natural"
	"github.com/phylomesh/phylomesh/internal/parallel"
	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/sequence"
)

// JoinOptions are the options of [NeighborJoin].
type JoinOptions struct {
	// BioNJ weighs the two joined nodes by their variances (Gascuel 1997).
	BioNJ bool
	// Progress, if set, is called from time to time on the caller's goroutine.
	Progress func(stage string, done, total int)
}

// NeighborJoin returns the tree of Saitou & Nei (1987), Mol. Biol. Evol. 4:406–425,
// with the algorithm's own lengths. Among pairs that tie, it joins the one whose
// first taxa come first by name.
//
// A lower bound for each row spares most of the search for the next pair, and
// never changes the result. Time is near O(n²), and O(n³) at worst.
func NeighborJoin(ctx context.Context, m *distance.Matrix, opts JoinOptions) (*Tree, error) {
	if err := checkMatrix(ctx, m, 0); err != nil {
		return nil, err
	}
	j := newJoiner(m, opts.BioNJ)
	for j.size > 3 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		parallel.Progress(opts.Progress).Report("joining neighbours", m.Len()-j.size, m.Len())
		j.merge(j.nextPair())
	}
	center := j.graph.addNode("")
	for i := range 3 {
		a, b := (i+1)%3, (i+2)%3
		j.graph.join(center, j.nodes[i], (*j.distances.at(i, a)+*j.distances.at(i, b)-*j.distances.at(a, b))/2, support{})
	}
	return j.graph.centered(), nil
}

// checkMatrix refuses what has too few taxa, or a missing distance.
func checkMatrix(ctx context.Context, m *distance.Matrix, threads int) error {
	if err := checkTaxa(ctx, m, threads); err != nil || m.NumMissing() == 0 {
		return err
	}
	for i := 1; ; i++ {
		for j := range i {
			if names := m.Names; math.IsNaN(m.At(i, j)) {
				return fmt.Errorf("the distance between %s and %s is missing; fill it in, or leave one of them out", phrase.Quote(names()[j]), phrase.Quote(names()[i]))
			}
		}
	}
}

func checkTaxa(ctx context.Context, m *distance.Matrix, threads int) error {
	switch m.Len() {
	case 0:
		return fmt.Errorf("%w: the matrix is nil or empty", sequence.ErrEmpty)
	case 1, 2:
		return errTooFewTaxa
	}
	return parallel.Check(ctx, threads)
}

// A triangle holds the entries below the diagonal, by rows.
type triangle []float64

func (t triangle) row(i int) []float64 { return t[i*(i-1)/2:][:i] }

func (t triangle) at(i, j int) *float64 { return &t[max(i, j)*(max(i, j)-1)/2+min(i, j)] }

// A joiner keeps the nodes that are left in its first slots.
type joiner struct {
	graph                graph
	size                 int
	distances, variances triangle
	nodes, ranks         []int
	// means holds each node's summed distances over size − 2. A pair's score is its
	// distance less the two means.
	sums, means []float64
	// floors bounds from below the least distance − mean among the earlier slots.
	floors    []float64
	tolerance float64
	near      []int
}

func newJoiner(m *distance.Matrix, bioNJ bool) *joiner {
	n, names := m.Len(), m.Names()
	j := &joiner{
		graph: graph{hasLengths: true}, size: n, distances: make(triangle, n*(n-1)/2),
		sums: make([]float64, n), means: make([]float64, n), floors: make([]float64, n),
	}
	order, row := natural.Order(names), make([]float64, n)
	slots := make([]int, n)
	for slot, taxon := range order {
		j.nodes, j.ranks, slots[taxon] = append(j.nodes, j.graph.addNode(names[taxon])), append(j.ranks, slot), slot
	}
	for taxon, slot := range slots {
		m.Row(row, taxon)
		own, sum, largest := j.distances.row(slot), 0.0, 0.0
		for k, other := range order {
			if sum += row[other]; k < slot {
				own[k] = row[other]
			}
			if d := math.Abs(row[other]); d > largest {
				largest = d
			}
		}
		j.sums[slot], j.means[slot], j.floors[slot], j.tolerance = sum, sum/float64(n-2), math.Inf(-1), max(j.tolerance, 1e-11*largest)
	}
	if bioNJ {
		j.variances = append(j.variances, j.distances...)
	}
	return j
}

func leastDifference(row, means []float64) float64 {
	means = means[:len(row)]
	least := math.Inf(1)
	for k, d := range row {
		if d -= means[k]; d < least {
			least = d
		}
	}
	return least
}

// nextPair returns the slots of the pair with the least score, the lower first.
func (j *joiner) nextPair() (low, high int) {
	likeliest := 1
	for i := 2; i < j.size; i++ {
		if j.floors[i]-j.means[i] < j.floors[likeliest]-j.means[likeliest] {
			likeliest = i
		}
	}
	best := leastDifference(j.distances.row(likeliest), j.means) - j.means[likeliest]
	j.near = j.near[:0]
	for i := 1; i < j.size; i++ {
		if j.floors[i]-j.means[i] <= best+2*j.tolerance {
			j.floors[i] = leastDifference(j.distances.row(i), j.means)
			best, j.near = min(best, j.floors[i]-j.means[i]), append(j.near, i)
		}
	}
	first := math.MaxInt64
	for _, i := range j.near {
		limit := best + j.tolerance + j.means[i]
		if j.floors[i]-j.means[i] > best+j.tolerance {
			continue
		}
		for k, d := range j.distances.row(i) {
			if d -= j.means[k]; d > limit && d > j.floors[i] {
				continue
			}
			if key := min(j.ranks[i], j.ranks[k])*len(j.ranks) + max(j.ranks[i], j.ranks[k]); key < first {
				first, low, high = key, k, i
			}
		}
	}
	return low, high
}

// share returns the weight of the lower slot in the joined node's distances.
func (j *joiner) share(low, high int) float64 {
	if j.variances == nil || *j.variances.at(low, high) <= j.tolerance {
		return 0.5
	}
	sum := 0.0
	for k := range j.size {
		if k != low && k != high {
			sum += *j.variances.at(high, k) - *j.variances.at(low, k)
		}
	}
	return min(max(0.5+sum/(2*float64(j.size-2)**j.variances.at(low, high)), 0), 1)
}

// merge puts the joined node in the lower slot, and the last node in the higher.
func (j *joiner) merge(low, high int) {
	between, share := *j.distances.at(low, high), j.share(low, high)
	toLow := (between + j.means[low] - j.means[high]) / 2
	fork := j.graph.addNode("")
	j.graph.join(fork, j.nodes[low], toLow, support{})
	j.graph.join(fork, j.nodes[high], between-toLow, support{})
	j.nodes[low], j.ranks[low], j.sums[low] = fork, min(j.ranks[low], j.ranks[high]), 0
	offset, last := share*toLow+(1-share)*(between-toLow), j.size-1
	for k := range j.size {
		if k == low || k == high {
			continue
		}
		own, other := j.distances.at(low, k), *j.distances.at(high, k)
		joined := share**own + (1-share)*other - offset
		j.sums[k], j.sums[low], *own = j.sums[k]+joined-*own-other, j.sums[low]+joined, joined
		if v := j.variances; v != nil {
			*v.at(low, k) = share**v.at(low, k) + (1-share)**v.at(high, k) - share*(1-share)**v.at(low, high)
		}
	}
	for _, t := range []triangle{j.distances, j.variances} {
		for k := 0; k < last && t != nil; k++ {
			if k != high {
				*t.at(high, k) = t.row(last)[k]
			}
		}
	}
	j.nodes[high], j.ranks[high], j.sums[high], j.size = j.nodes[last], j.ranks[last], j.sums[last], last
	j.lowerFloors(low, high)
}

// lowerFloors allows for the greatest rise of a mean, and for the two new columns.
func (j *joiner) lowerFloors(low, high int) {
	rise := math.Inf(-1)
	for k := range j.size {
		mean := j.sums[k] / float64(j.size-2)
		if k != low && k != high && mean-j.means[k] > rise {
			rise = mean - j.means[k]
		}
		j.means[k] = mean
	}
	for k := 1; k < j.size; k++ {
		floor, row := j.floors[k]-rise, j.distances.row(k)
		switch {
		case k == low || k == high:
			floor = leastDifference(row, j.means)
		case k > high:
			floor = min(floor, row[low]-j.means[low], row[high]-j.means[high])
		case k > low:
			floor = min(floor, row[low]-j.means[low])
		}
		j.floors[k] = floor
	}
}
