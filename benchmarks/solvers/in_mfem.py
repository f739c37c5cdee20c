"""The problem of run.py in PyMFEM."""

import json
import sys

import mfem.ser as mfem

task = json.loads(sys.argv[2])
mesh = mfem.Mesh(sys.argv[1])
elements = mfem.H1_FECollection(1, mesh.Dimension())
space, one = mfem.FiniteElementSpace(mesh, elements), mfem.ConstantCoefficient(1)


def side_form(tags):
    marker = mfem.intArray([int(tag + 1 in tags) for tag in range(mesh.bdr_attributes.Max())])
    form = mfem.LinearForm(space)
    form.AddBoundaryIntegrator(mfem.BoundaryLFIntegrator(one), marker)
    form.Assemble()
    return form.GetDataArray().copy()


sides = [side_form(tags) for tags in task["sides"]]
form = mfem.BilinearForm(space)
form.AddDomainIntegrator(mfem.DiffusionIntegrator(one))
form.AddDomainIntegrator(mfem.MassIntegrator(one))
form.Assemble()
form.Finalize()
load, solution = mfem.Vector(space.GetVSize()), mfem.Vector(space.GetVSize())
load.Assign(sum(flux * side for flux, side in zip(task["loads"], sides, strict=True)))
solution.Assign(0.0)
mfem.CG(form.SpMat(), load, solution, 0, 10_000, 1e-28, 0.0)

cells = [(mesh.GetAttribute(cell), mesh.GetElementVolume(cell)) for cell in range(mesh.GetNE())]
regions = [sum(size for tag, size in cells if tag in tags) for tags in task["regions"]]
print(json.dumps([side @ solution.GetDataArray() for side in sides] + regions))
