"""Files as people save them, and files that are broken."""

import gzip
import re

import meshio
import numpy as np
import pytest

import genmesh
from genmesh.io.files import access
from mesh_files import SQUARES, saved, summary
from meshes import grid

RESAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without mark": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: text.encode("latin-1"),
    "no final newline": lambda text: text.rstrip().encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("name", SQUARES)
def test_each_format_holds_the_square(tmp_path, name):
    mesh = genmesh.read(saved(tmp_path, name, SQUARES[name]))
    assert summary(mesh)[:2] == (
        [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]],
        [[0, 1, 2], [0, 2, 3]],
    )
    if name not in ("a.off", "a.ply", "a.stl", "a.typ2"):
        assert len(mesh.cut("fêlure" if "fêlure" in SQUARES[name] else 7).subfacets(0)) == 6


@pytest.mark.parametrize("name", SQUARES)
def test_the_way_of_saving_does_not_matter(tmp_path, name):
    clean = summary(genmesh.read(saved(tmp_path, name, SQUARES[name])))
    for way, resave in RESAVED.items():
        path = saved(tmp_path, f"mön maillage {name.upper()}", resave(SQUARES[name]))
        assert summary(genmesh.read(path)) == clean, way


@pytest.mark.parametrize("name", sorted(SQUARES.keys() - {"a.typ2"}))
def test_content_outweighs_the_suffix(tmp_path, name):
    for wrong in ("a.txt", "a.msh"):
        assert len(genmesh.read(saved(tmp_path, wrong, SQUARES[name]))) == 2


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("old.msh", "20 1 0 0", "20 nan 0 0", "line 11: node 20 has a coordinate that is not"),
        ("old.msh", "20 1 0 0", "20 1,5 0 0", "line 11: '1,5' is not a number"),
        ("old.msh", "20 1 0 0", "10 1 0 0", "node 10 is defined twice"),
        ("old.msh", "30 40\n", "30 41\n", "line 19: element 6 uses node 41, which does not"),
        ("old.msh", "$Nodes\n4", "$Nodes\n4000000000000", "line 9: .* a count is wrong"),
        ("old.msh", "$EndElements", "", r"line 15: the section \$Elements has no end"),
        ("new.msh", "4.1", "3.0", "Gmsh format 3.0 is not supported"),
        ("new.msh", "3 1 3 4", "3 1 3 4.5", "line 31: 4.5 stands where a whole number belongs"),
        ("a.inp", "2, 1, 3, 4", "2, 1, 3", "line 11: an element of type CPS3 needs"),
        ("a.inp", "2, 1, 3, 4", "2, 1, 3, 9", "line 11: element 2 uses node 9"),
        ("a.inp", "*End Part", "", r"line 3: \*PART has no end"),
        ("a.vtk", "1 1 0 0", "1 x 0 0", "line 6: 'x' is not a number"),
        ("a.vtk", "3 0 2 3", "3 0 2 -1", "point -1, which does not exist"),
        ("a.vtu", "1 1 0 0", "1 x 0 0", "line 5: 'x' is not a number"),
        ("a.vtu", "</Cells>", "", "line 13: the XML is cut short or broken"),
        ("a.mesh", "1 3 4 0", "1 3 0 0", "line 14: element 2 uses node 0"),
        ("a.mesh", "Triangles\n2\n1 2 3 0\n1 3 4 0\nEnd\n", "", "it has no End"),
        ("a.bdf", "10.-1", "ten", "line 4: 'TEN' is not a number"),
        ("a.bdf", "1,3,4", "1,3,5", "line 9: element 2 uses node 5"),
        ("a.su2", "NELEM= 2", "NELEM= 3", "line 3: NELEM announces 3 rows, but 2 follow"),
        ("a.obj", "f -4", "f -5", "line 7: element 2 uses node -5"),
        ("a.off", "4 2 0", "4 3 0", "line 8: 3 faces are announced"),
        ("a.stl", "vertex 1 0 0", "vertex inf 0 0", "line 5: a coordinate is not a finite"),
        ("a.ply", "3 0 2 3", "4 0 2 3", "line 15: this face does not have the numbers"),
        ("a.typ2", "3 1 3 4", "3 1 3 5", "line 10: element 2 uses node 5"),
    ],
)
def test_a_message_names_the_file_the_line_and_the_cause(tmp_path, name, old, new, message):
    assert old in SQUARES[name]
    with pytest.raises(genmesh.MeshError, match=f"{re.escape(name)}'.*{message}"):
        genmesh.read(saved(tmp_path, name, SQUARES[name].replace(old, new)))


