package layout

import (
	"math"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
)

// cell is a position on the layout's grid.
type cell struct{ x, y int }

func cellAt(p, spacing geom.Point) cell {
	index := func(v float64) int {
		if !(math.Abs(v) < 1e6) {
			return 0
		}
		return int(math.Round(v))
	}
	return cell{index(p.X / spacing.X), index(p.Y / spacing.Y)}
}

func (c cell) point(spacing geom.Point) geom.Point {
	return geom.Pt(float64(c.x)*spacing.X, float64(c.y)*spacing.Y)
}

// board knows which node is in which cell.
type board struct {
	taken    map[cell]int
	searched map[cell]int // the ring around a cell inside which all is taken
}

func newBoard() board { return board{map[cell]int{}, map[cell]int{}} }

// claimNear gives a node the free cell nearest to the wanted one.
func (b board) claimNear(wanted cell, node int) cell {
	for ring := b.searched[wanted]; ; ring++ {
		b.searched[wanted] = ring
		for dx := ring; dx >= -ring; dx-- {
			dy := ring - max(dx, -dx)
			for _, c := range [...]cell{{wanted.x + dx, wanted.y + dy}, {wanted.x + dx, wanted.y - dy}} {
				if _, taken := b.taken[c]; !taken {
					b.taken[c] = node
					return c
				}
			}
		}
	}
}
