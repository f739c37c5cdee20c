"""The shell scripts, in a copy of the project whose pip, apt and commands only take notes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="set-up differs on other systems")


class Checkout:
    def __init__(self, root):
        self.root = root
        shutil.copytree(Path(__file__).parents[1] / "scripts", root / "scripts")
        for name in ("pyproject.toml", "constraints.txt", "scripts/system-packages.txt"):
            (root / name).write_text("")
        (root / ".venv/bin").mkdir(parents=True)
        for name in ("python", "genmesh", "genmesh-viewer", "apt-get", "sudo", "xvfb-run"):
            self.stub(name)

    def stub(self, name, then="true"):
        path = self.root / ".venv/bin" / name
        path.write_text(f'#!/bin/sh\necho "{name} $*" >>"$NOTES"\n{then}\n')
        path.chmod(0o755)

    def run(self, script, *arguments, status=0, **variables):
        """The commands that a script called, one a line."""
        notes = self.root / "notes"
        notes.write_text("")
        path = f"{self.root / '.venv/bin'}:{os.environ['PATH']}"
        done = subprocess.run(
            [self.root / "scripts" / script, *arguments],
            cwd=self.root,
            env={"PATH": path, "NOTES": str(notes), **variables},
            capture_output=True,
            text=True,
        )
        self.said = done.stdout + done.stderr
        assert done.returncode == status, self.said
        return notes.read_text()


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path / "with a space")


@pytest.mark.parametrize("name", ["pyproject.toml", "constraints.txt"])
def test_set_up_runs_again_only_when_a_pin_changes(checkout, name):
    assert "--editable .\n" in checkout.run("setup")
    (checkout.root / name).touch()
    assert checkout.run("setup") == ""
    (checkout.root / name).write_text("changed")
    assert "--editable .\n" in checkout.run("setup")


def test_test_tools_come_only_with_the_tests(checkout):
    assert "[dev]" not in checkout.run("run", DISPLAY=":0")
    calls = checkout.run("test", "-k", "disk")
    assert "--editable .[dev]" in calls
    assert calls.endswith("pytest -k disk\n")
    assert checkout.run("run", "dam.msh", DISPLAY=":0") == "genmesh-viewer dam.msh\n"


def test_failed_set_up_keeps_the_venv_and_is_tried_again(checkout):
    checkout.stub("python", '[ "$1" = -c ]')
    checkout.run("run", status=1)
    assert "could not be installed" in checkout.said
    assert "pip install" in checkout.run("run", status=1)


def test_only_missing_system_packages_are_installed_or_else_named(checkout):
    (checkout.root / "scripts/system-packages.txt").write_text(
        "run command sh dash\nrun library libabsent.so.1 libabsent1\ndev command absent tool\n"
    )
    for name in ("apt-get", "sudo"):
        checkout.stub(name, "false")
    checkout.run("setup")
    assert "libabsent.so.1 (on Debian and Ubuntu: libabsent1)" in checkout.said
    for name in ("apt-get", "sudo"):
        checkout.stub(name)
    calls = checkout.run("setup")
    assert calls.endswith("--no-install-recommends libabsent1\n")
    assert calls.startswith("apt-get" if os.getuid() == 0 else "sudo")
    assert checkout.run("setup") == ""


def test_with_no_display_the_job_runs_on_the_command_line(checkout):
    checkout.run("setup")
    assert checkout.run("run").splitlines() == [
        "genmesh info example:network",
        "genmesh modes example:network --count 6",
        "genmesh render example:network --view fracture -o network.png",
    ]
    assert "no display" in checkout.said


def test_picture_does_not_replace_a_file(checkout):
    (checkout.root / "dam.png").touch()
    calls = checkout.run("run", "--fracture", "fault", "meshes/dam.msh")
    assert calls.endswith("render --fracture fault meshes/dam.msh --view fracture -o dam-2.png\n")
