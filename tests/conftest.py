import os
import subprocess
import sys

import pytest


@pytest.hookimpl(optionalhook=True)
def pytest_configure_node(node):
    """Windows on one display take the keyboard from each other, so each process gets its own."""
    if sys.platform == "linux":
        command = "Xvfb -displayfd 1 -screen 0 3200x2000x24 -noreset -nolisten tcp"
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        server = subprocess.Popen(command.split(), text=True, **streams)
        node.workerinput["display"] = f":{server.stdout.readline().strip()}"
        node.config.add_cleanup(lambda: (server.terminate(), server.communicate()))


def pytest_configure(config):
    if display := getattr(config, "workerinput", {}).get("display"):
        os.environ["DISPLAY"] = display


@pytest.fixture(autouse=True)
def viewer_home(tmp_path_factory, monkeypatch):
    """Each test, and each process that it starts, has its own settings and recovery folder."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("GENMESH_VIEWER_HOME", str(home))
    return home
