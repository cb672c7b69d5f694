package methods

import (
	"context"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"github.com/proxel-studio/proxel/engine"
	"github.com/proxel-studio/proxel/plotting"
	"github.com/proxel-studio/proxel/ui/internal/form"
	"github.com/proxel-studio/proxel/ui/internal/host"
	"github.com/proxel-studio/proxel/ui/internal/sheet"
)

const (
	treeLevels, treeWidth = 5, 6
	countLimit            = 10 * time.Second

	treeLesson = "A proxel is a marking and the ages of its running clocks, with their probability at one time. In each step its " +
		"probability either stays and grows older (grey) or leaves by one firing (coloured), and proxels of the same state merge. " +
		"These are the first steps of the method Classic proxels, with its settings under Analysis."
)

func showProxels(h *host.Host) {
	ctx, cancel := context.WithCancel(context.Background())
	project := h.Document.Project()
	tree, count := container.NewStack(form.Paragraph("Computing…")), sheet.New(h)
	count.Show(sheet.Content{Message: "Computing…"})
	h.Show(&host.Dialog{Title: "Proxels", Size: dialogSize, OnClose: cancel, Content: container.NewAppTabs(
		container.NewTabItem("Proxel tree", container.NewBorder(nil, form.Hint(treeLesson), nil, nil, tree)),
		container.NewTabItem("Proxel count", count.Object()),
	)})

	var levels []engine.TreeLevel
	h.Go(func() (err error) {
		levels, err = engine.ProxelTree(ctx, project, treeLevels, treeWidth)
		return err
	}, func(err error) {
		if err != nil {
			tree.Objects = []fyne.CanvasObject{form.Paragraph(failure(err))}
		} else {
			tree.Objects = []fyne.CanvasObject{container.NewScroll(newTreePicture(levels))}
		}
		tree.Refresh()
	})
	countProxels(ctx, h, count, nil, []string{"classic", "vts"})
}

func failure(err error) string { return "There are no proxels to show.\n" + form.Sentence(err.Error()) }

// countProxels runs each method once, in turn, and adds its curve to those done.
func countProxels(ctx context.Context, h *host.Host, view *sheet.Sheet, done []*engine.Result, methods []string) {
	project := h.Document.Project().Clone()
	project.Measures = nil // the standard statistics follow the whole net to the horizon
	project.Analysis.Method, project.Analysis.Refinements = methods[0], new(0)
	var r *engine.Result
	h.Go(func() (err error) {
		r, err = engine.Analyse(ctx, project, engine.Options{TimeLimit: countLimit})
		return err
	}, func(err error) {
		if err == nil {
			done = append(done, r)
			view.Show(sheet.Content{Charts: []*plotting.Chart{plotting.ProxelCountChart(project.TimeUnit, done...)}})
		} else if len(done) == 0 {
			view.Show(sheet.Content{Message: failure(err)})
		}
		if len(methods) > 1 && ctx.Err() == nil {
			countProxels(ctx, h, view, done, methods[1:])
		}
	})
}
