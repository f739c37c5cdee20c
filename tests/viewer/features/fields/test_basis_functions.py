from dataclasses import replace

import numpy as np
import pytest

import genmesh
from genmesh.examples import EXAMPLES
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.features.fields.basis import function as basis
from genmesh_viewer.features.fields.view import SUBJECT
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.inflated import working
from meshes import delaunay, randomly_cut


@pytest.mark.parametrize("dim", [2, 3])
def test_next_side_goes_round_the_stars_of_the_whole_mesh(dim):
    mesh = randomly_cut(delaunay(dim, 12, 0), 0, 0.5)
    for degree in range(dim + 1):
        subfacets = mesh.subfacets(degree)
        copies = np.flatnonzero(subfacets.parent == np.bincount(subfacets.parent).argmax())
        stars = {tuple(subfacets.star(copy)) for copy in copies}
        cell, row = subfacets.star(copies[0])[0], subfacets.vertices[copies[0]]
        flag, seen = basis.flag_at(mesh, cell, degree, row), set()
        for _ in copies:
            seen.add(tuple(basis.basis_function(mesh, flag).support()))
            flag = basis.on_next_side(mesh, flag)
        assert seen == stars


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_degree_is_drawn_or_refused_with_a_reason(name):
    start = State(Document(genmesh.example(name).uncut, name)).set(SUBJECT, "basis")
    mesh = working(start).mesh
    if not all(shape.is_simplex for shape in mesh.cells.shapes):
        assert "need segments, triangles or tets" in VIEWS["fields"].draw(start).caption
        return
    for degree in range(mesh.dim + 1):
        flag = replace(basis.chosen_flag(working(start)), degree=degree)
        picture = VIEWS["fields"].draw(basis.choosing(start, mesh, flag))
        assert picture.title.startswith(f"{degree}-form") and picture.legend
        assert all(np.isfinite(layer.points).all() for layer in picture.layers)
