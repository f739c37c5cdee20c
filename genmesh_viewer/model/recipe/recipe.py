"""How a document's mesh is made from its source."""

from __future__ import annotations

from dataclasses import dataclass, replace

from genmesh import Mesh
from genmesh_viewer.model.recipe.marks import Fractures, Mark, Removal, marks_between
from genmesh_viewer.model.recipe.patch import Patch
from genmesh_viewer.model.recipe.step import Step

Line = Step | Mark | Removal


@dataclass(frozen=True, eq=False)
class Recipe:
    """It is empty until a step changes the mesh, and then starts with that step."""

    first: Fractures = ()
    """The fractures of the source when the first step was taken."""
    lines: tuple[Line, ...] = ()
    last: Fractures = ()
    """The fractures that the lines leave. What has been marked since is not yet among them."""
    before: tuple[Patch, Fractures] | None = None
    """The way back to what the last step started from, unless a project has just been opened."""

    @property
    def steps(self) -> tuple[Step, ...]:
        """The lines that change the mesh."""
        return tuple(line for line in self.lines if isinstance(line, Step))

    def up_to(self, base: Mesh, fractures: Fractures) -> Recipe:
        """With the marks that lead on to some fractures of its resulting mesh."""
        if not self.lines:
            return Recipe(fractures, (), fractures)
        lines = (*self.lines, *marks_between(base, self.last, fractures))
        return replace(self, lines=lines, last=fractures)
