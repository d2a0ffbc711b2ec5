package pde

// Volume implements [problem.Measured].
func (s *system) Volume() float64 { return s.space.Volume }
