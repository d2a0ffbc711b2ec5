// Package palette holds the colours and markers that figures and the page share.
package palette

import (
	"fmt"
	"image/color"
)

// A Colour is 0xRRGGBB.
type Colour uint32

// RGBA implements [color.Color].
func (c Colour) RGBA() (r, g, b, a uint32) {
	return color.RGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: 255}.RGBA()
}

// MarshalText writes the colour as CSS does.
func (c Colour) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "#%06x", uint32(c)), nil }

// Curves is the number of colours that [Curve] goes through.
const Curves = 10

// Curve returns the colour of the i-th curve. The first few can be told apart
// with the common kinds of colour blindness.
func Curve(i int) Colour {
	cycle := [Curves]Colour{0x1f5fa8, 0xd55e00, 0x008c66, 0xb8478f, 0xc99400, 0x3aa5dc, 0x6f4bb0, 0x8a5a35, 0x6b8e23, 0x666666}
	return cycle[i%len(cycle)]
}

// A Map is a colour scale, given by evenly spaced colours.
type Map []Colour

// Sequential returns viridis (van der Walt and Smith), whose lightness grows
// evenly, so that it survives printing in grey.
func Sequential() Map {
	return Map{0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884, 0x44bf70, 0x7ad151, 0xbddf26, 0xfde725}
}

// Diverging returns Brewer's scale from blue through white to red.
func Diverging() Map {
	return Map{0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b, 0x67001f}
}

// At returns the colour at t, from 0 to 1.
func (m Map) At(t float64) Colour {
	t = max(0, min(1, t)) * float64(len(m)-1)
	i := min(int(t), len(m)-2)
	t -= float64(i)
	var c Colour
	for _, shift := range [...]int{0, 8, 16} {
		c |= Colour(float64(m[i]>>shift&255)*(1-t)+float64(m[i+1]>>shift&255)*t+0.5) << shift
	}
	return c
}

// Balance is the least ratio of the smaller to the larger side of zero for
// which a range counts as having both signs.
const Balance = 0.25

// ForRange returns the colouring of the values from lo to hi: diverging, and
// white at zero, if they have both signs, and otherwise sequential.
func ForRange(lo, hi float64) func(value float64) Colour {
	colours := Sequential()
	if reach := max(-lo, hi); min(-lo, hi) > Balance*reach {
		colours, lo, hi = Diverging(), -reach, reach
	}
	return func(value float64) Colour { return colours.At((value - lo) / (hi - lo)) }
}
