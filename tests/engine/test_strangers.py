"""A stranger's model reads only ordinary files, writes none, and has nothing unpickled."""

import ast
import io
import os
import pickle
import socket
from contextlib import suppress
from pathlib import Path

import pytest

import queuewright as qw
from queuewright import ordinary_files
from queuewright.experiments.reports.page import as_html
from queuewright.experiments.results_file import keep_records, load_records
from queuewright.experiments.storage import Record, fingerprint
from queuewright.model.checks import check
from queuewright.model.paths import moved
from queuewright_studio.canvas.board.pictures import read_picture
from support.models import errors, line, source, station

needs_posix = pytest.mark.skipif(os.name != "posix", reason="makes pipes and links")
SHARES = [r"\\made-up\s\a", "//made-up/s/a", r"/\made-up/s/a", r"\/made-up/s/a", "///made-up/a"]
SHARES += [r"\\?\UNC\made-up\s\a", r"\\.\pipe\made-up", r"\??\UNC\made-up\a", "/net/made-up/a"]
SHARES += [r"\\made-up@SSL\DavWWWRoot\a", "file:///made-up", "smb://made-up/a", "HTTP:/made-up"]
DEVICES = ["NUL", "con", "COM1", "lpt¹", "data/aux.csv", "C:PRN", "nul .txt", "CONIN$", "com1:"]
SYSTEM = ["/proc/made-up", "/sys/made-up", "/dev/made-up", "/./proc/x", "../" * 40 + "sys/x"]


def naming(folder, file):
    """A model that names the file in a draw, in a fit and as observed values."""
    fits = {"service": {"file": file, "expression": "exponential(1)"}}
    tables = source(interarrival=1), station(service="exponential(1)", fits=fits)
    observed = {"type": "validation", "statistic": "Station.wait.mean", "observed": {"file": file}}
    data = {**line(*tables, length=5).data, "experiments": {"Real": observed}}
    return qw.Model(data, folder / "model.qwm")


def refusals(folder, file):
    """What each reader says of the file."""
    model = naming(folder, file)
    drawing = model.with_value(("blocks", "Source", "interarrival"), f"trace(column('{file}'))")
    with pytest.raises(qw.QueuewrightError) as observed:
        qw.experiment(model, "Real")
    with pytest.raises(qw.DataError) as picture:
        read_picture(folder, file)
    fingerprint(drawing, "Real")
    moved(drawing, folder / "other" / "model.qwm")
    return [errors(drawing), str(observed.value), str(picture.value), as_html(model, [])]


@pytest.fixture
def untouched(monkeypatch):
    """Stands between the product and any made-up place, and fails the test if one is tried."""

    def guarded(real):
        def call(path, *rest, **options):
            text = str(path).replace("\\", "/")
            if "made-up" in text or text.startswith(("/proc/", "/sys/")):
                pytest.fail(f"{path} was touched")
            return real(path, *rest, **options)

        return call

    for module, name in [(io, "open"), *((os, name) for name in ("open", "stat", "lstat"))]:
        monkeypatch.setattr(module, name, guarded(getattr(module, name)))
    monkeypatch.setattr(os, "readlink", guarded(os.readlink))


@pytest.mark.parametrize("name", SHARES + DEVICES + (SYSTEM if os.name == "posix" else []))
def test_shares_and_devices_are_refused_by_name_alone(tmp_path, untouched, name):
    reason = "not a file on this computer" if name in SHARES else "not an ordinary file"
    with pytest.raises(qw.DataError, match=reason):
        ordinary_files.read(name, 100, tmp_path)


@pytest.mark.parametrize("name", ["//made-up/s/a.png", "/??/UNC/made-up/a.png", "nul.png"])
def test_every_reader_refuses_by_name(tmp_path, untouched, name):
    reason = "not an ordinary file" if name == "nul.png" else "not a file on this computer"
    assert [reason in said for said in refusals(tmp_path, name)] == [True] * 4


