"""The peer: builds a test under each of litmus7's settings, and measures it."""
import os
import re
import tempfile
from pathlib import Path

from measure import timed

DEFAULTS = ""
BEST_SETTINGS = [
    "-affinity incr1 -preload custom",
    "-affinity incr1 -barrier userfence -stride 31",
    "-affinity incr1 -barrier timebase -stride 133",
    "-affinity incr1 -barrier none -stride 31",
]


def build(test: Path, setting: str, scratch: Path) -> Path:
    folder = Path(tempfile.mkdtemp(dir=scratch))
    cpus = str(len(os.sched_getaffinity(0)))
    timed("litmus7", "-o", folder, "-avail", cpus, *setting.split(), test)
    timed("make", "-C", folder, "-j", cpus)
    return next(folder.glob("*.exe"))


def rate(program: Path) -> float:
    """Forbidden outcomes a second, by the wall clock. A zero counts as one, so that a ratio is a lower bound."""
    log, seconds = timed(program)
    counts = re.search(r"^Observation \S+ \w+ (\d+) (\d+)$", log, re.M)
    if not counts:
        raise SystemExit(f"{program} printed no Observation line")
    is_forall = re.search(r"^Test \S+ Required", log, re.M)
    return max(1, int(counts[2 if is_forall else 1])) / seconds
