"""How many workers this machine has room for."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from checker.language.limits import MAX_WORKERS

_BYTES_FOR_ONE = 1 << 30  # a hard proof takes about so much


def cores(root: Path = Path("/")) -> int:
    """Those that this process may run on, within its container's quota. The processes of pytest-xdist share them."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for group in _control_groups(root, "cpu"):
        quota = _numbers(group / "cpu.max") or _numbers(group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us")
        if len(quota) == 2:
            allowed = min(allowed, quota[0] // quota[1])
    sharers = os.environ.get("PYTEST_XDIST_WORKER_COUNT", "")
    return max(1, min(MAX_WORKERS, allowed // (max(1, int(sharers)) if sharers.isdecimal() else 1)))


def memory(root: Path = Path("/")) -> int | None:
    """The bytes that are free for workers, or None if the system does not say."""
    amounts = []
    if available := re.search(r"MemAvailable:\s*(\d+) kB", _text(root / "proc/meminfo")):
        amounts.append(1024 * int(available[1]))
    else:
        with suppress(AttributeError, ValueError, OSError):
            amounts.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2)
    for group in _control_groups(root, "memory"):
        # Cached files count toward a group's use, but give way to programs.
        used = re.search(r"^(?:anon|total_rss) (\d+)", _text(group / "memory.stat"), re.MULTILINE)
        for limit in _numbers(group / "memory.max") or _numbers(group / "memory.limit_in_bytes"):
            amounts.append(limit - (int(used[1]) if used else 0))
    return min(amounts, default=None)


def most_workers(root: Path = Path("/")) -> int:
    free = memory(root)
    return cores(root) if free is None else max(1, min(cores(root), free // _BYTES_FOR_ONE))


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of Linux's control groups, of either version, whose limits bind this process."""
    for controllers, name in re.findall(r"^\d+:([^:\n]*):/(.*)$", _text(root / "proc/self/cgroup"), re.MULTILINE):
        if not controllers or controller in controllers.split(","):
            top = root / "sys/fs/cgroup" / (controller if controllers else "")
            yield from (top / group for group in (Path(name), *Path(name).parents))


def _numbers(*files: Path) -> list[int]:
    """Empty unless all are above 0: the lack of a limit is written as "max" or -1."""
    words = " ".join(map(_text, files)).split()
    return list(map(int, words)) if all(word.isdecimal() and int(word) for word in words) else []


def _text(file: Path) -> str:
    try:
        return file.read_text("utf-8", "replace")
    except OSError:
        return ""
