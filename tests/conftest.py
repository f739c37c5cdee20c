import pytest


@pytest.fixture(autouse=True)
def viewer_home(tmp_path_factory, monkeypatch):
    """Each test, and each process that it starts, has its own settings and recovery folder."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("GENMESH_VIEWER_HOME", str(home))
    return home
