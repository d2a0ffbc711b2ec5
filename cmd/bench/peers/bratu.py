"""Bratu's problem on the unit square in FEniCSx, for comparison.

usage: bratu.py fold|newton CELLS DEGREE

Continuous tensor elements with compiled forms, and MUMPS with its analysis
kept between factorizations. Prints the answer and then the seconds of the
solve alone, which leave out imports, the mesh and the compilation of forms.
"""
import math
import sys
import time

import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from petsc4py import PETSc

SMALL_UPDATE = 1e-6  # Newton's method squares this


class Bratu:
    def __init__(self, cells, degree):
        self.comm = MPI.COMM_WORLD
        domain = mesh.create_unit_square(self.comm, cells, cells, mesh.CellType.quadrilateral)
        functions = fem.FunctionSpace(domain, ("Lagrange", degree))
        domain.topology.create_connectivity(1, 2)
        wall = fem.locate_dofs_topological(functions, 1, mesh.exterior_facet_indices(domain.topology))
        self.walls = [fem.dirichletbc(0.0, wall, functions)]
        self.u = fem.Function(functions)
        self.load = fem.Constant(domain, 0.0)

        test, trial = ufl.TestFunction(functions), ufl.TrialFunction(functions)
        heat = ufl.exp(self.u) * test

        def integral(integrand):
            measure = ufl.dx(metadata={"quadrature_degree": 2 * degree})
            return fem.form(integrand * measure, jit_params={"cffi_extra_compile_args": ["-O3", "-march=native"]})

        self.f = integral(ufl.inner(ufl.grad(self.u), ufl.grad(test)) - self.load * heat)
        self.f_u = integral(ufl.inner(ufl.grad(trial), ufl.grad(test)) - self.load * heat * trial)
        self.heat = integral(heat)
        self.square = integral(self.u**2)
        self.mean = self.assembled(integral(test), self.u.vector.duplicate())

        self.matrix = fem.petsc.create_matrix(self.f_u)
        self.lu = PETSc.KSP().create(self.comm)
        self.lu.setType(PETSc.KSP.Type.PREONLY)
        self.lu.pc.setType(PETSc.PC.Type.LU)
        self.lu.pc.setFactorSolverType("mumps")
        self.lu.setOperators(self.matrix)
        self.right, self.defect, self.response = (self.u.vector.duplicate() for _ in range(3))

    def assembled(self, form, into):
        with into.localForm() as entries:
            entries.set(0)
        fem.petsc.assemble_vector(into, form)
        into.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
        fem.petsc.set_bc(into, self.walls)
        return into

    def find_defect(self):
        """Factors at the current point, and leaves the Newton step's negative in self.defect."""
        self.u.x.scatter_forward()
        self.matrix.zeroEntries()
        fem.petsc.assemble_matrix(self.matrix, self.f_u, bcs=self.walls)
        self.matrix.assemble()
        self.lu.solve(self.assembled(self.f, self.right), self.defect)

    def take_step(self):
        self.u.vector.axpy(-1, self.defect)
        return self.defect.norm(PETSc.NormType.INFINITY) < SMALL_UPDATE

    def newton(self):
        """Returns the L2 norm of the solution at lambda = 6."""
        self.load.value = 6.0
        done = False
        while not done:
            self.find_defect()
            done = self.take_step()
        self.u.x.scatter_forward()
        return math.sqrt(self.comm.allreduce(fem.assemble_scalar(self.square)))

    def move_to(self, mean):
        """Solves for the given mean of u, and returns d lambda / d mean there."""
        gain = self.mean.dot(self.response)
        if gain:  # predict along the last tangent
            change = (mean - self.mean.dot(self.u.vector)) / gain
            self.u.vector.axpy(change, self.response)
            self.load.value += change
        done = False
        while not done:
            self.find_defect()
            self.lu.solve(self.assembled(self.heat, self.right), self.response)
            gain = self.mean.dot(self.response)
            change = (mean - self.mean.dot(self.u.vector) + self.mean.dot(self.defect)) / gain
            self.defect.axpy(-change, self.response)
            self.load.value += change
            done = self.take_step()
        return 1 / gain

    def fold(self):
        """Takes 20 steps in the mean of u, and returns lambda at the fold between them."""
        self.response.set(0)
        found, last = None, (0.0, self.move_to(0.0))
        for step in range(1, 21):
            here = (step / 20, self.move_to(step / 20))
            if found is None and here[1] < 0:
                older, newer = last, here
                while abs(newer[0] - older[0]) > SMALL_UPDATE:
                    mean = (older[0] * newer[1] - newer[0] * older[1]) / (newer[1] - older[1])
                    older, newer = newer, (mean, self.move_to(mean))
                found = float(self.load.value)
            last = here
        return found


def main():
    problem = Bratu(int(sys.argv[2]), int(sys.argv[3]))
    task = {"fold": problem.fold, "newton": problem.newton}[sys.argv[1]]
    problem.comm.barrier()
    began = time.perf_counter()
    answer = task()
    if problem.comm.rank == 0:
        print(repr(answer), time.perf_counter() - began)


main()
