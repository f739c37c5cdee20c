"""Figures and GIFs, read back by other programs."""

from dataclasses import replace
from io import BytesIO
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageSequence

from genmesh import MeshError
from genmesh_viewer.app.figures.files import still
from genmesh_viewer.app.figures.gif import loop, record
from genmesh_viewer.app.gallery import showcase
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.cli.main import main
from genmesh_viewer.render.figure import Figure

SMALL = 160, 200


def image(state, **choices):
    return Image.open(
        BytesIO(still(state, VIEWS["fracture"], Figure("png", (400, 300), **choices)))
    )


def test_transparent_image_on_white_is_the_white_image():
    state = showcase("screens")
    clear = image(state, transparent=True)
    assert clear.getpixel((399, 150))[3] == 0 and clear.getpixel((200, 150))[3] == 255
    laid = Image.alpha_composite(Image.new("RGBA", clear.size, "white"), clear).convert("RGB")
    assert np.abs(np.asarray(laid, int) - np.asarray(image(state))).max() <= 4


def test_presentation_mode_has_more_ink_in_the_type_and_in_the_lines():
    state = showcase("star")
    plain, bold = (
        np.asarray(image(replace(state, settings={"presenting": on})).convert("L")) < 140
        for on in (False, True)
    )
    for rows in (slice(0, 60), slice(100, 200)):
        assert bold[rows].sum() > 1.3 * plain[rows].sum()


def test_render_follows_the_suffix(tmp_path, capsys):
    for name in ("a.svg", "a.pdf"):
        assert (
            main(["render", "example:cut-disk", "--view", "modes", "-o", str(tmp_path / name)]) == 0
        )
    tags = {node.tag.split("}")[1] for node in ElementTree.parse(tmp_path / "a.svg").iter()}
    assert "path" in tags and "image" not in tags
    assert "u / peak" in (tmp_path / "a.svg").read_text("utf-8")
    pdf = (tmp_path / "a.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and b"/Subtype /Image" not in pdf
    assert main(["render", "example:cube", "-o", str(tmp_path / "a.pdf")]) == 2
    assert "flat mesh" in capsys.readouterr().err
    assert (tmp_path / "a.pdf").read_bytes() == pdf


@pytest.mark.parametrize(
    ("name", "view", "motion"),
    [
        ("star", "modes", "animation"),
        ("star", "fracture", "gap"),
        ("ring-0", "fracture", "turntable"),
    ],
)
def test_gif_moves_and_has_no_jump_where_it_loops(name, view, motion):
    state = VIEWS[view].completed(showcase(name))
    gif = Image.open(BytesIO(record(state, VIEWS[view], Figure("gif", SMALL, motion=motion))))
    frames = np.array([np.asarray(f.convert("RGB"), int) for f in ImageSequence.Iterator(gif)])
    steps = np.abs(frames - np.roll(frames, -1, axis=0)).mean(axis=(1, 2, 3))
    assert gif.info["loop"] == 0 and len(frames) >= 30
    assert steps[-1] <= 1.1 * steps[:-1].max()
    assert (frames[:, 100, 0] == 255).all()


def test_a_wave_is_recorded_whole_and_a_flat_mesh_has_no_turntable():
    view = VIEWS["fields"]
    state = view.completed(replace(showcase("star"), settings={"fields.subject": "wave"}))
    film, at = (
        state.results["fields"].value,
        loop(state, view, Figure("gif", SMALL, 1, False, "animation"))[1],
    )
    assert [film.frame_at(at(phase).time) for phase in (0, 0.9999)] == [0, len(film.frames) - 1]
    with pytest.raises(MeshError, match="no turntable"):
        record(state, VIEWS["fracture"], Figure("gif", SMALL, motion="turntable"))
