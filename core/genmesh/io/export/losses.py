"""What can be said of an export before it is made: refusals, and what will be lost."""

from collections.abc import Collection

import numpy as np

from genmesh.base.arrays import mapped
from genmesh.base.caching import derived
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.fracture.counts import branching, located_groups, split_vertices
from genmesh.fracture.sides import undecided_count, unopened_facets
from genmesh.geometry.inside_out import inverted_cells, is_plane
from genmesh.io.elements import element_type
from genmesh.io.export.cell_blocks import is_above_second_order, written_type
from genmesh.io.export.layers import layers_of
from genmesh.io.export.request import MESHES, Request
from genmesh.io.export.solvers import SOLVERS
from genmesh.io.export.split_nodes import holds_together, is_ordinary, nodes_for
from genmesh.io.export.targets import TARGETS, Target, held_types
from genmesh.mesh import shapes
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.topology.pairing import pair_by_vertices


def check(mesh: Mesh, request: Request, with_fields: bool = False) -> None:
    """Raise a `MeshError` if the format cannot hold what is asked for."""
    target, content = TARGETS[request.format], request.content
    if not len(mesh) or not mesh.dim:
        raise MeshError("There is nothing to write: the mesh has no segments, polygons or solids.")
    if content not in (target.contents or ("",)):
        held = " or ".join(f"'{own}'" for own in target.contents) or "the generalized mesh itself"
        raise MeshError(f"{target.title} holds {held}, not '{content}'.")
    if content == "boundary" and (mesh.dim < 2 or not len(mesh.boundary_facets)):
        raise MeshError("This mesh has no boundary of segments or polygons to write.")
    if request.solver:
        _check_solver(mesh, request)
    _check_shapes(mesh, request, target)
    if request.format == "typ2" and not is_plane(mesh.uncut):
        raise MeshError("FVCA typ2 holds only meshes in the xy plane. VTU holds any surface.")
    if with_fields and not target.fields:
        raise MeshError(f"{target.title} holds no point data. Gmsh, VTU, XDMF, Exodus and MED do.")
    if with_fields and content == "unsplit" and len(split_vertices(mesh)[0]):
        raise MeshError("Point data differ between the two sides, so they need the split mesh.")
    kinds = (written_type(part.type, held_types(request)) for part in mesh.source.extra_nodes)
    if (with_fields or request.apart) and any(map(is_above_second_order, kinds)):
        what = "Point data cannot be written" if with_fields else "Sides cannot be moved apart"
        raise MeshError(f"{what} on cells above second order. Write VTU.")
    if request.apart and content not in ("split", "boundary"):
        raise MeshError("Only a split mesh or its boundary has sides that can be moved apart.")
    if request.cohesive:
        _check_cohesive(mesh, request, target)


def _check_solver(mesh: Mesh, request: Request) -> None:
    solver, types = SOLVERS[request.solver], held_types(request)
    if lacking := [shape.plural for shape in _shapes(mesh, request) if shape.name not in types]:
        raise MeshError(f"{solver.title} cannot read {' or '.join(lacking)}.")
    if request.cohesive and not solver.cohesive:
        raise MeshError(f"{solver.title} has no cohesive cells. Use the two sides as surfaces.")
    dim = mesh.dim - (request.content == "boundary")
    orders = {written_type(part.type, types).name for part in mesh.source.extra_nodes}
    partly = 0 < sum(len(part.cells) for part in mesh.source.extra_nodes) < len(mesh)
    mixed = len(mesh.cells.shapes) > 1 or len(orders) > 1 or partly
    if request.solver == "fenicsx" and mixed:
        raise MeshError("FEniCSx reads meshes of one type of cell, and this one has several.")
    if request.solver == "geos" and dim < 3:
        raise MeshError("GEOS reads only meshes of solids.")
    if request.solver == "ngsolve" and dim < 3 and mesh.points[:, dim:].any():
        where = "in the plane z = 0" if dim == 2 else "on the x axis"
        raise MeshError(f"NGSolve reads a Gmsh file without solids as lying {where}.")


