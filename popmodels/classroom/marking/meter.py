"""Measure, from outside, what a kernel and its children use."""

import contextlib
import time
from pathlib import Path

import psutil

from .launchers import KernelProcess
from .results import Limits
from .workspace import folder_bytes

# However busy the machine, a cell is charged at least this share of the time on the clock.
_LEAST_SHARE = 0.2


class Meter:
    """Counts a cell's seconds, leaving out those it spent waiting for a free processor."""

    def __init__(self, process: KernelProcess, folder: Path, limits: Limits) -> None:
        self._process, self._folder, self._limits = process, folder, limits
        self._own = process.members()
        self._resting_memory = max(map(_memory, self._own), default=0)
        self.start_cell()

    def start_cell(self) -> None:
        self._started = self._read_at = time.monotonic()
        self._charged = 0.0
        self._worked: float | None = None

    @property
    def seconds(self) -> float:
        now = time.monotonic()
        return max(self._charged, (now - self._started) * _LEAST_SHARE)

    @property
    def since_reading(self) -> float:
        return time.monotonic() - self._read_at

    def memory_mb(self, members: list[psutil.Process] | None = None) -> float:
        """Memory beyond that of a kernel at rest, which forked children share."""
        sizes = map(_memory, self._process.members() if members is None else members)
        return sum(max(0, size - self._resting_memory) for size in sizes) / 2**20

    def read(self) -> str | None:
        """Bring the time up to date, and say which other limit has been passed, if any."""
        limits, members = self._limits, self._process.members()
        if len(members) > len(self._own) + limits.processes:
            return f"started more than {limits.processes} processes"
        self._charge(members)
        if self.memory_mb(members) > limits.memory_mb:
            return f"used more than {limits.memory_mb} MB of memory"
        if folder_bytes(self._folder) + sum(map(_deleted_bytes, members)) > limits.disk_mb * 2**20:
            return f"wrote too many files, or more than {limits.disk_mb} MB"
        return None

    def _charge(self, members: list[psutil.Process]) -> None:
        worked, running = 0.0, False
        for member in members:
            with contextlib.suppress(psutil.Error):
                worked += sum(member.cpu_times()[:2])
                running |= member.status() == psutil.STATUS_RUNNING
        elapsed = self.since_reading
        if running and self._worked is not None:
            self._charged += max(0.0, worked - self._worked)
        else:
            self._charged += elapsed
        self._worked, self._read_at = worked, time.monotonic()


def _memory(process: psutil.Process) -> int:
    try:
        return int(process.memory_info().rss)
    except psutil.Error:
        return 0


def _deleted_bytes(process: psutil.Process) -> int:
    """The size of files that are open but have no name, which no walk of the folder finds."""
    total = 0
    with contextlib.suppress(OSError):
        for handle in Path(f"/proc/{process.pid}/fd").iterdir():
            with contextlib.suppress(OSError):
                status = handle.stat()
                total += status.st_size if status.st_nlink == 0 else 0
    return total
