package scene

import (
	"image/color"
	"testing"

	"github.com/proxel-studio/proxel/engine"
)

func TestThumbnailCentresTheNetInEitherPalette(t *testing.T) {
	one := &engine.Project{Places: []engine.Place{{Name: "Up", Tokens: "1", At: &engine.Point{X: 900, Y: -300}}}}
	for _, dark := range []bool{false, true} {
		isDark := func(p *engine.Project, x, y int) bool {
			return color.GrayModel.Convert(Thumbnail(p, 200, 100, dark).At(x, y)).(color.Gray).Y < 128
		}
		if isDark(one, 0, 0) != dark || isDark(&engine.Project{}, 100, 50) != dark || isDark(one, 100, 50) == dark {
			t.Errorf("dark %v: the token is not in the middle of a page of that shade", dark)
		}
	}
}
