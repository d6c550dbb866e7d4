import subprocess
import sys

import pytest

from core.basics.errors import FileError
from core.files.atomic import write_whole


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_a_write_that_runs_out_of_room_leaves_the_old_file_whole(tmp_path):
    path = tmp_path / "result.csv"
    path.write_text("old")
    script = (
        "import resource, sys, pathlib; from core.files.atomic import write_whole;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)); write_whole(pathlib.Path(sys.argv[1]), bytes(5000))"
    )
    done = subprocess.run([sys.executable, "-B", "-c", script, path], capture_output=True, text=True)
    assert "result.csv was not written" in done.stderr
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_folder_in_the_way_is_reported(tmp_path):
    with pytest.raises(FileError, match="was not written"):
        write_whole(tmp_path, b"x")
