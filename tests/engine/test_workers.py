import os
import signal
import subprocess
import sys
import time
from multiprocessing import active_children
from pathlib import Path

import pytest

from queuewright.workers import Pool, WorkerError
from support.worker_tasks import act


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def pool_of(tasks, workers):
    pool = Pool(act, workers)
    for task in tasks:
        pool.add(task)
    return pool


def finish(pool):
    done = {}
    with pool:
        while not pool.done:
            done |= {one.task: one for one in pool.poll(None)}
    return done


@pytest.mark.parametrize("workers", [0, 2])
def test_results_and_errors_come_with_their_tasks(workers):
    tasks = [("give", 5), ("raise", "no"), ("give", 7)]
    first, second, third = map(finish(pool_of(tasks, workers)).get, tasks)
    assert (first.result(), third.result(), third.task) == (5, 7, ("give", 7))
    with pytest.raises(ValueError, match="no"):
        second.result()
    assert not active_children()


def test_a_dead_workers_task_is_tried_once_more_and_nothing_else_is_lost(tmp_path):
    mark = str(tmp_path / "mark")
    tasks = [("die once", mark), ("die", 0), ("give", 1), ("give", 2)]
    pool = pool_of(tasks, 2)
    done = list(map(finish(pool).get, tasks))
    assert [done[index].result() for index in (0, 2, 3)] == [mark, 1, 2]
    with pytest.raises(WorkerError, match="exit code 4"):
        done[1].result()
    assert len(pool.deaths) == 3


def test_cancel_keeps_what_is_finished_and_workers_have_one_thread(tmp_path, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    mark = tmp_path / "mark"
    pool = pool_of([("setting", "OPENBLAS_NUM_THREADS"), ("hang", str(mark)), ("give", 1)], 1)
    done = []
    until(lambda: done.extend(pool.poll()) or mark.exists())
    assert [one.result() for one in done + pool.cancel()] == ["1"]
    assert pool.done
    assert not active_children()
    assert os.environ["OPENBLAS_NUM_THREADS"] == "8"


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGINT"])
def test_no_worker_outlives_its_parent(tmp_path, ending):
    mark = tmp_path / "mark"
    script = (
        f"import signal, sys; sys.path[:0] = {sys.path!r}\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from queuewright.workers import Pool\n"
        "from support.worker_tasks import act\n"
        "with Pool(act, 1) as pool:\n"
        f"    pool.add(('hold the lock', {str(mark)!r}))\n"
        "    while not pool.done: pool.poll(None)"
    )

    def is_gone():
        try:
            return Path(f"/proc/{mark.read_text()}/stat").read_text().split(") ")[1][0] == "Z"
        except OSError:
            return True

    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.DEVNULL) as parent:
        until(lambda: mark.exists() and mark.read_text())
        assert not is_gone()
        parent.send_signal(getattr(signal, ending))
    until(is_gone)


def test_a_program_that_forgets_its_pool_still_ends():
    script = (
        "from queuewright.workers import Pool\n"
        "pool = Pool(abs, 1)\n"
        "pool.add(-1)\n"
        "while not pool.done: pool.poll(None)"
    )
    assert subprocess.run([sys.executable, "-c", script], timeout=120, check=False).returncode == 0
