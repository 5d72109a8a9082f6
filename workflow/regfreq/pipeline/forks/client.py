"""The job that Snakemake started hands its work to the server. It imports little, to start quickly."""

import marshal
import os
import signal
import socket
import sys
from contextlib import suppress

ADDRESS_VARIABLE = "REGFREQ_FORKS"
BEGUN = b"!"


def forked(arguments: list[str]) -> int | None:
    """The job's exit status, or None if no server took it. If this process dies, so does the fork."""
    if ADDRESS_VARIABLE not in os.environ:
        return None
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect("\0" + os.environ[ADDRESS_VARIABLE])
            if not is_own(server):
                return None
            socket.send_fds(server, [BEGUN], [1, 2])
            server.sendall(marshal.dumps((arguments, os.getcwd(), dict(os.environ))))  # noqa: PTH109
            if server.recv(1) != BEGUN:
                return None
        except OSError:
            return None
        with suppress(OSError, IndexError):
            return server.recv(1)[0]
    return 128 + signal.SIGKILL  # it ended without a word


def is_own(peer: socket.socket) -> bool:
    """A socket without a file is open to every user of the machine."""
    credentials = peer.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)  # process, user and group
    return int.from_bytes(credentials[4:8], sys.byteorder) == os.geteuid()
