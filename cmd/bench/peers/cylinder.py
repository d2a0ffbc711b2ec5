"""The first Hopf point of the flow past Schäfer and Turek's cylinder, in FEniCSx and SLEPc.

usage: cylinder.py MESH PARTS DEGREE

Each quadrilateral of the Gmsh file is cut into PARTS x PARTS curved cells, which carry
Taylor-Hood elements with velocities of the given degree. Newton's method follows the flow from
Re = 20 in steps of 10, shift-and-invert finds the eigenvalues near the shedding frequency, and
the secant method finds where the leading one crosses. The script is told that frequency, and
looks for no other instability.

Prints the Reynolds number and then the seconds of the solve alone, which leave out imports, the
mesh and the compilation of forms.
"""
import itertools
import sys
import time

import basix
import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from petsc4py import PETSc
from slepc4py import SLEPc

LENGTH, HEIGHT, CENTRE, RADIUS, SPEED = 2.2, 0.41, 0.2 + 0.2j, 0.05, 0.2
FREQUENCY = 3.3  # a rough guess of the angular frequency of shedding
GEOMETRY_DEGREE = 4
SMALL_UPDATE = 1e-3  # relative; Newton's method squares this
SMALL_SECANT_STEP = 0.05  # in Re; the error after such a step is below 1e-3


def quadrilaterals(path):
    """Returns the corners of each quadrilateral of a Gmsh 2.2 file, as complex numbers."""
    with open(path, encoding="ascii") as file:
        text = file.read()

    def section(name):
        return [line.split() for line in text.split(f"${name}\n")[1].split("$")[0].splitlines()[1:]]

    nodes = {row[0]: complex(float(row[1]), float(row[2])) for row in section("Nodes")}
    return [[nodes[n] for n in row[-4:]] for row in section("Elements") if row[1] == "3"]


def on_edge(first, last, s):
    """Returns points of an edge, which is an arc if both its ends are on the cylinder."""
    if max(abs(first - CENTRE), abs(last - CENTRE)) < 1.01 * RADIUS:
        return CENTRE + (first - CENTRE) * ((last - CENTRE) / (first - CENTRE)) ** s
    return first + s * (last - first)


def curved_mesh(path, parts):
    element = ufl.VectorElement("Lagrange", ufl.quadrilateral, GEOMETRY_DEGREE, variant="equispaced")
    reference = basix.create_element(
        basix.ElementFamily.P, basix.CellType.quadrilateral, GEOMETRY_DEGREE, basix.LagrangeVariant.equispaced
    ).points
    points = []
    for (a, b, c, d), i, j in itertools.product(quadrilaterals(path), range(parts), range(parts)):
        s, t = (reference[:, 0] + i) / parts, (reference[:, 1] + j) / parts
        across = (1 - t) * on_edge(a, b, s) + t * on_edge(d, c, s)
        along = (1 - s) * on_edge(a, d, t) + s * on_edge(b, c, t)
        points.extend(across + along - (1 - t) * (a + s * (b - a)) - t * (d + s * (c - d)))
    points = np.array(points)
    first_copies = [np.argmax(abs(points - point) < 1e-9) for point in points]
    kept, cells = np.unique(first_copies, return_inverse=True)
    cells, x = cells.reshape(-1, len(reference)), np.column_stack([points[kept].real, points[kept].imag])
    if MPI.COMM_WORLD.rank > 0:
        cells, x = cells[:0], x[:0]
    return mesh.create_mesh(MPI.COMM_WORLD, cells, x, ufl.Mesh(element))


def use_mumps(solver):
    solver.setType(PETSc.KSP.Type.PREONLY)
    solver.pc.setType(PETSc.PC.Type.LU)
    solver.pc.setFactorSolverType("mumps")
    return solver


