"""Naming a process so that another, perhaps on another node, can tell whether it has ended."""

import os
import re
import socket
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import Any

Process = dict[str, Any]

_DISKS = {"btrfs", "ext2", "ext3", "ext4", "f2fs", "overlay", "tmpfs", "xfs", "zfs"}
# The mount option with which every client sees a lock: nfs(5), and Lustre's manual.
_SHARING = {"nfs": "local_lock=none", "nfs4": "local_lock=none", "lustre": "flock"}
_SLURM_ENDED = {"CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}


def this_process(locked: Path | None) -> Process:
    """`locked` is the file on which it holds a lock, if the file system gave it one."""
    kernel = _text("/proc/sys/kernel/random/boot_id")
    process = {"pid": os.getpid(), "started": _started(os.getpid()), "user": os.getuid()}
    process |= {"host": socket.gethostname(), "machine": _text("/etc/machine-id"), "kernel": kernel}
    process["pids"] = f"{kernel} {os.readlink('/proc/self/ns/pid')}" if kernel else process["host"]  # noqa: PTH115
    process["reach"] = locked and (_reach(locked) or f"node {kernel or process['host']}")
    if "SLURMD_NODENAME" in os.environ:  # the shell of salloc has a job's id too, but outlives the job
        process |= {"cluster": os.getenv("SLURM_CLUSTER_NAME"), "job": os.getenv("SLURM_JOB_ID")}
    return process


def described(process: Process) -> str:
    job = f", Slurm job {process['job']}" if process.get("job") else ""
    return f"process {process['pid']} on {process['host']}{job}" if process else "it gave no name"


def is_visible(other: Process, own: Process) -> bool:
    return other.get("pids") == own["pids"]


def has_ended(other: Process, own: Process) -> bool:
    """Only if that is certain. Any lock of `own` is one that `other` would keep from it, were it in reach."""
    outlocked = bool(own["reach"]) and other.get("reach") == own["reach"]
    if is_visible(other, own):
        return not _is_running(other["pid"], other["started"]) or (outlocked and not other["started"])
    same_machine = own["machine"] and all(other.get(key) == own[key] for key in ("host", "machine"))
    return outlocked or bool(same_machine and other["kernel"] != own["kernel"]) or _slurm_job_ended(other)


def _is_running(pid: int, started: str) -> bool:
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    except PermissionError:
        return _started(pid) in ("", started)  # /proc may hide the processes of other users
    return _started(pid) == started


def _started(pid: int) -> str:
    """It tells a process from a later one with its number: field 22 of proc_pid_stat(5)."""
    fields = _text(f"/proc/{pid}/stat").rpartition(")")[2].split()
    return "" if not fields else "ended" if fields[0] in "ZX" else fields[19]


def _reach(path: Path) -> str:
    """The kind of file system, if all who mount it in this way see each other's locks."""
    kind, options, depth = "", "", 0
    for line in _text("/proc/self/mounts").splitlines():
        _, escaped, *rest = line.split(" ")
        point = Path(re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), escaped))
        if path.resolve().is_relative_to(point) and len(point.parts) >= depth:
            kind, options, depth = rest[0], rest[1], len(point.parts)
    return "disk" if kind in _DISKS else kind if _SHARING.get(kind) in options.split(",") else ""


def _slurm_job_ended(process: Process) -> bool:
    if not process.get("job") or process["user"] != os.getuid():  # Slurm may hide the jobs of others
        return False
    with suppress(OSError, subprocess.SubprocessError):
        if ["ClusterName", "=", process["cluster"]] in _asked("scontrol", "show", "config"):
            jobs = _asked("squeue", "--me", "--all", "--noheader", "--states=all", "--format=%A %T")
            return all(job[-1] in _SLURM_ENDED for job in jobs if job[:1] == [process["job"]])
    return False


def _asked(*command: str) -> list[list[str]]:
    filters = ("SQUEUE_", "SLURM_CLUSTERS")
    plain = {name: value for name, value in os.environ.items() if not name.startswith(filters)}
    answer = subprocess.run(command, env=plain, capture_output=True, text=True, check=True, timeout=60)
    return [line.split() for line in answer.stdout.splitlines()]


def _text(name: str) -> str:
    try:
        return Path(name).read_text(errors="replace").strip()
    except OSError:
        return ""
