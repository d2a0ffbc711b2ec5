"""Prints the best rate, in GFLOP/s, of numpy's product of two matrices of order 256."""
import timeit

import numpy

a, b, c = numpy.random.default_rng(1).random((3, 256, 256))
seconds = min(timeit.repeat(lambda: numpy.matmul(a, b, out=c), number=20, repeat=30)) / 20
print(2 * 256**3 / seconds / 1e9)
