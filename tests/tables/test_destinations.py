"""A folder is tried before any work is done for it."""

import io
import os
import tempfile
from types import SimpleNamespace

import pytest

from popmod.errors import JobError
from popmod.tables.destinations import check_folder


def test_a_folder_that_windows_denies_is_tried_once(tmp_path, monkeypatch):
    """There, os.access says yes to any folder, and making a file is what fails."""
    tried = []

    def deny(path, *_, opener=None, **__):
        if opener:
            return opener(path, 0)
        tried.append(path)
        raise PermissionError(13, "Access is denied")

    with monkeypatch.context() as windows:
        windows.setattr(tempfile, "_os", SimpleNamespace(**vars(os) | {"name": "nt", "open": deny}))
        windows.setattr(tempfile, "TMP_MAX", 50)  # 2,147,483,647 on Windows
        windows.setattr(io, "open", deny)
        with pytest.raises(JobError, match="a folder that you may write to"):
            check_folder(tmp_path / "results")
    assert len(tried) == 1


def test_trying_a_folder_leaves_nothing(tmp_path):
    check_folder(tmp_path / "new" / "results")
    assert list(tmp_path.iterdir()) == []
