"""Small decks, and CalculiX to run them."""

import os
import re
import shutil
import subprocess
import warnings

import numpy as np
import pytest

import genmesh
from mesh_files import saved

MATERIAL = "*MATERIAL, NAME=M\n*ELASTIC\n1000., 0.25\n"
SOLID = f"{MATERIAL}*SOLID SECTION, ELSET=EALL, MATERIAL=M\n"
SHELL = f"{MATERIAL}*SHELL SECTION, ELSET=EALL, MATERIAL=M\n0.1\n"


def lines(rows):
    return "".join(", ".join(map(str, row)) + "\n" for row in rows)


def strip(kind):
    """Four by two unit squares or cubes. Node 1 + x + 5y + 15z is at (x, y, z)."""
    solid = "3D" in kind
    places = [(x, y, z) for z in range(1 + solid) for y in range(3) for x in range(5)]
    corners = [0, 1, 6, 5, 15, 16, 21, 20][: 8 if solid else 4]
    firsts = [1, 2, 3, 4, 6, 7, 8, 9]
    return (
        "** A strip\n*NODE, NSET=NALL\n"
        + lines((n, *place) for n, place in enumerate(places, 1))
        + f"*ELEMENT, TYPE={kind}, ELSET=EALL\n"
        + lines((e, *np.add(first, corners)) for e, first in enumerate(firsts, 1))
        + f"*NSET, NSET=LEFT, GENERATE\n1, {len(places)}, 5\n"
        + f"*NSET, NSET=RIGHT, GENERATE\n5, {len(places)}, 5\n"
    )


def step(text, printed="NALL"):
    totals = "*NODE PRINT, NSET=RIGHT, TOTALS=ONLY\nRF\n"
    return f"*STEP\n*STATIC\n{text}*NODE PRINT, NSET={printed}\nU\n{totals}*END STEP\n"


def read(folder, text):
    return genmesh.read(saved(folder, "in.inp", text))


def notched(mesh, to=2):
    """Cut along y = 1 from x = 0."""
    rows = mesh.cells.facet_vertices(np.arange(len(mesh.uncut_twin)))
    x, y, _ = mesh.points.T
    return mesh.cut(rows[((y == 1) & (x <= to))[rows].all(axis=1)])


def written(folder, mesh, **options):
    """The text of the export, and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        genmesh.write(folder / "job.inp", mesh, **options)
    return (folder / "job.inp").read_text(), " ".join(str(own.message) for own in caught)


def solved(folder, text):
    """The position and the displacement of each printed node, and the last total force."""
    if not shutil.which("ccx"):
        pytest.skip("CalculiX is not installed")
    path = saved(folder, "job.inp", text)
    env = {**os.environ, "OMP_NUM_THREADS": "1"}
    done = subprocess.run(["ccx", "job"], cwd=folder, env=env, capture_output=True, check=True)
    assert b"*ERROR" not in done.stdout, done.stdout.decode()
    printed = (folder / "job.dat").read_text()
    rows = np.array(re.findall(r"(?m)^ +(\d+) +(\S+E\S+) +(\S+) +(\S+) *$", printed), float)
    totals = re.findall(r"total force.*\s+(\S+) +(\S+) +(\S+)", printed)
    mesh = genmesh.read(path)
    index = {number: row for row, number in enumerate(mesh.source.point_numbers.tolist())}
    points = mesh.points[[index[number] for number in rows[:, 0]]]
    return points, rows[:, 1:], np.array(totals[-1] if totals else [], float)
