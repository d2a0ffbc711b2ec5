package domain

import "slices"

// In the text of a plane mesh with regions, this line follows the geometry. After
// it come the names of the regions, and for each cell the index of its name or -1.
const regionsHeading = "regions\n"

// setRegions notes the region of each cell; ofCells may be nil.
func (b *Base) setRegions(ofCells []string) {
	b.regions = ofCells
	b.Regions = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(ofCells))), func(name string) bool { return name == "" })
}

// appendRegions appends the regions, if there are any, to the text of the geometry.
func (b *Base) appendRegions(text []byte) []byte {
	if len(b.Regions) == 0 {
		return text
	}
	text = appendNames(append(text, regionsHeading...), b.Regions)
	indices := make([]float64, len(b.regions))
	for cell, name := range b.regions {
		index, named := slices.BinarySearch(b.Regions, name)
		if !named {
			index = -1
		}
		indices[cell] = float64(index)
	}
	const perLine = 32
	for line := range slices.Chunk(indices, perLine) {
		text = appendLine(text, line...)
	}
	return text
}

// readRegions returns the region of each cell.
func readRegions(r *numbers, names []string, cells int) []string {
	regions := make([]string, cells)
	for cell := range regions {
		if index := r.integer(-1, len(names)-1); index >= 0 {
			regions[cell] = names[index]
		}
	}
	return regions
}
