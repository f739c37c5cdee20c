"""What a deck says of a linear elastic problem, on the mesh as it is now."""

import re
from dataclasses import dataclass, field

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.io.formats.abaqus.cards import Card, real, squeezed
from genmesh.io.formats.abaqus.descent import Descent, UnfitDeckError
from genmesh.io.formats.abaqus.node_cards import conditions
from genmesh.io.formats.abaqus.scope import Scope
from genmesh.mesh.mesh import Mesh

_MODELS = {"CPE": "plane-strain", "CPS": "plane-stress", "C3D": "solid"}
_LAWS = {"ELASTIC": slice(0, 2), "DENSITY": slice(2, 3)}
# These change no linear static solution.
_IDLE = """
    HEADING PREPRINT PARAMETER NODE ELEMENT NSET ELSET SURFACE STATIC ENDSTEP OUTPUT NODEOUTPUT
    ELEMENTOUTPUT NODEPRINT ELPRINT NODEFILE ELFILE SECTIONPRINT RESTART CONTROLS AMPLITUDE
    CONDUCTIVITY SPECIFICHEAT MATERIAL ELASTIC DENSITY
"""


@dataclass(eq=False)
class ElasticSetup:
    """The model data and the first step. Points and split facets are those of the mesh."""

    model: str
    """Either "plane-strain", "plane-stress" or "solid"; empty for other types, or for a mixture."""
    young: FloatArray
    poisson: FloatArray
    density: FloatArray
    """One of each for every cell, or NaN."""
    thickness: FloatArray
    held: FloatArray
    """The displacement of every copy of each point, or NaN where it is free, shape (points, 3)."""
    forces: FloatArray
    """To be shared among the copies of each point, shape (points, 3). They act on the thickness."""
    pressures: FloatArray
    """One for each split facet. It pushes into the cell."""
    tractions: FloatArray
    """Force for each area, shape (split facets, 3)."""
    body_forces: FloatArray
    """Force for each volume, shape (cells, 3)."""
    not_understood: list[str] = field(default_factory=list)
    """The keywords, types and labels that would change the solution but are left out."""


def elastic_setup(mesh: Mesh) -> ElasticSetup | None:
    """None if the mesh has no deck, or no longer descends from it."""
    try:
        return _Reading(Descent(mesh)).setup if mesh.source.deck else None
    except UnfitDeckError:
        return None


