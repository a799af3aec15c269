"""How a model names its files: in a drive's root, on a share, and when it is moved."""

import re
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

import queuewright as qw
from queuewright import ordinary_files
from queuewright.model.paths import moved, way_to
from support.models import errors, line, source


@pytest.mark.parametrize(
    ("file", "folder", "name"),
    [
        (r"E:\times.csv", "E:\\", "times.csv"),
        (r"E:\data\times.csv", "e:\\", "data/times.csv"),
        (r"C:\Work\data\times.csv", r"c:\work\models", "../data/times.csv"),
        (r"C:\Data\times.csv", r"C:\Work", "C:/Data/times.csv"),
        (r"D:\Work\times.csv", r"C:\Work", "D:/Work/times.csv"),
        (r"\\made-up\s\times.csv", r"\\made-up\s", "times.csv"),
        (r"\\made-up\s\data\times.csv", r"\\made-up\s\models", "../data/times.csv"),
        (r"\\made-up\t\times.csv", r"\\made-up\s", "//made-up/t/times.csv"),
        (r"C:\Work\nul.png", r"C:\Work\new", "../nul.png"),
        ("/times.csv", "/", "times.csv"),
        ("/srv/times.csv", "/home/ann", "/srv/times.csv"),
    ],
)
def test_a_name_is_relative_where_the_two_would_move_together(file, folder, name):
    kind = PurePosixPath if file.startswith("/") else PureWindowsPath
    assert way_to(kind(file), kind(folder)) == name


@pytest.mark.parametrize("name", ["nul.png", "pictures/COM1.png", "//made-up/s/a.png", "a\0.png"])
def test_a_name_that_is_refused_stays_as_it_is_when_the_model_moves(tmp_path, name):
    board = {"Plan": {"type": "picture", "file": name}, "Map": {"type": "picture", "file": "a.png"}}
    model = moved(qw.Model({"board": board}, tmp_path / "a.qwm"), tmp_path / "new" / "a.qwm")
    assert [item["file"] for item in model.data["board"].values()] == [name, "../a.png"]


@pytest.mark.parametrize(
    ("path", "is_share"),
    [
        (r"\\made-up\s\a.csv", True),
        (r"\\?\UNC\made-up\s\a.csv", True),
        ("/net/made-up/s/a.csv", True),
        (r"\\.\pipe\a", False),
        (r"\\made-up\pipe\a", False),
        (r"\\?\C:\a.csv", False),
        (r"C:\net\a\b.csv", False),
    ],
)
def test_shares_are_told_from_devices(path, is_share):
    assert ordinary_files.is_on_a_share(PureWindowsPath(path)) is is_share


@pytest.fixture
def share(tmp_path, monkeypatch):
    """A local folder, spelt as a share."""
    (tmp_path / "models").mkdir()
    for file in ("times.csv", "models/times.csv"):
        (tmp_path / file).write_text("minutes\n1\n2\n6\n")
    if not tmp_path.drive:
        return Path(f"/{tmp_path}")  # POSIX systems take two slashes as one
    # Windows has no such spelling, so the guard is made to take the long form of a drive for one.
    for name in ("_REMOTE", "_SHARE"):
        monkeypatch.setattr(ordinary_files, name, re.compile("//"))
    return Path(f"\\\\?\\{tmp_path}")


def naming(file, path):
    model = line(source(interarrival=1), variables={"x": f"sum(column('{file}'))"}, length=1)
    return qw.Model(model.data, path)


@pytest.mark.parametrize("name", ["times.csv", "../times.csv", "{}/models/times.csv"])
def test_a_model_on_a_share_reads_its_data(share, name):
    model = naming(name.format(share.as_posix()), share / "models" / "shop.qwm")
    assert qw.run(model, replications=1)["x.last"].estimate == 9


def test_a_share_that_the_user_names_is_read(share):
    assert ordinary_files.read(share / "times.csv", 100).split() == [b"minutes", b"1", b"2", b"6"]


def test_a_model_may_not_name_a_share_outside_its_folder(share, tmp_path):
    name = (share / "times.csv").as_posix()
    for path in (share / "models" / "shop.qwm", tmp_path / "shop.qwm", None):
        assert "network or device path" in errors(naming(name, path))


def test_a_model_that_is_saved_beside_its_data_on_a_share_finds_it(share):
    model = moved(naming((share / "times.csv").as_posix(), None), share / "shop.qwm")
    assert model.data["variables"]["x"] == 'sum(column("times.csv"))'
