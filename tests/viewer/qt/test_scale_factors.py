import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize("factor", ["1.5", "2"])
def test_clicking_on_a_dense_screen(factor):
    # Qt reads the factor once, so each needs a process of its own.
    tests = Path(__file__).with_name("test_clicking.py")
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", tests],
        env={**os.environ, "QT_SCALE_FACTOR": factor},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
