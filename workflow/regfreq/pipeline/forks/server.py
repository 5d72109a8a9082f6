"""`python -m regfreq.pipeline.forks.server SOCKET PIPE` forks a job for each client until the pipe closes."""

import gc
import marshal
import os
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import NoReturn

from regfreq.pipeline.forks.client import ADDRESS_VARIABLE, BEGUN, is_own
from regfreq.pipeline.forks.modules import wanted_modules
from regfreq.pipeline.jobs.execution import execute
from regfreq.pipeline.places import ONE_THREAD
from regfreq.pipeline.short_lived import collect_seldom


@contextmanager
def serving(is_wanted: bool) -> Iterator[tuple[dict[str, str], Callable[[], None]]]:
    """The variables by which jobs find a new server, and a function that ends it with its jobs."""
    if not is_wanted or sys.platform != "linux":  # the libraries of macOS do not survive a fork
        yield {}, lambda: None
        return
    watched, held = os.pipe()
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind("")  # the kernel picks a name, which is no file, so a kill leaves nothing behind
        listener.listen()
        address, shared = listener.getsockname()[1:].decode(), [listener.fileno(), watched]
        command = [sys.executable, "-P", "-m", "regfreq.pipeline.forks.server", *map(str, shared)]
        nowhere = subprocess.DEVNULL
        server = subprocess.Popen(
            command,
            stdin=nowhere,
            stdout=nowhere,
            stderr=nowhere,
            env=os.environ | ONE_THREAD,
            pass_fds=shared,
        )
    os.close(watched)
    with server, os.fdopen(held, "w") as life:
        yield {ADDRESS_VARIABLE: address}, life.close


def _serve(listener: socket.socket, life: int) -> None:
    """It loads modules while no job waits. A job loads for itself whatever is still missing."""
    modules = wanted_modules()
    module = next(modules)
    jobs: set[int] = set()
    while life not in (ready := select.select([listener.fileno(), life], [], [], 0 if module else None)[0]):
        jobs -= {job for job in jobs if os.waitpid(job, os.WNOHANG)[0]}
        if not ready:
            with suppress(Exception):  # the job that needs it will say why
                import_module(module)
            module = next(modules, "")
            continue
        with listener.accept()[0] as client:
            if is_own(client):
                gc.freeze()  # or a collection in the fork would copy every page
                jobs.add(os.fork() or _work(client, listener, life))
    for job in jobs:
        os.kill(job, signal.SIGKILL)
        os.waitpid(job, 0)


def _work(client: socket.socket, listener: socket.socket, life: int) -> NoReturn:
    """In the fork, with the output, folder and environment of the client."""
    try:
        listener.close()
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        for stream, descriptor in enumerate(socket.recv_fds(client, 1, 2)[1], 1):
            os.dup2(descriptor, stream)
            os.close(descriptor)
        arguments, folder, environment = marshal.load(client.makefile("rb"))
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(environment)
        tempfile.tempdir = None
        client.sendall(BEGUN)
        threading.Thread(target=_exit_when_closed, args=[client, life], daemon=True).start()
        client.sendall(bytes([execute(*arguments)]))
    finally:
        os._exit(0)


def _exit_when_closed(client: socket.socket, life: int) -> None:
    select.select([client.fileno(), life], [], [])
    os._exit(1)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_seldom()
    _serve(socket.socket(fileno=int(sys.argv[1])), int(sys.argv[2]))