class _Reading:
    def __init__(self, descent: Descent) -> None:
        self.descent, self.model, mesh = descent, descent.model, descent.mesh
        types = {table.type for _, table in self.model.tables}
        known = {name for name in types if re.match(r"(CPE|CPS|C3D)\d", name)}
        models = {_MODELS[name[:3]] for name in known}
        cells, points, facets = len(mesh), len(mesh.points), len(mesh.uncut_twin)
        self.setup = setup = ElasticSetup(
            min(models) if len(models) == 1 else "",
            young=np.full(cells, np.nan),
            poisson=np.full(cells, np.nan),
            density=np.full(cells, np.nan),
            thickness=np.ones(cells),
            held=np.full((points, 3), np.nan),
            forces=np.zeros((points, 3)),
            pressures=np.zeros(facets),
            tractions=np.zeros((facets, 3)),
            body_forces=np.zeros((cells, 3)),
        )
        self.skip = setup.not_understood.append
        for name in sorted(types - known if len(models) < 2 else types):
            self.skip(f"elements of type {name}")
        self.materials = self._materials()
        self.held = np.full((len(descent.old.points), 3), np.nan)
        for scope in self.model.scopes:
            self._read(scope)
        self._hold()
        setup.not_understood = list(dict.fromkeys(setup.not_understood))

    def _materials(self) -> dict[str, list[float]]:
        """Young's modulus, Poisson's ratio and the density, by name."""
        materials, own = {}, [np.nan] * 3
        for card in self.model.cards:
            rows = [_numbers(words) for _, words in card.entries()] if card.keyword in _LAWS else []
            if card.keyword == "MATERIAL":
                own = materials[squeezed(card.options.get("NAME", ""))] = [np.nan] * 3
            elif rows and (len(rows) > 1 or card.choice("TYPE", "ISO") not in ("ISO", "ISOTROPIC")):
                self.skip(f"{card.title} that is not isotropic and constant")
            elif rows:
                place = _LAWS[card.keyword]
                own[place] = [*rows[0], 0.0][: place.stop - place.start]
        return materials

    def _read(self, scope: Scope) -> None:
        steps = 0
        for card in scope.cards:
            steps += card.keyword == "STEP"
            if steps > 1:
                self.skip("the steps after the first")
                break
            if card.keyword == "SOLIDSECTION":
                self._section(scope, card)
            elif card.keyword in ("BOUNDARY", "CLOAD", "DLOAD", "DSLOAD"):
                for option in sorted(card.options.keys() - {"OP", ""}):
                    self.skip(f"{card.title}, {option}")
                for _, words in card.entries():
                    self._condition(scope, card, words)
            elif card.keyword == "STEP":
                if card.choice("NLGEOM", "NO") != "NO":
                    self.skip("*STEP, NLGEOM")
            elif card.keyword not in _IDLE.split():
                self.skip(card.title)

    def _cells(self, elements: IntArray) -> IntArray:
        return np.flatnonzero(np.isin(self.descent.parents, self.model.element_cells[elements]))

    def _section(self, scope: Scope, card: Card) -> None:
        setup = self.setup
        cells = self._cells(self.model.members(scope, card, "ELSET", card.options.get("ELSET", "")))
        values = self.materials.get(card.choice("MATERIAL"), [np.nan] * 3)
        setup.young[cells], setup.poisson[cells], setup.density[cells] = values
        for _, words in card.entries() if self.descent.mesh.dim == 2 else ():
            setup.thickness[cells] = real(words[0]) or 1.0

    def _condition(self, scope: Scope, card: Card, words: list[str]) -> None:
        model, numbers = self.model, _numbers([*words[1:], "0", "0"])
        if card.keyword == "BOUNDARY":
            nodes = model.members(scope, card, "NSET", words[0])
            for key, values in conditions(card, words):
                if (dof := real(key.rpartition(",")[2])) in (1, 2, 3) and len(nodes):
                    self.held[nodes, int(dof or 0) - 1] = [*values, 0.0][0]
                elif dof not in (4, 5, 6):
                    self.skip(f"*BOUNDARY, {', '.join(words)}")
        elif card.keyword == "CLOAD":
            points = self.descent.heirs[model.members(scope, card, "NSET", words[0])]
            if (
                numbers[0] in (1, 2, 3)
                and np.isfinite(numbers[1])
                and len(points)
                and points.min() >= 0
            ):
                np.add.at(self.setup.forces[:, int(numbers[0]) - 1], points, numbers[1])
            else:
                self.skip(f"*CLOAD, {', '.join(words)}")
        else:
            self._distributed(scope, card, words[0], squeezed("".join(words[1:2])), words[2:])

    def _distributed(
        self, scope: Scope, card: Card, name: str, label: str, rest: list[str]
    ) -> None:
        setup, model = self.setup, self.model
        size, *along = _numbers([*rest, "0", "0", "0", "0"])[:4]
        vector = size * np.array(along) / (np.linalg.norm(along) or np.nan)
        if card.keyword == "DSLOAD" or label == "P":
            facets, elements = self._surface(name), model.cell_elements[:0]
        else:
            elements = model.members(scope, card, "ELSET", name)
            facets = self.descent.facets_on(elements, model.sides_meant(elements, label))[0]
        if re.fullmatch(r"P\d?", label) and len(facets) and np.isfinite(size):
            setup.pressures[facets] += size
        elif re.fullmatch(r"TRVEC\d?", label) and len(facets) and np.isfinite(vector).all():
            setup.tractions[facets] += vector
        elif label in ("BX", "BY", "BZ") and len(elements) and np.isfinite(size):
            setup.body_forces[self._cells(elements), "XYZ".index(label[1])] += size
        else:
            cells = self._cells(elements) if name else np.arange(len(setup.density))
            weights = setup.density[cells, None] * vector
            if label == "GRAV" and len(cells) and np.isfinite(weights).all():
                setup.body_forces[cells] += weights
            else:
                self.skip(f"{card.title}, {label}")

    def _surface(self, name: str) -> IntArray:
        """Its split facets, on both sides where it is cut, as in the deck that is written."""
        model, mesh, found = self.model, self.descent.mesh, [self.model.cell_elements[:0]]
        for scope in model.scopes:
            for card in (card for card in scope.cards if card.keyword == "SURFACE"):
                own = card.option("NAME").upper()
                if name.upper() in (own, f"{scope.name.upper()}.{own}"):
                    for _, words in card.entries():
                        elements = model.members(scope, card, "ELSET", words[0])
                        sides = model.sides_meant(elements, squeezed("".join(words[1:2])))
                        found.append(self.descent.facets_on(elements, sides)[0])
        facets = np.concatenate(found)
        return np.union1d(facets, mesh.uncut_twin[facets[mesh.is_cut(facets)]])

    def _hold(self) -> None:
        descent = self.descent
        for axis, values in enumerate(self.held.T):
            nodes = np.flatnonzero(np.isfinite(values) & (descent.heirs >= 0))
            gained = descent.gained(nodes)
            nodes_left = nodes[~descent.gone[nodes]] if len(gained) else nodes
            self.setup.held[descent.heirs[nodes_left], axis] = values[nodes_left]
            self.setup.held[gained, axis] = (
                descent.changes.weights[gained][:, nodes] @ values[nodes]
            )


def _numbers(words: list[str]) -> list[float]:
    return [np.nan if (value := real(word)) is None else value for word in words]
