import json

import numpy as np
import pytest

from genmesh_viewer.cli.main import main


def test_each_problem_has_its_own_default_conditions(capsys):
    def values(*flags):
        assert main(["modes", "example:cut-disk", "--count", "4", "--json", *flags]) == 0
        return np.array(json.loads(capsys.readouterr().out)["eigenvalues"])

    # In the plane, the curl of a mode is a Laplace mode with the opposite conditions.
    laplace, maxwell = values(), values("--problem", "maxwell")
    assert laplace[0] == 0 and maxwell[1:3] == pytest.approx(laplace[2:], rel=0.02)
    held = values("--boundary", "dirichlet", "--on-fracture", "dirichlet")
    natural = values("--problem", "maxwell", "--boundary", "neumann", "--on-fracture", "neumann")
    assert natural[1:] == pytest.approx(held[1:], rel=0.05)
