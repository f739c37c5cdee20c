"""No draft outlives a write that was killed."""

import subprocess
import sys

from genmesh.io.files.atomic import discard_drafts, replacing

WRITER = """
import sys
from genmesh.io.files.atomic import replacing
with replacing(sys.argv[1]):
    print(flush=True)
    sys.stdin.read()
"""


def test_a_draft_goes_once_its_writer_is_dead_and_not_before(tmp_path):
    command = [sys.executable, "-c", WRITER, tmp_path / "a.msh"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        discard_drafts(tmp_path / "a.msh")
        assert len(list(tmp_path.iterdir())) == 1
        writer.kill()
    with replacing(tmp_path / "b.msh"):
        pass
    assert [path.name for path in tmp_path.iterdir()] == ["b.msh"]
