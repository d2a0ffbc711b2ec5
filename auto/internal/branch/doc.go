// Package branch traces one branch, or integrates one solution in time, and
// hands over its points as rows. It knows nothing of files.
//
// A step of pseudo-arclength continuation (step.go) gives a span between two
// points. Test functions (tests.go, watch.go) change sign at special points,
// unless they are zero all along (blind.go, hold.go). The span is probed where
// one may have changed sign twice (doubt.go). Each change is located (locate.go),
// named (scan.go, blur.go) and written (report.go). A special point is found
// again on other meshes (relocate.go), to resolve it (adapt.go) and to estimate
// its error (estimate.go).
//
// start.go makes the first point, trace.go is the loop, and evolve.go is the loop
// in time, with its labels in arrival.go. Both give their rows to the recorder of
// record.go. site.go has the exported types, and grid.go the storage for one mesh.
package branch
