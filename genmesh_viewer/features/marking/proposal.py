"""What the marking tools share: facets that are lit before they are cut."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import IntArray, positions
from genmesh.base.caching import derived
from genmesh.base.wording import counted
from genmesh_viewer.features.marking.edits import mark
from genmesh_viewer.model.camera import Projection
from genmesh_viewer.model.controls import Button, Buttons, Control, Note
from genmesh_viewer.model.names import facet_noun
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.layers import Layer, Lines, Surface
from genmesh_viewer.picture.patch import Patch, facet_patch
from genmesh_viewer.picture.picture import Key, Picture
from genmesh_viewer.picture.tool import Pointer, Preview, Tool

_EXPLAINED = ("to cut", "to uncut", "unmatched")
"""The names of the tools' layers that are also their entries in the legend."""


@dataclass(frozen=True, eq=False)
class Proposal:
    """Facets that a tool offers to cut. What is drawn of them is cached here."""

    facets: IntArray
    """Facet ids, ascending."""

    def changes(self, mesh: Mesh, erasing: bool) -> IntArray:
        """Those that are not cut yet or, when erasing, those that are."""
        return np.asarray(self.facets[(positions(mesh.cut_facets, self.facets) >= 0) == erasing])

    def summary(self, mesh: Mesh, erasing: bool) -> str:
        """Such as "cut 12 edges"."""
        count = counted(len(self.changes(mesh, erasing)), facet_noun(mesh))
        return f"{'uncut' if erasing else 'cut'} {count}"

    def layers(self, mesh: Mesh, picture: Picture, erasing: bool) -> list[Layer]:
        """What would change, drawn through whatever it is buried in."""
        if (patch := self._patch(mesh, erasing)) is None:
            return []
        name, colour = ("to uncut", palette.ALARM) if erasing else ("to cut", palette.HOVER)
        if mesh.dim == 2:
            style = {"width": 4.0, "spacing": 0.0, "lift": 4.0}
            return [patch.layer(name, picture.place(patch), colour, **style)]
        # A step back keeps a handle's rim, which is drawn through too, in front of the sheet.
        solid = {"edges": palette.INK, "edge_opacity": 0.55, "through": True, "lift": -40.0}
        return [patch.layer(name, picture.place(patch), colour, **solid)]

    @derived
    def _patch(self, mesh: Mesh, erasing: bool) -> Patch | None:
        facets = self.changes(mesh, erasing)
        if not len(facets):
            return None
        if erasing:
            facets = mesh.cut_pairs[positions(mesh.cut_facets, facets)].ravel()
        return facet_patch(mesh, facets)


def with_tool_keys(picture: Picture, layers: Sequence[Layer]) -> Picture:
    """The picture, with a legend that also explains what a tool draws over it."""
    keys = (
        Key("square" if isinstance(layer, Surface) else "line", layer.paint, layer.name)
        for layer in layers
        if isinstance(layer, Lines | Surface)
        and layer.name in _EXPLAINED
        and isinstance(layer.paint, str)
    )
    return replace(picture, legend=(*picture.legend, *dict.fromkeys(keys)))


class Marking(Tool):
    """A tool that cuts facets by their geometry, which a curve does not offer."""

    def applies(self, mesh: Mesh) -> bool:
        return mesh.dim >= 2


class Proposing(Marking):
    """A tool whose facets follow from its settings. They stay lit until Enter cuts them."""

    def proposal(self, state: State) -> Proposal:
        raise NotImplementedError

    def buttons(self, state: State) -> list[Control]:
        proposal, mesh = self.proposal(state), state.mesh
        new, old = (len(proposal.changes(mesh, erasing)) for erasing in (False, True))
        cut = Button("Cut", "Cut the lit facets (Enter)", lambda s: self.accept(s, False), new > 0)
        tip = "Uncut those of these facets that are cut (Shift+Enter)"
        uncut = Button("Uncut", tip, lambda s: self.accept(s, True), old > 0)
        text = f"Yellow: {counted(new, facet_noun(mesh))} to cut."
        return [Note(text + f" {old:,} already cut." * (old > 0)), Buttons((cut, uncut))]

    def overlay(self, state: State, picture: Picture, projection: Projection) -> Sequence[Layer]:
        return self.proposal(state).layers(state.mesh, picture, False)

    def preview(self, state: State, pointer: Pointer) -> Preview:
        if not pointer.erasing:
            return Preview()
        proposal = self.proposal(state)
        text = f"Shift+Enter: {proposal.summary(state.mesh, True)}"
        return Preview(proposal.layers(state.mesh, pointer.picture, True), text, proposal)

    def accept(self, state: State, erasing: bool) -> State:
        return mark(state, self.proposal(state).facets, erase=erasing)


def commit(state: State, proposal: Proposal, erasing: bool) -> State:
    """Cut or uncut in one undo step, and be done with the draft."""
    return mark(replace(state, draft=None), proposal.facets, erase=erasing)
