import os
import stat
import sys

import pytest

from fluesheet import InputError
from fluesheet.files import write_atomically

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="has other names, modes and devices")


@posix_only
def test_the_longest_name_can_be_written(tmp_path):
    path = tmp_path / ("x" * 250 + ".toml")
    write_atomically(path, "new")
    assert {one: one.read_text() for one in tmp_path.iterdir()} == {path: "new"}


@pytest.mark.parametrize("name", ["x" * 300, "x" * 300 + "/case.toml", "missing/case.toml", "a\0", "."], ids=range(5))
def test_what_cannot_be_written_is_named_and_leaves_nothing(tmp_path, name):
    with pytest.raises(InputError, match=r"cannot write|name of a file"):
        write_atomically(tmp_path / name, "new")
    assert not list(tmp_path.iterdir())


@posix_only
def test_a_private_file_stays_private(tmp_path):
    (tmp_path / "case.toml").touch(0o600)
    write_atomically(tmp_path / "case.toml", "new")
    assert stat.S_IMODE((tmp_path / "case.toml").stat().st_mode) == 0o600


@posix_only
def test_a_pipe_is_not_replaced_by_a_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="not a file"):
        write_atomically(tmp_path / "pipe", "new")
    assert (tmp_path / "pipe").is_fifo()
