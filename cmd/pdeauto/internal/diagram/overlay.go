package diagram

import (
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/palette"
)

// A Layer is one of several studies that are shown together, as those of a sweep.
type Layer struct {
	Title string
	// Keys and Values are the settings that tell it from the others.
	Keys, Values []string
	Branches     []store.Branch
}

// Overlay returns the curves of all the layers, with a colour for each layer. If
// they are too many for distinct colours, these follow a scale.
func Overlay(layers []Layer) []Curve {
	const lightest = 0.9 // the end of the scale does not show on white
	var all []Curve
	for i := range layers {
		colour := palette.Curve(i)
		if len(layers) > palette.Curves {
			colour = palette.Sequential().At(lightest * float64(i) / float64(len(layers)-1))
		}
		for _, c := range Curves(layers[i].Branches) {
			c.Layer, c.Colour = &layers[i], colour
			all = append(all, c)
		}
	}
	return all
}
