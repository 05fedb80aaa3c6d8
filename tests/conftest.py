"""Every test runs in an empty folder of its own, and can import support/."""

import pytest


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LSYS_CALIBRATION", str(tmp_path / "calibration.json"))
