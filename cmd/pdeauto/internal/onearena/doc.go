// Package onearena is imported for its effect: it makes all threads share one
// arena of the GNU C library's allocator.
//
// Otherwise each thread takes 64 MB of address space, which a Go program never
// uses. Under ulimit -v, the memory left for a run would then depend on how many
// threads happened to start. The setting is made in C, since Go starts threads
// before it runs any code of ours.
package onearena
