"""The problem of run.py in NGSolve."""

import json
import sys

import ngsolve as ng
from netgen.read_gmsh import ReadGmsh

task = json.loads(sys.argv[2])
mesh = ng.Mesh(ReadGmsh(sys.argv[1]))
space = ng.H1(mesh, order=1)
u, v = space.TnT()
sides = [ng.ds("|".join(names)) for names in task["sides"]]
form = ng.BilinearForm((ng.grad(u) * ng.grad(v) + u * v) * ng.dx(bonus_intorder=2)).Assemble()
load = ng.LinearForm(space)
for flux, side in zip(task["loads"], sides, strict=True):
    load += flux * v * side
solution = ng.GridFunction(space)
solution.vec.data = form.mat.Inverse(space.FreeDofs()) * load.Assemble().vec

regions = [ng.CF(1) * ng.dx("|".join(names)) for names in task["regions"]]
print(json.dumps([ng.Integrate(i, mesh) for i in [solution * side for side in sides] + regions]))
