import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

import condinf
from condinf._server import resident

ENDLESS = "response y ~ x + (1 | g)\nmethod conditional(se = monte_carlo, draws = 1000000)"


def slope_and_server(data: pd.DataFrame) -> tuple[float, int]:
    slope = condinf.fit("y ~ x + (1 | g)", data).coefficients.estimate[1]
    assert resident.server
    return slope, resident.server.process.pid


def test_a_dead_server_is_started_again(trial: pd.DataFrame) -> None:
    slope, server = slope_and_server(trial)
    assert slope_and_server(trial) == (slope, server)
    os.kill(server, signal.SIGKILL)
    again, other = slope_and_server(trial)
    assert again == slope and other != server


def test_an_interrupt_cancels_the_fit_and_keeps_the_server(trial: pd.DataFrame) -> None:
    before = slope_and_server(trial)
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        condinf.fit(ENDLESS, trial)
    assert slope_and_server(trial) == before


def test_a_forked_worker_gets_its_own_server_and_threads_share_one(trial: pd.DataFrame) -> None:
    slope, server = slope_and_server(trial)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        again, other = pool.apply(slope_and_server, [trial])
    assert again == slope and other != server
    with ThreadPoolExecutor(3) as threads:
        assert set(threads.map(slope_and_server, [trial] * 6)) == {(slope, server)}


def test_a_missing_or_broken_cimc_is_named(
    trial: pd.DataFrame, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.delenv("CIMC", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(condinf.CimcNotFoundError, match=r"^cimc is not on the PATH: install it[^\n]*$"):
        condinf.fit("y ~ x", trial)
    (tmp_path / "cimc").write_text("#!/bin/sh\necho broken >&2\nexit 134")
    (tmp_path / "cimc").chmod(0o755)
    with pytest.raises(condinf.CondInfError, match="status 134:\nbroken"):
        condinf.fit("y ~ x", trial)