def _shapes(mesh: Mesh, request: Request) -> list[shapes.Shape]:
    """Those of the cells. A cohesive one is written whole, whatever it was read as."""
    others = np.delete(mesh.cells.kinds, layers_of(mesh, request).cells)
    return [shape for shape in mesh.cells.shapes if (others == shape.code).any()]


def _check_shapes(mesh: Mesh, request: Request, target: Target) -> None:
    present = _shapes(mesh, request)
    if request.content == "boundary":
        wide = (mesh.cells.facets.corners[mesh.boundary_facets, 4:] >= 0).any()
        present = [shapes.POLYGON] if wide else []
    if lacking := [shape.plural for shape in present if shape.name not in target.types]:
        able = [
            other.title
            for other in TARGETS.values()
            if request.content in other.contents and all(s.name in other.types for s in present)
        ]
        advice = f"Write {' or '.join(able or ['a genmesh project'])} instead."
        raise MeshError(f"{target.title} cannot hold {' or '.join(lacking)}. {advice}")


def _check_cohesive(mesh: Mesh, request: Request, target: Target) -> None:
    if request.content != "split" or not target.groups:
        raise MeshError("Cohesive cells need the split mesh, in a format that holds groups.")
    if not len(mesh.cut_facets):
        raise MeshError("Nothing is cut, so there is no place for cohesive cells.")
    if mesh.dim < 3 and not is_plane(mesh.uncut):
        raise MeshError("Cohesive cells need a volume, or a mesh in the xy plane.")
    if (mesh.cells.facets.corners[mesh.cut_facets, 4:] >= 0).any():
        raise MeshError("A cohesive cell cannot stand on a cut facet with more than four corners.")


def unopened_count(mesh: Mesh, request: Request) -> int:
    """How many cut facets the export would close again. Refining the mesh opens them."""
    if request.content != "split" or not len(mesh.cut_facets):
        return 0
    if not holds_together(mesh, request):
        return int(np.count_nonzero(unopened_facets(mesh)))
    corners = mesh.cells.facets.corners[mesh.cut_pairs]
    sides = np.sort(mapped(nodes_for(mesh, request).corners, corners), axis=2)
    return int(np.count_nonzero((sides[:, 0] == sides[:, 1]).all(axis=1)))


def into_own_deck(mesh: Mesh, request: Request) -> bool:
    """Whether the mesh goes back into its `.inp` file, which still has what reading skipped."""
    whole = request.content != "boundary" and not request.apart
    return bool(mesh.source.deck) and request.format == "abaqus" and whole


