"""Against a real scheduler and two workers on the loopback address."""

import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest
from distributed import Client

import queuewright as qw
from queuewright.experiments import cluster
from queuewright.experiments.session import Session
from queuewright.model.writing import save
from support.models import line, source, station
from support.processes import python
from support.relay import Relay


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def dask(folder, *words):
    command = [
        sys.executable,
        "-m",
        "dask",
        *words,
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    process = subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("cluster"), free_port()
    address = f"tcp://127.0.0.1:{port}"
    worker = ("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", str(folder))
    with ExitStack() as stack:
        stack.enter_context(dask(folder, "scheduler", "--port", str(port)))
        workers = [stack.enter_context(dask(folder, *worker)) for _ in range(2)]
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, workers


MODEL = line(source(interarrival="exponential(1)"), station(service="gamma(2, 0.4)"), length=500)


def test_the_numbers_equal_the_local_ones_and_data_files_travel(running, tmp_path, monkeypatch):
    (tmp_path / "work.csv").write_text("work\n0.2\n0.7\n1.3\n")
    model = MODEL.with_value(("blocks", "Station", "service"), "empirical(column('work.csv'))")
    monkeypatch.chdir(tmp_path)  # the workers are elsewhere, and cannot find the file
    assert dict(qw.run(model, replications=6, cluster=running[0])) == dict(
        qw.run(model, replications=6)
    )


def test_another_version_is_refused(running, monkeypatch):
    monkeypatch.setattr(cluster, "VERSION", "99")
    with pytest.raises(qw.QueuewrightError, match="this computer has 99"):
        qw.run(MODEL, cluster=running[0])


LONG = MODEL.with_value(
    ("experiments", "Long"),
    {"type": "replications", "statistics": ["Station.wait.mean"], "replications": 100_000},
)


def test_a_scheduler_that_falls_silent_is_given_up_and_what_is_finished_stays(running, monkeypatch):
    with Relay(running[0]) as relay:
        session = Session(LONG, "Long", cluster=relay.address)
        while not session.finished_trials:
            session.poll(1)
        monkeypatch.setattr(cluster, "ANSWER_SECONDS", 1)
        relay.is_silent = True
        with pytest.raises(qw.QueuewrightError, match="has stopped answering"):
            session.finish()
    assert session.record().runs > 0


def test_neither_polling_nor_cancelling_waits_for_a_silent_scheduler(running, monkeypatch):
    monkeypatch.setattr(cluster, "ANSWER_SECONDS", 3600)
    with Relay(running[0]) as relay:
        session = Session(LONG, "Long", cluster=relay.address)
        while not session.finished_trials:
            session.poll(1)
        relay.silent_from = b"ncores"  # the call that counts the workers
        while b"ncores" not in relay.dropped:
            session.poll(0.01)
        session.poll()
        session.cancel()
        patience = iter(range(600, -1, -1))
        while cluster.is_connected():
            assert next(patience)
            time.sleep(0.1)
    assert not session.is_complete and session.record().runs > 0


COMMAND = """
from queuewright.cli.main import main
from queuewright.experiments import cluster
cluster.CONNECT_SECONDS = cluster.ANSWER_SECONDS = 3
main()
"""


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (b"", "No Dask scheduler answers"),
        (b"register-client", "No Dask scheduler answers"),
        (b"ncores", "has stopped answering"),
        (b"run_function", "has stopped answering"),
        (b"broadcast", "has stopped answering"),
        (b"update-graph", "has stopped answering"),
        (b"gather", "has stopped answering"),
    ],
)
def test_a_command_ends_with_one_line_at_whichever_call_the_silence_begins(
    running, tmp_path, call, message
):
    save(MODEL, path := tmp_path / "m.qwm")
    with (
        Relay(running[0], silent_from=call) as relay,
        python(COMMAND, "run", path, "--cluster", relay.address) as process,
    ):
        out, err = process.communicate()
    assert (process.returncode, out, err.count("\n")) == (2, "", 1) and message in err, err


def test_a_worker_killed_half_way_loses_nothing(running):
    address, workers = running
    table = {"type": "replications", "statistics": ["Station.wait.mean"], "replications": 60}
    model = MODEL.with_value(("experiments", "Sure"), table).with_value(("run", "length"), 3000)
    session = Session(model, "Sure", cluster=address)
    while session.finished_trials < 2:
        session.poll(1)
    workers[0].kill()
    assert session.finished_trials < 60
    session.finish()
    local = Session(model, "Sure", workers=0)
    local.finish()
    assert session.method.outcomes == local.method.outcomes


def test_an_absent_scheduler(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with pytest.raises(qw.QueuewrightError, match="No Dask scheduler answers"):
        qw.run(MODEL, cluster=f"tcp://127.0.0.1:{free_port()}")


def test_a_model_file_cannot_name_a_cluster():
    with pytest.raises(qw.ModelError, match="run, cluster: there is no such key"):
        qw.run(MODEL.with_value(("run", "cluster"), "tcp://127.0.0.1:1"))


def test_local_runs_need_no_dask(tmp_path):
    save(MODEL, tmp_path / "m.qwm")
    script = "import sys, queuewright as q; q.run(q.load('m.qwm')); print('dask' in sys.modules)"
    assert (
        subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
        == "False\n"
    )
