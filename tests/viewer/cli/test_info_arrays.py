import json

import numpy as np

import genmesh
from genmesh_viewer.cli.main import main


def test_info_lists_the_arrays(tmp_path, capsys):
    data = {"point_data": {"stress": np.ones((3, 2, 2))}, "cell_data": {"zone": [7]}}
    mesh = genmesh.Mesh.from_cells(np.eye(3), {"triangle": [[0, 1, 2]]}, **data)
    genmesh.write(path := str(tmp_path / "a.genmesh"), mesh)
    assert main(["info", path, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["arrays"] == [
        {"name": "stress", "on": "points", "type": "real", "components": 4},
        {"name": "zone", "on": "cells", "type": "integer", "components": 1},
    ]
    assert main(["info", path]) == 0
    assert "arrays\n  stress  4 reals for each point\n" in capsys.readouterr().out
