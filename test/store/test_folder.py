import os
import tempfile

import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.store.folder import claim, default_folder, is_temporary, temporary_folder


def test_a_part_has_one_holder_at_a_time(tmp_path):
    with (
        claim(tmp_path, "station"),
        claim(tmp_path, "driver of ../r1"),
        pytest.raises(InputError, match="another station is running on this state"),
    ):
        claim(tmp_path, "station")
    claim(tmp_path, "station").close()


def test_a_file_is_no_state_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="it is no folder"):
        claim(tmp_path / "file", "station")


def test_the_default_follows_xdg(tmp_path):
    assert default_folder({"XDG_STATE_HOME": str(tmp_path)}) == tmp_path / "rmfs_ros"
    assert default_folder({}).parts[-3:] == (".local", "state", "rmfs_ros")


def test_a_temporary_folder_goes_with_its_run_or_else_with_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with temporary_folder() as killed, temporary_folder() as running, claim(running, "station"):
        claim(killed, "station").close()
        for folder in (killed, running):
            os.utime(folder, (0, 0))
        with temporary_folder() as new:
            assert set(tmp_path.iterdir()) == {running, new}
    assert is_temporary(new) and not list(tmp_path.iterdir())
