"""The problem of run.py in FEniCSx 0.5."""

import json
import sys

import ufl
from dolfinx import fem, io
from mpi4py import MPI
from petsc4py import PETSc

task = json.loads(sys.argv[2])
with io.XDMFFile(MPI.COMM_WORLD, sys.argv[1], "r") as file:
    mesh = file.read_mesh(name="mesh")
    mesh.topology.create_connectivity(mesh.topology.dim - 1, mesh.topology.dim)
    dx = ufl.Measure("dx", mesh, subdomain_data=file.read_meshtags(mesh, name="mesh"))
    ds = ufl.Measure("ds", mesh, subdomain_data=file.read_meshtags(mesh, name="facets"))

space = fem.FunctionSpace(mesh, ("Lagrange", 1))
u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
sides = [ds(tuple(tags)) for tags in task["sides"]]
load = sum(flux * v * side for flux, side in zip(task["loads"], sides, strict=True))
form = (ufl.dot(ufl.grad(u), ufl.grad(v)) + u * v) * ufl.dx
direct = {"ksp_type": "preonly", "pc_type": "lu"}
solution = fem.petsc.LinearProblem(form, load, petsc_options=direct).solve()

one = fem.Constant(mesh, PETSc.ScalarType(1))
integrals = [solution * side for side in sides] + [one * dx(tuple(r)) for r in task["regions"]]
print(json.dumps([fem.assemble_scalar(fem.form(integral)) for integral in integrals]))
