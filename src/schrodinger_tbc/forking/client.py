"""The side of Snakemake and of its jobs. It imports next to nothing."""

import json
import os
import socket
import sys

ADDRESS, OFF = "TBC_FORK_SERVER", "TBC_NO_FORK"
"""The variables that hold the server's socket, and that turn it off."""
KILLED, DECLINED = 137, 255
"""The second is the server's answer if the job is to run by itself."""


def may_fork() -> bool:
    """Other systems' libraries bear no fork."""
    return sys.platform == "linux" and not os.environ.get(OFF)


def start_server() -> None:
    """For the commands that this process starts from now on. It ends when this process does."""
    import atexit
    import subprocess
    import tempfile
    from pathlib import Path

    if not may_fork():
        return
    directory = tempfile.TemporaryDirectory(prefix="tbc-")
    try:
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(address := str(Path(directory.name, "socket")))
            listener.listen(socket.SOMAXCONN)
            module, number = "schrodinger_tbc.forking.server", listener.fileno()
            command = [sys.executable, "-P", "-m", module, str(number)]
            server = subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[number])
    except OSError:
        return directory.cleanup()
    os.environ[ADDRESS] = address
    atexit.register(directory.cleanup)
    atexit.register(server.communicate)


def limits() -> list:
    """Return this process's umask, resource limits, niceness and processors."""
    import resource

    os.umask(mask := os.umask(0))
    kinds = [kind for name, kind in vars(resource).items() if name.startswith("RLIMIT_")]
    own = [(kind, resource.getrlimit(kind)) for kind in kinds]
    return [mask, own, os.nice(0), sorted(os.sched_getaffinity(0))]


def forked(words: list[str]) -> int | None:
    """The exit status of a command that the server has run, or None if it was not asked to.

    The server's libraries have one thread, so a job that has more runs by itself.
    """
    if ADDRESS not in os.environ or os.environ.get("OMP_NUM_THREADS") != "1":
        return None
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[ADDRESS])
            socket.send_fds(connection, [b"\0"], [0, 1, 2, os.open(".", os.O_RDONLY)])
            connection.sendall(json.dumps([words, dict(os.environ), limits()]).encode() + b"\n")
        except OSError:
            return None
        try:
            return None if (status := connection.recv(1)[0]) == DECLINED else status
        except (IndexError, OSError, KeyboardInterrupt):
            print("tbc: error: the job's process was killed", file=sys.stderr)
            return KILLED