@needs_posix
@pytest.mark.parametrize("name", ["pipe", "to-pipe", "to-system/a", "to-share/a", "circle"])
def test_every_reader_refuses_pipes_and_links_to_such_things(tmp_path, untouched, name):
    os.mkfifo(tmp_path / "pipe")
    links = {"to-pipe": "pipe", "to-system": "/proc/made-up", "to-share": "//made-up/s"}
    for link, target in (links | {"circle": "circle"}).items():
        (tmp_path / link).symlink_to(target)
    reasons = {"circle": "in a circle", "to-share/a": "not a file on this computer"}
    reason = reasons.get(name, "not an ordinary file")
    assert [reason in said for said in refusals(tmp_path, name)] == [True] * 4


def test_an_address_is_not_called(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        said = refusals(tmp_path, f"http://127.0.0.1:{server.getsockname()[1]}/a.png")
        assert all("not a file on this computer" in text for text in said)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@needs_posix
@pytest.mark.parametrize("name", ["link/console.csv", "link/../proc/console.csv", r"link\null.csv"])
def test_ordinary_files_are_read_through_links(tmp_path, name):
    (tmp_path / "a/proc").mkdir(parents=True)
    (tmp_path / "link").symlink_to("a/proc")
    for file in ("console.csv", "null.csv"):
        (tmp_path / "a/proc" / file).write_bytes(b"1")
    assert ordinary_files.read(name, 100, tmp_path) == b"1"


@needs_posix
def test_results_are_neither_read_from_a_pipe_nor_written_through_a_link(tmp_path):
    record = Record("Runs", {}, [], "", True, 1, 1, "1", "2020-01-01T09:00")
    os.mkfifo(tmp_path / "piped.results.json")
    with pytest.raises(qw.QueuewrightError, match="not an ordinary file"):
        load_records(tmp_path / "piped.qwm")
    (tmp_path / "diary").write_text("Dear diary")
    (tmp_path / "linked.results.json").symlink_to("diary")
    for name in ("piped.qwm", "linked.qwm"):
        keep_records(tmp_path / name, qw.Model(), [])
        with pytest.raises(qw.QueuewrightError, match="not an ordinary file"):
            keep_records(tmp_path / name, qw.Model(), [record])
    assert (tmp_path / "diary").read_text() == "Dear diary"


class Marker:
    """Makes a folder if it is ever unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
@pytest.mark.parametrize("name", ["model.qwm", "model.results.json", "a.pkl", "a.npy", "a.xlsx"])
def test_a_pickle_is_not_unpickled_whatever_it_is_called(tmp_path, name, protocol):
    content = pickle.dumps(Marker(tmp_path / "mark"), protocol)
    (tmp_path / name).write_bytes(content)
    model = naming(tmp_path, name)
    for read in (
        lambda: qw.load(tmp_path / name),
        lambda: qw.fit(tmp_path / name),
        lambda: load_records(model.path),
        lambda: read_picture(tmp_path, name),
        lambda: check(model.with_value(("variables", "x"), f"column('{name}')")),
    ):
        with suppress(qw.QueuewrightError):
            read()
    assert list(tmp_path.iterdir()) == [tmp_path / name]
    pickle.loads(content)
    assert (tmp_path / "mark").exists()


def test_the_modules_that_unpickle_read_no_file_and_none_evaluates_text():
    root = Path(__file__).parents[2]
    unpickling = set()
    for path in [*root.glob("engine/**/*.py"), *root.glob("studio/**/*.py")]:
        text = path.read_text(encoding="utf-8")
        if not any(word in text for word in ("pickle", "marshal", "shelve", "eval(", "exec(")):
            continue
        nodes = list(ast.walk(ast.parse(text)))
        calls = {ast.unparse(node.func) for node in nodes if isinstance(node, ast.Call)}
        assert not calls & {"eval", "exec", "marshal.loads", "shelve.open", "pickle.load"}, path
        assert "allow_pickle" not in text and "from pickle" not in text, path
        if "pickle.loads" in text or "Unpickler" in text:
            unpickling.add(path.name)
            last_words = {call.rpartition(".")[2] for call in calls}
            assert not last_words & {"open", "read", "read_bytes", "read_text"}, path
    # Each takes only what the same program has pickled in memory.
    assert unpickling <= {"checkpoint.py", "retuning.py", "simulation.py", "workers.py"}
