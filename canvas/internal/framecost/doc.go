// Package framecost holds the benchmark of the editor's frames. It is apart
// from the editor's tests because it needs a real window:
//
//	xvfb-run -a -s '-screen 0 1280x900x24' go test ./canvas/internal/framecost -run '^$' -bench Frame -benchtime 40x
package framecost
