package proxel

import (
	"math/bits"

	"github.com/proxel-studio/proxel/engine/internal/markov"
)

// stage is where in a step a proxel stands.
type stage uint8

const (
	starting stage = iota // the whole step lies ahead
	passing               // it has arrived within the step
	due                   // on a grid point, with a fixed delay about to end
)

// node is one proxel at one stage.
type node struct {
	row   *row
	age   int32
	stage stage
}

// chain is the grid's scheme written out as a Markov chain, proxel by proxel,
// with the probabilities that step.go applies to whole rows.
type chain struct {
	markov.Chain
	*grid
	nodes    []node
	numbers  map[node]int32
	start    float64 // the probability that Initial stands for
	doubtful bool

	// Markings beyond the first maxMarkings are cut off: a move to one exits, or
	// else returns to where the marking it came from was first entered.
	maxMarkings int
	cutsExit    bool
	entries     map[*marking]int32
	frontier    []int32 // the nodes with such a move
}

// chain writes out all that can follow from the grid's present probability.
func (g *grid) chain(maxMarkings int, cutsExit bool) (*chain, error) {
	c := &chain{
		grid: g, numbers: map[node]int32{}, entries: map[*marking]int32{}, start: g.alive(),
		maxMarkings: maxMarkings, cutsExit: cutsExit,
	}
	for _, r := range g.active {
		for i, p := range r.mass.values() {
			c.number(node{r, int32(r.mass.lo + i), starting})
			c.Initial = append(c.Initial, p/c.start)
		}
	}
	for i := 0; i < len(c.nodes); i++ {
		c.Start = append(c.Start, int32(len(c.Target)))
		c.Exit, c.Time = append(c.Exit, 0), append(c.Time, 0)
		if err := c.expand(c.nodes[i]); err != nil {
			return nil, err
		}
		g.bytes += 400 // with its part of the elimination
		if err := g.spend(500); err != nil {
			return nil, err
		}
	}
	c.Start = append(c.Start, int32(len(c.Target)))
	c.Initial = append(c.Initial, make([]float64, len(c.nodes)-len(c.Initial))...)
	return c, nil
}

func (c *chain) number(n node) int32 {
	number, ok := c.numbers[n]
	if !ok {
		number = int32(len(c.nodes))
		c.numbers[n], c.nodes = number, append(c.nodes, n)
		if _, ok := c.entries[n.row.config.marking]; !ok {
			c.entries[n.row.config.marking] = number
		}
	}
	return number
}

// expand adds the edges of the latest node.
func (c *chain) expand(n node) error {
	r := n.row
	if n.stage == due {
		mask, age := r.dueOnGrid()
		if int(n.age) >= age {
			mask |= 1
		}
		way := route{move: r.config.move(event{kind: onGrid, due: mask})}
		err := c.follow(r, &way)
		if err == nil {
			c.branchOut(n, &way, 1, starting)
		}
		return err
	}
	if err := c.prepare(r); err != nil {
		return err
	}
	oldest, younger, stay := c.factors(n)
	for k := range r.links {
		p := younger * r.links[k].rest
		if n.stage == starting {
			p = younger * r.links[k].whole
		}
		if channels := r.config.channels; k < len(channels) && channels[k].cohort == 0 {
			p = oldest * chances(r.config.oldest.Channels[channels[k].index], n.stage == starting)[n.age]
		}
		if p == 0 {
			continue
		}
		way, err := c.route(r, k, int(n.age) >= r.tiedFrom)
		if err != nil {
			return err
		}
		e := way.move.event
		c.doubtful = c.doubtful || bits.OnesCount64(e.due) > 1 && r.config.blurred(e.due)
		c.branchOut(n, way, p, passing)
	}
	c.endStep(n, stay)
	return nil
}

// factors gives what the chances of the oldest cohort and of the others are
// multiplied by, and the probability that nothing fires.
func (c *chain) factors(n node) (oldest, younger, stay float64) {
	r, survives := n.row, 1.0
	if t := r.config.oldest; t != nil {
		survives = chances(t.Stay, n.stage == starting)[n.age]
	}
	if n.stage == starting {
		return 1 - r.fires/2, (1 + survives) / 2, survives * r.keep
	}
	oldest = 1 / (1 + r.odds*survives)
	if r.odds < certain/2 {
		stay = oldest * survives
	}
	return oldest, oldest * survives, stay
}

// endStep adds the edge on which the node outlives the step, and its time:
// half a step for beginning one, and half for ending one.
func (c *chain) endStep(n node, stay float64) {
	time := &c.Time[len(c.Time)-1]
	if *time = stay * c.step / 2; n.stage == starting {
		*time += c.step / 2
	}
	if stay == 0 {
		return
	}
	config := n.row.config
	next := node{c.older(n.row), n.age, starting}
	if config.oldest != nil {
		next.age = config.cohorts[0].limitAge(n.age + 1)
	}
	if mask, age := next.row.dueOnGrid(); mask != 0 || int(next.age) >= age {
		next.stage = due
	}
	c.edge(c.number(next), stay)
}

func (c *chain) branchOut(n node, way *route, p float64, at stage) {
	last := int32(len(c.Exit) - 1)
	for i, to := range way.targets {
		weight := p * way.move.branches[i].probability
		if to.row == nil {
			c.Exit[last] += weight
			continue
		}
		if _, known := c.entries[to.row.config.marking]; known || len(c.entries) < c.maxMarkings {
			age := int32(to.age)
			if to.age == along {
				age = to.row.config.cohorts[0].limitAge(n.age)
			}
			c.edge(c.number(node{to.row, age, at}), weight)
			continue
		}
		if c.frontier = append(c.frontier, last); c.cutsExit {
			c.Exit[last] += weight
		} else {
			c.edge(c.entries[n.row.config.marking], weight)
		}
	}
}

func (c *chain) edge(to int32, weight float64) {
	c.Target, c.Weight = append(c.Target, to), append(c.Weight, weight)
}
