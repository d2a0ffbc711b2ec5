// Package hugeheap is imported for its effect: on Linux, it asks for huge pages
// for the start of the heap. In a virtual machine, faulting that in by small
// pages takes a fifth of a small run.
//
// Libraries fill much of it as they start. Go starts a package once its imports
// are ready, so this one comes early as long as it imports next to nothing.
package hugeheap
