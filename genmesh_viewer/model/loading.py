"""From what the user names, a file or an example, to a document."""

from collections.abc import Sequence
from pathlib import Path

import genmesh
from genmesh.counts import located_groups
from genmesh.examples import EXAMPLES
from genmesh.groups import facet_groups
from genmesh.mesh import interior_facets
from genmesh.progress import Progress, silent
from genmesh.wording import counted
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.options import FIRST_VIEW, GAP, SECOND_VIEW, SPLIT
from genmesh_viewer.model.state import Job, State, Task

EXAMPLE_PREFIX = "example:"
OPENING_EXAMPLE = "example:network"

_CARRIED_OVER = (GAP.key, FIRST_VIEW.key, SECOND_VIEW.key, SPLIT.key)
"""The settings that are about the window, not about one mesh."""


def load(
    name: str, groups: Sequence[str] = (), all_groups: bool = False, progress: Progress = silent
) -> tuple[Document, list[str]]:
    """The document of a file or an `example:NAME` with some groups cut, and warnings about it."""
    if name.startswith(EXAMPLE_PREFIX):
        name = name.removeprefix(EXAMPLE_PREFIX)
        document = Document.of(genmesh.example(name), EXAMPLES[name].title)
    else:
        document = Document.of(genmesh.read(name, progress=progress), Path(name).name)
    base = document.base
    warnings = list(base.source.notes)
    for group in groups:
        facets = interior_facets(base, group)
        if not len(facets):
            warnings.append(f"Group '{group}' has no interior facet, so it cuts nothing.")
        document = document.with_group(facet_groups(base.groups, group, base.dim)[0].name, facets)
    if all_groups:
        for located in located_groups(base):
            if located.strays:
                warnings.append(
                    f"Group '{located.group.name}': left out "
                    f"{counted(located.strays, 'element')} matching no facet of the mesh."
                )
            document = document.with_group(located.group.name, located.interior)
        if not len(document.mesh.cut_facets):
            warnings.append("No group has an interior facet, so nothing is cut.")
    return document, warnings


def opening(name: str, groups: Sequence[str] = (), all_groups: bool = False) -> Task:
    """The task that replaces the state by a file or an example, if that can be read."""

    def finish(state: State, loaded: tuple[Document, list[str]]) -> State:
        document, warnings = loaded
        kept = {key: value for key, value in state.settings.items() if key in _CARRIED_OVER}
        return State(document, kept, notice=" ".join(warnings))

    return Task(Job(f"Opening {Path(name).name}", load, (name, tuple(groups), all_groups)), finish)