class Flow:
    def __init__(self, domain, degree):
        cell = domain.ufl_cell()
        pair = ufl.VectorElement("Lagrange", cell, degree) * ufl.FiniteElement("Lagrange", cell, degree - 1)
        functions = fem.FunctionSpace(domain, pair)
        self.walls = [self.inflow_and_walls(domain, functions)]
        self.state, self.viscosity = fem.Function(functions), fem.Constant(domain, 1.0)
        fem.petsc.set_bc(self.state.vector, self.walls)

        def form(integrand):
            measure = ufl.dx(metadata={"quadrature_degree": 2 * degree + 1})
            return fem.form(integrand * measure, jit_params={"cffi_extra_compile_args": ["-O3", "-march=native"]})

        (u, p), (du, dp), (v, q) = ufl.split(self.state), ufl.TrialFunctions(functions), ufl.TestFunctions(functions)

        def stokes(u, p):
            return p * ufl.div(v) + q * ufl.div(u) - self.viscosity * ufl.inner(ufl.grad(u), ufl.grad(v))

        self.f = form(stokes(u, p) - ufl.inner(ufl.grad(u) * u, v))
        self.f_u = form(stokes(du, dp) - ufl.inner(ufl.grad(du) * u + ufl.grad(u) * du, v))
        self.mass_form = form(ufl.inner(du, v))
        self.jacobian = fem.petsc.create_matrix(self.f_u)
        self.lu = use_mumps(PETSc.KSP().create(domain.comm))
        self.lu.setOperators(self.jacobian)
        self.right, self.update = self.state.vector.duplicate(), self.state.vector.duplicate()
        self.solved = []  # pairs of Re and the state
        self.blocks = self.masses = self.eigensolver = None

    @staticmethod
    def inflow_and_walls(domain, functions):
        velocities, _ = functions.sub(0).collapse()
        given = fem.Function(velocities)
        given.interpolate(lambda x: [(x[0] < 1e-9) * 6 * SPEED * x[1] * (HEIGHT - x[1]) / HEIGHT**2, 0 * x[1]])
        domain.topology.create_connectivity(1, 2)
        outlet = mesh.locate_entities_boundary(domain, 1, lambda x: np.isclose(x[0], LENGTH))
        closed = np.setdiff1d(mesh.exterior_facet_indices(domain.topology), outlet)
        return fem.dirichletbc(given, fem.locate_dofs_topological((functions.sub(0), velocities), 1, closed), functions.sub(0))

    def assemble_jacobian(self):
        self.state.x.scatter_forward()
        self.jacobian.zeroEntries()
        fem.petsc.assemble_matrix(self.jacobian, self.f_u, bcs=self.walls)
        self.jacobian.assemble()

    def solve(self, reynolds):
        """Predicts from the last two solutions, and corrects by Newton's method."""
        self.viscosity.value, x = SPEED * 2 * RADIUS / reynolds, self.state.vector
        if len(self.solved) > 1:
            (older, old_state), (newer, _) = self.solved[-2:]
            x.axpy((reynolds - newer) / (newer - older), x - old_state)
        while True:
            self.assemble_jacobian()
            with self.right.localForm() as entries:
                entries.set(0)
            fem.petsc.assemble_vector(self.right, self.f)
            self.right.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
            fem.petsc.set_bc(self.right, self.walls, scale=0.0)
            self.lu.solve(self.right, self.update)
            x.axpy(-1, self.update)
            if self.update.norm() < SMALL_UPDATE * x.norm():
                self.solved.append((reynolds, x.copy()))
                return

    def prepare_eigensolver(self, comm):
        m = fem.petsc.assemble_matrix(self.mass_form, bcs=self.walls, diagonal=0.0)
        m.assemble()
        turn, j = FREQUENCY * m, self.jacobian
        self.blocks = PETSc.Mat().createNest([[j, turn], [-turn, j]], comm=comm)
        self.masses = PETSc.Mat().createNest([[m, None], [None, m]], comm=comm).convert("aij")
        self.eigensolver = SLEPc.EPS().create(comm)
        self.eigensolver.setProblemType(SLEPc.EPS.ProblemType.GNHEP)
        self.eigensolver.setDimensions(nev=2, ncv=12)
        self.eigensolver.setTolerances(1e-5)
        self.eigensolver.setTarget(0.0)
        self.eigensolver.setWhichEigenpairs(SLEPc.EPS.Which.TARGET_MAGNITUDE)
        self.eigensolver.getST().setType(SLEPc.ST.Type.SINVERT)
        use_mumps(self.eigensolver.getST().getKSP())

    def growth_rate(self, reynolds):
        """Returns the real part of the eigenvalue nearest to i FREQUENCY.

        This PETSc is real, so the complex shift is a real matrix of twice the order.
        """
        self.solve(reynolds)
        self.assemble_jacobian()
        if self.eigensolver is None:
            self.prepare_eigensolver(self.jacobian.comm)
        self.eigensolver.setOperators(self.blocks.convert("aij", PETSc.Mat()), self.masses)
        self.eigensolver.solve()
        return self.eigensolver.getEigenvalue(0).real

    def hopf(self):
        older, newer = None, (20.0, self.growth_rate(20.0))
        while newer[1] < 0:
            older, newer = newer, (newer[0] + 10, self.growth_rate(newer[0] + 10))
        while True:
            reynolds = (older[0] * newer[1] - newer[0] * older[1]) / (newer[1] - older[1])
            if abs(reynolds - newer[0]) < SMALL_SECANT_STEP:
                return reynolds
            older, newer = newer, (reynolds, self.growth_rate(reynolds))


def main():
    flow = Flow(curved_mesh(sys.argv[1], int(sys.argv[2])), int(sys.argv[3]))
    MPI.COMM_WORLD.barrier()
    began = time.perf_counter()
    answer = flow.hopf()
    if MPI.COMM_WORLD.rank == 0:
        print(repr(answer), time.perf_counter() - began)


main()
