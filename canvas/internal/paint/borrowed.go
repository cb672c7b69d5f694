package paint

import (
	"io"
	"log"
	"sync"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/fontscan"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// borrowed is a letter from one of the system's fonts, in the units of em.
type borrowed struct {
	outline sfnt.Segments
	advance float64
}

// lender finds the letters that the built-in font lacks, such as Chinese ones.
// The system's fonts are looked at only once such a letter turns up.
var lender struct {
	sync.Mutex
	fonts   *fontscan.FontMap
	letters map[rune]*borrowed
}

// borrow returns nil if the built-in font has the letter, or no font has.
func borrow(r rune) *borrowed {
	if r < 256 || glyphIndex(r) != 0 {
		return nil
	}
	lender.Lock()
	defer lender.Unlock()
	if lender.letters == nil {
		lender.letters = map[rune]*borrowed{}
		if fonts := fontscan.NewFontMap(log.New(io.Discard, "", 0)); fonts.UseSystemFonts("") == nil {
			fonts.SetQuery(fontscan.Query{Families: []string{fontscan.SansSerif}})
			lender.fonts = fonts
		}
	}
	letter, known := lender.letters[r]
	if !known && lender.fonts != nil {
		letter = copyLetter(lender.fonts.ResolveFace(r), r)
		lender.letters[r] = letter
	}
	return letter
}

var segmentOps = map[opentype.SegmentOp]sfnt.SegmentOp{
	opentype.SegmentOpMoveTo: sfnt.SegmentOpMoveTo, opentype.SegmentOpLineTo: sfnt.SegmentOpLineTo,
	opentype.SegmentOpQuadTo: sfnt.SegmentOpQuadTo, opentype.SegmentOpCubeTo: sfnt.SegmentOpCubeTo,
}

func copyLetter(face *font.Face, r rune) *borrowed {
	if face == nil {
		return nil
	}
	index, found := face.NominalGlyph(r)
	shape, isOutline := face.GlyphData(index).(font.GlyphOutline)
	if !found || !isOutline {
		return nil
	}
	scale := em / float32(face.Upem())
	letter := &borrowed{advance: float64(face.HorizontalAdvance(index) * scale)}
	for _, from := range shape.Segments {
		to := sfnt.Segment{Op: segmentOps[from.Op]}
		for i, p := range from.Args {
			to.Args[i] = fixed.Point26_6{X: fixed.Int26_6(p.X * scale), Y: fixed.Int26_6(-p.Y * scale)}
		}
		letter.outline = append(letter.outline, to)
	}
	return letter
}
