"""The process from which jobs are forked. Its standard input closes when the study ends.

It loads nothing by itself. Each job notes the modules that it had to import, and the server imports
those before it forks the next job of that kind.
"""

import gc
import json
import os
import resource
import select
import shutil
import socket
import sys
import threading
import traceback
from contextlib import suppress
from functools import cache
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from typing import NoReturn

from schrodinger_tbc.cli import process
from schrodinger_tbc.cli.main import main
from schrodinger_tbc.digest import PACKAGE, solver_digest
from schrodinger_tbc.forking.client import DECLINED, KILLED
from schrodinger_tbc.threads import THREAD_VARIABLES


def serve(listener: socket.socket, directory: Path) -> None:
    dates, is_edited = source_dates(), False
    solver_digest()  # Each job inherits it.
    while listener in select.select([listener, sys.stdin], [], [])[0]:
        connection, _ = listener.accept()
        with connection, connection.makefile("rb") as request:
            _, files, _, _ = socket.recv_fds(connection, 1, 4)
            with suppress(ValueError):  # The client was killed before it had asked.
                words, environment, limits = json.loads(request.readline())
                notes = directory / f"modules of {'-'.join(words[: 1 + (words[0] == 'stage')])}"
                # The modules here may be older than the source, and those of a user's own method
                # must never be loaded here.
                if (is_edited := is_edited or source_dates() != dates) or is_custom(words):
                    with suppress(OSError):
                        connection.send(bytes([DECLINED]))
                else:
                    load(notes)
                    if not os.fork():
                        listener.close()
                        work(connection, files, words, environment, limits, notes)
        for file in files:
            os.close(file)
        reap(os.WNOHANG)


def source_dates() -> list[int]:
    with suppress(OSError):  # An editor may be replacing a file.
        return [path.stat().st_mtime_ns for path in source_files()]
    return []


@cache
def source_files() -> list[Path]:
    return [*PACKAGE.rglob("[!.]*.py")]


def is_custom(words: list[str]) -> bool:
    return any(flag == "--task" and '"custom":' in text for flag, text in pairwise(words))


def take_on(mask: int, limits: list, niceness: int, processors: list[int]) -> None:
    os.umask(mask)
    for kind, values in limits:
        resource.setrlimit(kind, tuple(values))
    os.nice(max(niceness - os.nice(0), 0))
    os.sched_setaffinity(0, processors)


def load(notes: Path) -> None:
    if notes.exists():
        for name in notes.read_text().split():
            with suppress(Exception):  # The job that needs it will say why it fails.
                import_module(name)
        notes.unlink()
        gc.freeze()  # Or each job's collections would copy the pages that it shares.


def work(
    connection: socket.socket,
    files: list[int],
    words: list[str],
    environment: dict[str, str],
    limits: list,
    notes: Path,
) -> NoReturn:
    """With the client's streams, directory, environment and limits, for as long as it lives."""
    status, known = 1, set(sys.modules)
    try:
        for number, name in enumerate(("stdin", "stdout", "stderr")):
            os.dup2(files[number], number)
            # The old objects remember whether the server's own streams were files or terminals.
            mode = "w" if number else "r"
            setattr(sys, name, os.fdopen(number, mode, 1, errors="backslashreplace", closefd=False))
        os.fchdir(files[3])
        os.environ.clear()
        os.environ.update(environment)
        threading.Thread(target=end_with, args=[connection], daemon=True).start()
        take_on(*limits)
        process.prepare(words[0])
        status = main(words)
        with suppress(OSError), notes.open("a") as file:
            new = [
                name for name, module in list(sys.modules.items()) if module and name not in known
            ]
            file.write("".join(f"{name}\n" for name in new))
    except SystemExit as stop:
        status = stop.code if isinstance(stop.code, int) else 1
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
            connection.send(bytes([status]))
        os._exit(status)


def end_with(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.recv(1)
    os._exit(KILLED)


def reap(options: int) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass


if __name__ == "__main__":
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
    process.prepare("solve")
    with socket.socket(fileno=int(sys.argv[1])) as listening, suppress(KeyboardInterrupt):
        place = Path(listening.getsockname()).parent
        try:
            serve(listening, place)
        finally:
            shutil.rmtree(place, ignore_errors=True)
        reap(0)
    process.leave(0)
