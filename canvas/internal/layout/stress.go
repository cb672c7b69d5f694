package layout

import (
	"math"
	"math/rand/v2"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
)

const (
	nearNodes = 40 // each node keeps its distance from this many around it
	pivots    = 20 // and from this many that hold the whole in shape
	sweeps    = 25
)

// spring wants two nodes a number of cells apart.
type spring struct {
	a, b   int
	length float64
}

// spread returns positions, in cells, whose distances follow those in the net.
// It minimises the stress Σ (|xa − xb| − d)² / d² by stochastic gradient
// descent: one spring at a time is relaxed, by less on each sweep.
func (p *part) spread(random *rand.Rand) []geom.Point {
	n := len(p.members)
	var springs []spring
	for i := range n {
		springs = p.appendSprings(springs, i, nearNodes)
	}
	for k := 0; k < pivots && n > nearNodes; k++ {
		springs = p.appendSprings(springs, random.IntN(n), n)
	}
	points := make([]geom.Point, n)
	for i := range points {
		points[i] = geom.Pt(random.Float64(), random.Float64())
	}
	longest := 1.0
	for _, s := range springs {
		longest = max(longest, s.length)
	}
	random.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
	for sweep := range sweeps {
		rate := longest * longest * math.Pow(0.1/(longest*longest), float64(sweep)/(sweeps-1))
		for _, s := range springs {
			apart := points[s.b].Sub(points[s.a])
			pull := apart.Unit().Mul((apart.Len() - s.length) / 2 * min(rate/(s.length*s.length), 1))
			points[s.a], points[s.b] = points[s.a].Add(pull), points[s.b].Sub(pull)
		}
	}
	p.square(points)
	return points
}

// appendSprings ties a node to those nearest to it in the net.
func (p *part) appendSprings(springs []spring, from, limit int) []spring {
	distance := map[int]float64{from: 0}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, next := range p.neighbours[queue[0]] {
			if len(distance) > limit {
				return springs
			}
			if _, seen := distance[next]; !seen {
				distance[next] = distance[queue[0]] + 1
				springs = append(springs, spring{from, next, distance[next]})
				queue = append(queue, next)
			}
		}
	}
	return springs
}

// square turns the points so that the edges run along the axes as far as they
// can and the flow goes to the right, and scales them so that every node finds a cell near its place.
func (p *part) square(points []geom.Point) {
	var sum geom.Point
	for _, e := range p.edges {
		along := points[e.to].Sub(points[e.from])
		sum = sum.Add(geom.Direction(4 * math.Atan2(along.Y, along.X) * 180 / math.Pi))
	}
	axis := geom.Direction(math.Atan2(sum.Y, sum.X) * 180 / math.Pi / 4)
	var flow geom.Point
	for _, e := range p.edges {
		if e.flows {
			flow = flow.Add(points[e.to].Sub(points[e.from]))
		}
	}
	for turns := 0; turns < 3 && axis.Dot(flow) < math.Abs(axis.Cross(flow)); turns++ {
		axis = axis.Perp()
	}
	size := geom.Around(points...).Size()
	scale := max(1.1, math.Sqrt(2.5*float64(len(points))/((size.X+1)*(size.Y+1))))
	for i, point := range points {
		points[i] = geom.Pt(axis.Dot(point), axis.Cross(point)).Mul(scale)
	}
}