def losses(mesh: Mesh, request: Request, fields: Collection[str] = ()) -> list[str]:
    """One sentence for each thing that the export will lose or change. `fields` are written."""
    target, found = TARGETS[request.format], []
    if count := unopened_count(mesh, request):
        found.append(
            f"{counted(count, 'cut facet splits', 'cut facets split')} no vertex, so copying "
            f"nodes cannot open {'it' if count == 1 else 'them'}. Refine the mesh first."
        )
    for side in mesh.plus_sides if target.groups else ():
        if count := undecided_count(mesh, side):
            found.append(
                f"'{side.toward}' does not tell the sides of {counted(count, 'cut facet')} apart, "
                "so there the plus side is the automatic one."
            )
    if not target.groups and request.format != "mtx" and mesh.groups:
        found.append(f"{target.title} holds no groups, so the mesh's are left out.")
    arrays = [*(name for name in mesh.point_data if name not in fields), *mesh.cell_data]
    arrays += [array.name for array in mesh.source.facet_arrays]
    if mesh.cell_data and target.fields and request.content == "boundary":
        found.append(f"The boundary leaves out the values on cells: {', '.join(mesh.cell_data)}.")
    if arrays and not target.fields and request.format not in ("project", "mtx"):
        listed = ", ".join(dict.fromkeys(arrays))
        found.append(f"The mesh's arrays are not written: {listed}. A project keeps them.")
    if mesh.source.periodic and request.format not in ("project", "mtx", "gmsh4.1", "gmsh2.2"):
        found.append("The periodic pairs are not written. Gmsh files and projects keep them.")
    solver = SOLVERS.get(request.solver)
    if solver and not solver.cohesive and (count := len(layers_of(mesh, request).cells)):
        found.append(
            f"The mesh has {counted(count, 'cohesive cell')}, which {solver.title} cannot use."
        )
    if request.apart:
        found.append("The sides are moved apart: this mesh is for a picture, not for a solver.")
    if request.content not in MESHES:
        if request.format != "project" and mesh.source.extra_nodes:
            found.append("Only the corners of the higher-order cells are used.")
        return found
    if request.content == "unsplit" and not target.groups and len(mesh.cut_facets):
        found.append(f"Unsplit and with no groups, {target.title} keeps no trace of the fracture.")
    ordinary, together = is_ordinary(mesh.uncut), holds_together(mesh, request)
    if request.content == "unsplit" and not ordinary:
        found.append("The mesh has its own adjacency, which unsplit nodes cannot express.")
    kept = request.format == "abaqus" and mesh.source.deck is not None
    if ordinary and not kept and request.content != "boundary" and (count := _loose(mesh.uncut)):
        found.append(f"Left out: {counted(count, 'node')} that no cell or group uses.")
    torn = request.content != "unsplit" and ordinary and not together
    if torn and (count := len(split_vertices(mesh.uncut)[0])):
        found.append(
            f"Cells branch or only touch at {counted(count, 'vertex', 'vertices')}. "
            "These are split too, with no cut."
        )
    doubtful = (
        request.content == "split" and not together and (not ordinary or len(branching(mesh)))
    )
    if doubtful and (count := _changed_neighbours(mesh)):
        found.append(
            f"Nodes alone cannot express the adjacency at {counted(count, 'split facet')}, which "
            "will read back with other neighbours. A project keeps it."
        )
    grouped = request.content == "split" and not into_own_deck(mesh, request)
    if grouped and (count := sum(g.strays for g in located_groups(mesh))):
        found.append(
            f"Facet groups hold {counted(count, 'element')} matching no facet of the mesh, "
            "which will not follow the sides."
        )
    return found + _higher_order_losses(mesh, request, target)


@derived
def _loose(base: Mesh) -> int:
    """How many of a file's nodes belong to nothing."""
    if not base.source.format or base.source.nodes_dropped:
        return 0
    used = np.zeros(len(base.points) + 1, bool)
    used[base.cells.used_vertices] = True
    for part in base.source.extra_nodes:
        used[part.nodes] = True
    for group in base.groups:
        used[group.members if group.dim < base.dim else []] = True
    return int(np.count_nonzero(~used[:-1]))


@derived
def _changed_neighbours(mesh: Mesh) -> int:
    """How many uncut split facets get another twin when cells are paired by their split nodes."""
    changed = pair_by_vertices(mesh.cells.with_vertices(mesh.subfacets(0).labels)) != mesh.twin
    changed[mesh.cut_pairs] = False
    return int(np.count_nonzero(changed))


def _higher_order_losses(mesh: Mesh, request: Request, target: Target) -> list[str]:
    found, solver = [], SOLVERS.get(request.solver)
    title = f"{solver.title}'s reader" if solver and solver.types else target.title
    for part in mesh.source.extra_nodes:
        kind = written_type(part.type, held_types(request))
        if kind != element_type(part.type):
            found.append(f"{title} has no {part.type} cells, so they become {kind.name}.")
        elif is_above_second_order(kind):
            found.append(f"The facets and edges of {kind.name} cells keep only their corners.")
            if count := int(inverted_cells(mesh.uncut)[part.cells].sum()):
                found.append(f"{counted(count, kind.name + ' cell')} will stay inside out.")
    kinds = [written_type(part.type, held_types(request)) for part in mesh.source.extra_nodes]
    carried = not any(map(is_above_second_order, kinds))
    if request.cohesive and not carried:
        found.append("Cohesive cells join only corners, and leave higher-order nodes free.")
    return found
