package dense

// Selected returns the kernels that this process uses.
func Selected() Kernels { return selected }
