"""The peer: builds a test under each of litmus7's settings, and measures it."""
import os
import re
import tempfile
from pathlib import Path

from measure import timed

BEST_SETTINGS = [
    "-affinity incr1 -preload custom",
    "-affinity incr1 -barrier userfence -stride 31",
    "-affinity incr1 -barrier timebase -stride 133",
    "-affinity incr1 -barrier none -stride 31",
]


def build(tests: list[Path], setting: str, scratch: Path) -> list[Path]:
    """A program for each test. Each gets a name of its own, since litmus7 drops a second test of the same name."""
    folder = Path(tempfile.mkdtemp(dir=scratch))
    copies = [folder / f"test{index}.litmus" for index in range(len(tests))]
    for test, copy in zip(tests, copies):
        copy.write_text(re.sub(r"^(X86\S*)\s+\S+", rf"\1 {copy.stem}", test.read_text(errors="replace"), 1, re.M))
    cpus = str(len(os.sched_getaffinity(0)))
    timed("litmus7", "-o", folder, "-avail", cpus, *setting.split(), *copies)
    timed("make", "-C", folder, "-j", cpus)
    return [copy.with_suffix(".exe") for copy in copies]


def build_at_best(tests: list[Path], scratch: Path) -> list[tuple[Path, ...]]:
    """For each test, a program for each of the best settings."""
    return list(zip(*(build(tests, setting, scratch) for setting in BEST_SETTINGS)))


def rate(program: Path) -> float:
    """Forbidden outcomes a second, by the wall clock. A zero counts as one a second."""
    log, seconds = timed(program)
    counts = re.search(r"^Observation \S+ \w+ (\d+) (\d+)$", log, re.M)
    if not counts:
        raise SystemExit(f"{program} printed no Observation line")
    is_forall = re.search(r"^Test \S+ Required", log, re.M)
    return max(1, int(counts[2 if is_forall else 1]) / seconds)
