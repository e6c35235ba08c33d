"""The targets that need only the catalogue."""
import json
import math
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import litmus7
from measure import BINARIES, FENCELINE, UNFENCED, at_least, rate, timed, under

HERE = Path(__file__).resolve().parent


def against_litmus7(pairs: int, scratch: Path) -> Iterator[bool]:
    for test, target in ("SB", 50), ("peterson", 5), ("R", 10):
        if not shutil.which("litmus7"):
            print(f"{test}: {rate(test, *UNFENCED, '-t', '500ms'):,.0f} a second; no litmus7 on PATH to compare with")
            continue
        settings = [litmus7.DEFAULTS, *litmus7.BEST_SETTINGS]
        programs = [litmus7.build(HERE / "litmus" / f"{test}.litmus", setting, scratch) for setting in settings]
        ours, default, best = [], [], []
        for _ in range(pairs):
            ours.append(rate(test, *UNFENCED, "-t", "500ms"))
            theirs = [litmus7.rate(program) for program in programs]
            default.append(theirs[0])
            best.append(max(theirs))
        print(f"{test}, a second: fenceline {median(ours):,.0f}; litmus7's best {median(best):,.0f}, "
              f"its defaults {median(default):,.0f}")
        yield at_least(f"{test}: times litmus7's best", median(a / b for a, b in zip(ours, best)), target)


def library(pairs: int) -> Iterator[bool]:
    rounds = [(timed(BINARIES / "library_rate")[0].split(), rate("SB", *UNFENCED, "-t", "500ms")) for _ in range(pairs)]
    for index, field in enumerate(["int", "bool"]):
        share = median(float(rates[index]) / built_in for rates, built_in in rounds)
        yield at_least(f"Library's SB with {field} fields: share of the catalogue's rate", share, 0.5)


def with_memory(scratch: Path, *arguments: str) -> tuple[str, float, float]:
    """Output, seconds and peak megabytes."""
    output, seconds = timed("/usr/bin/time", "-f", "%M", "-o", scratch / "peak", FENCELINE, *arguments)
    return output, seconds, int((scratch / "peak").read_text()) / 1024


def default_run(scratch: Path) -> Iterator[bool]:
    output, seconds, megabytes = with_memory(scratch, "--format", "json")
    cells = json.loads(output)["runs"]
    yield under("Default run: seconds", seconds, 15)
    yield under("Default run: megabytes", megabytes, 100)
    yield at_least("Default run: fewest millions in a cell", min(c["iterations"] for c in cells) / 1e6, 2)
    yield under("Default run: seconds for verdicts and all else", seconds - sum(c["seconds"] for c in cells), 1)
    small, large = (with_memory(scratch, "run", "SB", *UNFENCED, "-n", count)[2] for count in ("10M", "1G"))
    yield under("Megabytes added from -n 10M to -n 1G", large - small, 1)


def many_threads(scratch: Path) -> Iterator[bool]:
    """Each thread adds its own number, so that no two are alike and symmetry saves nothing."""
    for lock in "tas-lock", "ticket-lock":
        source = timed(FENCELINE, "show", lock, "--order", "acq_rel")[0]
        thread = source[source.index("\nP0 "):source.index("\nP1 ")]
        for count, limit in (5, 2), (6, 10):
            threads = [thread.replace("P0", f"P{i}").replace("counter + 1", f"counter + {i + 1}") for i in range(count)]
            file = scratch / "lock.litmus"
            file.write_text(f"C lock\n{{}}\n{''.join(threads)}\nforall (counter={count * (count + 1) // 2})\n")
            output, seconds = timed(FENCELINE, "check", file, "--model", "c++", "--format", "json")
            proved = json.loads(output)["checks"][0]["allowed"] is False
            yield under(f"Proof of {lock} with {count} threads: seconds", seconds if proved else math.inf, limit)


def classroom() -> Iterator[bool]:
    names = re.findall(r"^  (\S+)", timed(FENCELINE, "list")[0], re.M)
    two_threads = [name for name in names if "\nP2 " not in timed(FENCELINE, "show", name)[0]]
    for command, limit in ("explain", 1), ("fix", 5):
        seconds, name = max((timed(FENCELINE, command, name, allow=(0, 1))[1], name) for name in two_threads)
        yield under(f"Slowest {command} ({name}): seconds", seconds, limit)
    yield under("run locks: seconds", timed(FENCELINE, "run", "locks")[1], 120)