def test_a_guessed_code_page_is_reported(tmp_path):
    for encoding, notes in ("utf-8", 0), ("latin-1", 1):
        mesh = genmesh.read(saved(tmp_path, "a.msh", SQUARES["old.msh"].encode(encoding)))
        assert sum("Windows-1252" in note for note in mesh.source.notes) == notes


def test_what_is_no_mesh_file_is_refused(tmp_path):
    for path, cause in {
        tmp_path: "it is a folder",
        tmp_path / "gone.msh": "there is no such file",
        saved(tmp_path, "a.node", " \n"): "the file is empty",
        saved(tmp_path, "a.txt", "Dear reader"): "none of the known formats",
    }.items():
        with pytest.raises(genmesh.MeshError, match=cause):
            genmesh.read(path)


def test_the_size_limit_holds_for_unpacked_content(tmp_path, monkeypatch):
    monkeypatch.setattr(access, "SIZE_LIMIT", 10_000)
    with pytest.raises(genmesh.MeshError, match="larger than the limit"):
        genmesh.read(saved(tmp_path, "a.msh.gz", gzip.compress(b" " * 20_000)))


@pytest.mark.parametrize("name", SQUARES)
def test_progress_rises_and_any_report_can_cancel(tmp_path, name):
    path, fractions = saved(tmp_path, name, SQUARES[name]), []
    genmesh.read(path, progress=lambda fraction, _: fractions.append(fraction))
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)
    for stop in range(len(fractions)):
        calls = iter(range(stop))
        with pytest.raises(StopIteration):
            genmesh.read(path, progress=lambda *_, calls=calls: next(calls))


def damaged(data, random):
    place = random.integers(len(data))
    match random.integers(4):
        case 0:
            return data[:place]
        case 1:
            return data[:place] + random.bytes(1) + data[place + 1 :]
        case 2:
            return data[:place] + data[place + random.integers(1, 12) :]
    number = random.choice(list(re.finditer(rb"\d+", data)))
    wrong = random.choice([b"-1", b"0", b"7", b"2.5", b"nan", b"1e308", b"9" * 12, b"9" * 30])
    return data[: number.start()] + wrong + data[number.end() :]


def check_damage(path, tries=80):
    """Every damaged copy gives a message that names the file, or a sound mesh."""
    data, random, refused = path.read_bytes(), np.random.default_rng(0), 0
    for _ in range(tries):
        path.write_bytes(damaged(data, random))
        try:
            mesh = genmesh.read(path)
        except genmesh.MeshError as error:
            assert path.name in str(error)
            refused += 1
        else:
            mesh.validate()
            assert np.isfinite(mesh.points).all()
    assert refused


@pytest.mark.parametrize("name", SQUARES)
def test_damaged_text(tmp_path, name):
    check_damage(saved(tmp_path, name, SQUARES[name]))


BINARY = {"a.msh": "gmsh", "b.msh": "gmsh22", "a.vtk": "vtk", "a.vtu": "vtu", "a.ply": "ply"}
BINARY |= {"a.stl": "stl", "a.meshb": "medit", "a.node": "tetgen"}


def write_binary(folder, name):
    shape = "tetra" if name == "a.node" else "triangle"
    block, options = grid(shape, 2), {"binary": True} if name == "a.stl" else {}
    cells = {shape: block.cells.table.astype(np.int32)}
    meshio.write(folder / name, meshio.Mesh(block.points, cells), BINARY[name], **options)
    return folder / name


@pytest.mark.parametrize("name", BINARY)
def test_damaged_files_from_meshio(tmp_path, name):
    path = write_binary(tmp_path, name)
    assert len(genmesh.read(path)) in (8, 48)
    check_damage(path.with_suffix(".ele") if name == "a.node" else path)


@pytest.mark.parametrize(
    "name", ["old.msh", "new.msh", "a.vtu", "a.xdmf", "a.mesh", "a.su2", "a.ply", "a.stl"]
)
def test_a_file_cut_short_is_never_read_in_part(tmp_path, name):
    text = SQUARES[name].rstrip()
    stop = text.index("NMARK") - 1 if name == "a.su2" else len(text.removesuffix("End"))
    for end in range(0, stop - 2, 3):
        with pytest.raises(genmesh.MeshError):
            genmesh.read(saved(tmp_path, name, text[:end]))
