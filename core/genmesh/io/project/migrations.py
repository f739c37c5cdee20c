"""The versions of the project format, and how the index of each becomes that of the next."""

from collections.abc import Callable
from typing import Any

from genmesh.errors import MeshError
from genmesh.io.project.archive import damaged, entry

Index = dict[str, Any]


def _from_version_1(index: Index) -> Index:
    """Its mesh has no data. The work file of a recovery folder has no mesh at all."""
    if not isinstance(index.get("mesh"), dict):
        return index
    return {**index, "mesh": {**index["mesh"], "point_data": [], "cell_data": []}}


_MIGRATIONS: tuple[Callable[[Index], Index], ...] = (_from_version_1,)
"""Add one for anything that an earlier release would misread or lose."""

VERSION = len(_MIGRATIONS) + 1


def migrated(index: object) -> Index:
    """The index of a project of any version, as this release would have written it."""
    if not isinstance(index, dict) or index.get("format") != "genmesh":
        raise MeshError("it is not a genmesh project.")
    version = entry(index, "version", int)
    if version > VERSION:
        raise MeshError(
            f"it was saved by a newer release, in version {version} of the format, and this "
            f"release reads up to version {VERSION}. Update genmesh-viewer to open it."
        )
    if version < 1:
        raise damaged(f"there is no version {version} of the format")
    for migration in _MIGRATIONS[version - 1 :]:
        index = migration(index)
    return {**index, "version": VERSION}
