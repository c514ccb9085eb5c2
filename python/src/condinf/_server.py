"""The one `cimc serve` of this Python process."""

import atexit
import contextlib
import io
import os
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Mapping
from typing import IO, Any, cast

import pandas as pd

from ._diagnostics import CimcNotFoundError, CondInfError
from ._protocol import Reply, decode, encode

SECONDS_TO_CANCEL = 1.0


def cimc_path() -> str:
    """The program that the environment variable CIMC names, or else the one on the PATH."""
    named = os.environ.get("CIMC")
    path = shutil.which(os.path.expanduser(named or "cimc"))
    if path is None:
        cause = f"CIMC names `{named}`, which is not a program" if named else "cimc is not on the PATH"
        raise CimcNotFoundError(f"{cause}: install it with CondInf's ./install.sh, or set CIMC to its path")
    return path


class Server:
    def __init__(self, program: str) -> None:
        self.program = program
        self.log = tempfile.TemporaryFile()
        # In a session of its own, a terminal's Ctrl-C reaches it only through us.
        self.process = subprocess.Popen(
            [program, "serve", "--parent", str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.log,
            start_new_session=True,
        )
        self.input = cast(IO[bytes], self.process.stdin)
        self.output = cast(io.BufferedReader, self.process.stdout)

    def attempt(self, message: list[memoryview]) -> Reply | None:
        """None if the server has ended."""
        is_waiting = False
        try:
            self.send(message)
            is_waiting = True
            self.output.peek(1)
            is_waiting = False
            return decode(self.output)
        except (EOFError, BrokenPipeError):
            return None
        except BaseException:
            # After an interrupt, a server that stops at once keeps its fits. Any other is replaced.
            if is_waiting:
                self.cancel()
            else:
                self.stop()
            raise

    def send(self, message: list[memoryview]) -> None:
        for part in message:
            self.input.write(part)
        self.input.flush()

    def cancel(self) -> None:
        timer = threading.Timer(SECONDS_TO_CANCEL, self.process.kill)
        timer.start()
        try:
            self.send(encode({"ask": "cancel"}, {}))
            decode(self.output)
        except BaseException:
            self.stop()
        finally:
            timer.cancel()

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for stream in (self.input, self.output, self.log):
            with contextlib.suppress(OSError):
                stream.close()

    def last_words(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(2)
        self.log.seek(0)
        said = self.log.read().decode(errors="replace").strip()
        hint = "\n  help: this cimc is older than the package: install a newer one"
        return (
            f"cimc ended with status {self.process.returncode}:\n{said}{hint if self.process.returncode == 2 else ''}"
        )


class Resident:
    """Starts the server when it is needed, and again if it has died. Threads take turns."""

    def __init__(self) -> None:
        self.server: Server | None = None
        self.lock = threading.Lock()
        self.inherited: list[Server | None] = []

    def exchange(
        self, fields: Mapping[str, Any], tables: Mapping[str, pd.DataFrame] | None = None, document: bytes = b""
    ) -> Reply:
        message = encode(fields, tables or {}, document)
        program = cimc_path()
        with self.lock:
            if self.server and self.server.program == program and self.server.process.poll() is None:
                if reply := self.server.attempt(message):
                    return reply
            self.stop()
            self.server = Server(program)
            if reply := self.server.attempt(message):
                return reply
            words = self.server.last_words()
            self.stop()
            raise CondInfError(words)

    def stop(self) -> None:
        server, self.server = self.server, None
        if server:
            server.stop()

    def after_fork(self) -> None:
        # The parent's server is kept from the garbage collector, which would flush into its pipe.
        self.inherited.append(self.server)
        self.server = None
        self.lock = threading.Lock()


resident = Resident()
atexit.register(resident.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=resident.after_fork)
