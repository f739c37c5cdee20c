"""The solver's deck that travels with the mesh of a project."""

from typing import Any

import numpy as np
from scipy import sparse

from genmesh.io.project.archive import Archive, Arrays, damaged
from genmesh.mesh.deck import Changes, Deck


def deck_record(deck: Deck, arrays: Arrays) -> dict[str, Any]:
    text = np.frombuffer(deck.text, np.uint8)
    record = {"text": arrays.add("source/deck/text", text, exact=True)}
    record["anchors"] = arrays.add("source/deck/anchors", deck.anchors)
    if changes := deck.changes:
        own = {
            "kept": changes.kept,
            "parent_facets": changes.parent_facets,
            "offsets": changes.weights.indptr,
            "nodes": changes.weights.indices,
            "weights": changes.weights.data,
        }
        record |= {key: arrays.add(f"source/deck/{key}", array) for key, array in own.items()}
    return record


def stored_deck(archive: Archive, record: Any, point_count: int, facet_count: int) -> Deck | None:
    if record is None:
        return None
    text = archive.rows(record, "text", None)
    if text.dtype != np.uint8 or text.ndim != 1:
        raise damaged("the text of the deck is not bytes")
    anchors = archive.integers(record, "anchors", (None,), range(point_count))
    if record.get("kept") is None:
        return Deck(text.tobytes(), anchors)
    kept = archive.integers(record, "kept", (None,), range(-1, point_count))
    facets = archive.integers(record, "parent_facets", (facet_count,), range(-1, 2**62))
    nodes = archive.integers(record, "nodes", (None,), range(len(kept)))
    offsets = archive.integers(record, "offsets", (point_count + 1,))
    if offsets[0] != 0 or offsets[-1] != len(nodes) or (np.diff(offsets) < 0).any():
        raise damaged("the offsets of the deck do not span its nodes")
    shares = archive.reals(record, "weights", (len(nodes),))
    weights = sparse.csr_array((shares, nodes, offsets), (point_count, len(kept)))
    return Deck(text.tobytes(), anchors, Changes(kept, weights, facets))
