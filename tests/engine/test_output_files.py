"""Files are written whole, by one process at a time, and a kill leaves nothing for long."""

import errno
import os
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from queuewright import file_locks, output_files
from queuewright.output_files import (
    UnwritableError,
    clear_leftovers,
    drafting,
    require_writable,
    write_whole,
)
from support.processes import ON_ANOTHER_MACHINE, WITHOUT_LOCKS, python, tell

WRITER = """
import sys
from pathlib import Path
from queuewright.output_files import drafting
with drafting(Path(sys.argv[1])) as draft:
    draft.file.write(b"theirs")
    print("writing", flush=True)
    input()
    draft.commit()
"""
COUNTER = """
import sys
from pathlib import Path
from queuewright.output_files import drafting
path = Path(sys.argv[1])
print("ready", flush=True)
input()
for _ in range(40):
    with drafting(path) as draft:
        draft.file.write(b"%d" % (int(path.read_bytes()) + 1))
        draft.commit()
"""
FOLDERS = {"local": "", "without locks": WITHOUT_LOCKS, "local locks only": ON_ANOTHER_MACHINE}
on_any_folder = pytest.mark.parametrize("folder", FOLDERS.values(), ids=FOLDERS)
needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links, pipes or modes")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "report.csv").write_bytes(b"0")
    return tmp_path / "report.csv"


def is_alone(path):
    return list(path.parent.iterdir()) == [path]


@on_any_folder
def test_writers_take_turns(path, folder):
    with ExitStack() as stack:
        writers = [stack.enter_context(python(folder + COUNTER, path)) for _ in range(4)]
        assert [one.stdout.readline() for one in writers] == ["ready\n"] * 4
        for one in writers:
            tell(one)
        assert [one.communicate()[1] for one in writers] == [""] * 4
    assert path.read_bytes() == b"160" and is_alone(path)


@on_any_folder
def test_the_draft_of_a_live_writer_is_left_alone(path, folder, monkeypatch):
    if folder == WITHOUT_LOCKS:
        monkeypatch.setattr(file_locks, "_lock", lambda _: None)
    monkeypatch.setattr(output_files, "TURN_SECONDS", 0.1)
    with python(folder + WRITER, path) as writer:
        assert writer.stdout.readline() == "writing\n"
        clear_leftovers(path.parent)
        with pytest.raises(UnwritableError, match=r"another Queuewright.* is writing it"):
            write_whole(path, b"ours")
        assert writer.communicate("\n")[1] == ""
    assert path.read_bytes() == b"theirs" and is_alone(path)


def test_what_a_kill_leaves_goes_when_any_file_is_written_there(path):
    with python(WRITER, path.with_name("film.gif")) as writer:
        assert writer.stdout.readline() == "writing\n"
    assert len(list(path.parent.iterdir())) == 3
    write_whole(path, b"ours")
    assert is_alone(path)


@on_any_folder
def test_a_kill_leaves_no_lock_stuck(path, folder, monkeypatch):
    if folder == WITHOUT_LOCKS:
        monkeypatch.setattr(file_locks, "_lock", lambda _: None)
    monkeypatch.setattr(file_locks, "SILENT_SECONDS", 0.2 if folder else 1e9)
    with python(folder + WRITER, path) as writer:
        assert writer.stdout.readline() == "writing\n"
    assert path.read_bytes() == b"0"
    write_whole(path, b"ours")
    assert path.read_bytes() == b"ours" and is_alone(path)


def test_old_leftovers_of_another_machine_go_and_other_files_stay(path):
    with python(ON_ANOTHER_MACHINE + WRITER, path) as writer:
        assert writer.stdout.readline() == "writing\n"
    for name in (".queuewright-notes.tmp", ".other.lock"):
        path.with_name(name).touch()
    for file in path.parent.iterdir():
        os.utime(file, (1e9, 1e9))
    clear_leftovers(path.parent)
    left = sorted(file.name for file in path.parent.iterdir())
    assert left == [".other.lock", ".queuewright-notes.tmp", path.name]


@needs_posix
def test_a_writer_that_wakes_after_losing_its_lock_undoes_nothing(path, monkeypatch):
    monkeypatch.setattr(file_locks, "SILENT_SECONDS", 0.1)
    with python(ON_ANOTHER_MACHINE + WRITER, path) as writer:
        assert writer.stdout.readline() == "writing\n"
        write_whole(path, b"ours")
        assert "cannot be written" in writer.communicate("\n")[1]
    assert path.read_bytes() == b"ours" and is_alone(path)


