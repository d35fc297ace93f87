"""How a command ends while its workers are busy. Each test runs the real program in a process group of its own."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial

import psutil

from tests.support.shapes import regular


@contextmanager
def solving(tmp_path, topology, *options):
    (path := tmp_path / "network.json").write_text(json.dumps(topology.to_dict()))
    command = [sys.executable, "-m", "sparehop", "solve", path, "--summary", "--time-limit", "600", *options]
    # A shell starts background jobs with Ctrl-C ignored, and a test run that is one would pass that on.
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with psutil.Popen(command, **pipes, start_new_session=True, preexec_fn=heed_ctrl_c) as run:
        try:
            yield run
        finally:
            if run.poll() is None:
                run.kill()


def until(holds):
    deadline = time.monotonic() + 120
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_long_work_says_so_at_once_and_ctrl_c_ends_the_command_and_its_workers_without_a_traceback(tmp_path):
    with solving(tmp_path, regular(1000), "--processes", "2") as run:
        until(lambda: sum(child.cpu_times().user > 0.2 for child in run.children()) >= 2)
        os.killpg(run.pid, signal.SIGINT)
        # The workers hold these pipes too, so this returns only once they have all ended.
        output, errors = run.communicate(timeout=60)
        warning, *rest = errors.splitlines()
        assert (output, rest) == ("", ["", "Aborted!"])
        assert warning.startswith("Warning: 1,000 destinations may take up to ")
        assert "--algorithm greedy" in warning
        assert run.returncode == 130


def test_bad_input_found_by_a_worker_gets_one_message(tmp_path):
    with solving(tmp_path, regular(1000), "--processes", "2", "--algorithm", "ptas") as run:
        message = "Error: destination '0': the algorithm 'ptas' does not apply: the network is not planar"
        output, errors = run.communicate(timeout=120)
        assert (run.returncode, output, len(errors.splitlines())) == (2, "", 1)
        assert errors.startswith(message)
