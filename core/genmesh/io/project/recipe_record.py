"""The recipe of a project. What its steps mean is the application's affair."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from genmesh.fracture.named import Fracture
from genmesh.io.project.archive import Archive, Arrays, entry
from genmesh.mesh.mesh import Mesh

Record = Mapping[str, Any]
"""A step's `kind` and its other fields, each a JSON value or an array."""


@dataclass(frozen=True, eq=False)
class StoredRecipe:
    source: Mesh
    fractures: tuple[Fracture, ...]
    """Those of the source when the first step was taken."""
    steps: Sequence[Record]


def step_record(step: Record, arrays: Arrays, folder: str) -> dict[str, Any]:
    keys = [key for key, value in step.items() if isinstance(value, np.ndarray)]
    members = {k: arrays.add(f"{folder}/{i}", step[k], exact=True) for i, k in enumerate(keys)}
    plain = {key: value for key, value in step.items() if key not in members}
    return {**plain, "arrays": members} if members else plain


def stored_step(archive: Archive, record: Any) -> Record:
    members = entry(record, "arrays", dict, {})
    plain = {key: value for key, value in record.items() if key != "arrays"}
    return plain | {key: archive.rows(members, key, None) for key in members}
