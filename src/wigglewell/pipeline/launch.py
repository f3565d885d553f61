"""Stands in for the interpreter: hands one of our scripts to the warm process, and anything else to Python.

Run as `python -I -S launch.py SOCKET ARGUMENT...`. It imports as little as it can.
"""

import marshal
import os
import socket
import sys

OURS = b"wigglewell.pipeline.job"


def is_ours(arguments: list[str]) -> bool:
    """The warm process has loaded its libraries for one thread."""
    if len(arguments) != 1 or not arguments[0].endswith(".py") or os.environ.get("OMP_NUM_THREADS") != "1":
        return False
    with open(arguments[0], "rb") as script:  # noqa: PTH123
        return OURS in script.read()


def main(address: str, *arguments: str) -> int:
    connection = socket.socket(socket.AF_UNIX)
    if not is_ours(list(arguments)) or connection.connect_ex(address):
        os.execv(sys.executable, [sys.executable, *arguments])
    try:
        socket.send_fds(connection, [b"."], [1, 2])
        connection.sendall(marshal.dumps((arguments[0], os.getcwd(), dict(os.environ))))  # noqa: PTH109
        status = connection.recv(1)
    except (ConnectionError, KeyboardInterrupt):
        status = b""
    if not status:
        print("The job was stopped before its end, by a signal or for lack of memory.", file=sys.stderr)
    return status[0] if status else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
