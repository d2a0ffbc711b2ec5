// Package branch traces one branch of any family, and hands over its points as
// rows. It knows nothing of files. Package step takes the steps and package detect
// searches them; this one decides what to do next.
//
//	solve.go    the first solution
//	start.go    the departure from it
//	trace.go    the loop
//	attempt.go  one step, until it is accepted
//	gap.go      stepping across a branch point that the mesh has unfolded
//	rows.go     rows of points and of events
//	loop.go     a branch that closes
//	neutral.go  which modes to hold
//	adapt.go    moving the branch to another mesh
package branch
