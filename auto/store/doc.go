// Package store keeps the results of a study in files that AUTO-07p's scripts
// can read. A study called NAME, which may include a folder, consists of
//
//	b.NAME  a row for each [Point], under a [Header] for each [Branch]
//	s.NAME  a [Record] for each labelled point
//	m.NAME  the meshes of records and the notes of points, if any need it
//	d.NAME  diagnostics, as free text
//
// A [Writer] adds to a study, [Open] reads one, and [Relabel], [Delete],
// [Keep], [Join], [Concatenate] and [Clean] manage them.
//
// A point exists once its row in b. is complete. All that it refers to is
// written before that, so whatever follows the last complete row in any file is
// the remnant of an interrupted write: readers ignore it and writers remove it.
// Files are replaced only as a set, by the protocol in fileset.go.
package store