def refusing(monkeypatch, times):
    """Play Windows while another program reads the file."""
    real, refusals = Path.replace, iter(range(times))

    def replace(draft, target):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return real(draft, target)

    monkeypatch.setattr(Path, "replace", replace)


def test_a_program_that_reads_the_file_for_a_moment_is_waited_for(path, monkeypatch):
    monkeypatch.setattr(output_files, "BUSY_SECONDS", 60)
    refusing(monkeypatch, 3)
    write_whole(path, b"ours")
    assert path.read_bytes() == b"ours" and is_alone(path)


def test_a_program_that_keeps_the_file_open_is_to_be_closed(path, monkeypatch):
    monkeypatch.setattr(output_files, "BUSY_SECONDS", 0.1)
    if sys.platform != "win32":
        refusing(monkeypatch, 10**9)
    with path.open("rb"), pytest.raises(UnwritableError, match=r"report\.csv.*open\. Close it"):
        write_whole(path, b"ours")
    assert path.read_bytes() == b"0" and is_alone(path)


def test_the_check_changes_nothing(path):
    require_writable(path)
    require_writable(path.with_name("new.csv"))
    assert path.read_bytes() == b"0" and is_alone(path)


@pytest.mark.parametrize("act", [require_writable, lambda path: write_whole(path, b"ours")])
def test_each_obstacle_is_named(path, monkeypatch, act):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def reason(path):
        with pytest.raises(UnwritableError) as caught:
            act(path)
        return caught.value.reason

    (folder := path.with_name("folder.csv")).mkdir()
    assert reason(folder) == "it is a folder"
    folder.rmdir()
    assert reason(folder / "a.csv") == "its folder does not exist"
    assert reason(path.with_name("a" * 300))
    monkeypatch.setattr(os, "access", lambda *_: False)  # since root may write to anything
    assert reason(path) == "it is read-only"
    monkeypatch.setattr(os, "fsync", full)
    assert reason(path) == "No space left on device"
    assert path.read_bytes() == b"0" and is_alone(path)


def test_a_long_name_is_refused_where_the_system_only_calls_it_missing(path, monkeypatch):
    real, long = Path.stat, path.with_name("a" * 256)

    def stat(file, **options):
        return real(path.with_name("missing") if file.name == long.name else file, **options)

    monkeypatch.setattr(Path, "stat", stat)
    with pytest.raises(UnwritableError, match="its name is too long"):
        require_writable(long)


@needs_posix
def test_a_link_and_the_mode_stay_and_a_pipe_is_refused(path):
    path.chmod(0o640)
    (link := path.with_name("link.csv")).symlink_to(path)
    write_whole(link, b"ours")
    assert link.is_symlink() and (path.read_bytes(), path.stat().st_mode & 0o777) == (
        b"ours",
        0o640,
    )
    os.mkfifo(pipe := path.with_name("pipe.csv"))
    with pytest.raises(UnwritableError, match="not an ordinary file"):
        write_whole(pipe, b"ours")


@needs_posix
@pytest.mark.parametrize("kind", ["link", "pipe"])
def test_a_strangers_link_or_pipe_in_place_of_the_lock_is_not_followed(path, kind):
    (diary := path.with_name("diary")).write_text("Dear diary")
    with drafting(path) as draft:
        pass
    if kind == "link":
        draft.lock.path.symlink_to("diary")
    else:
        os.mkfifo(draft.lock.path)
    write_whole(path, b"ours")
    assert diary.read_text() == "Dear diary" and len(list(path.parent.iterdir())) == 2


def test_the_scratch_folder_of_a_killed_process_goes_and_that_of_a_live_one_stays(
    tmp_path, monkeypatch
):
    script = "from queuewright.output_files import *; print(scratch_folder(), flush=True); input()"
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with python(script) as live:
        folder = Path(live.stdout.readline().strip())
        with python(script) as killed:
            killed.stdout.readline()
        assert len(list(tmp_path.iterdir())) == 2
        with python(script) as later:
            later.communicate("\n")
        assert list(tmp_path.iterdir()) == [folder]
