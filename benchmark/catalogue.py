"""The targets that need only the catalogue."""
import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from measure import BINARIES, FENCELINE, UNFENCED, at_least, rate, runs, timed, under


def library(pairs: int) -> Iterator[bool]:
    rounds = [(timed(BINARIES / "library_rate")[0].split(), rate("SB", *UNFENCED, "-t", "500ms")) for _ in range(pairs)]
    for index, field in enumerate(["int", "bool"]):
        share = median(float(rates[index]) / built_in for rates, built_in in rounds)
        yield at_least(f"Library's SB with {field} fields: share of the catalogue's rate", share, 0.5)


def prices(pairs: int) -> Iterator[bool]:
    variants = [("SB", "relaxed", "none"), ("SB", "relaxed", "seq_cst"), ("peterson", "seq_cst", "none")]
    for index, (test, order, fence) in enumerate(variants):
        rounds = [(runs(test, "--order", order, "--fence", fence, "-n", "1000")[0],
                   float(timed(BINARIES / "plain_loops")[0].split()[index])) for _ in range(pairs)]
        ratios = [run["shared_cost_ns"] / plain for run, plain in rounds]
        shared, alone = (median(run[price] for run, _ in rounds) for price in ("shared_cost_ns", "cost_ns"))
        print(f"{test} ({order}, fence {fence}): {shared} ns shared, {alone} ns alone; "
              f"{min(ratios):.2f} to {max(ratios):.2f} of the plain loop")
        yield under("  factor between the median and the plain loop", max(median(ratios), 1 / median(ratios)), 2)


def with_memory(scratch: Path, *arguments: str) -> tuple[str, float, float]:
    """Output, seconds and peak megabytes."""
    output, seconds = timed("/usr/bin/time", "-f", "%M", "-o", scratch / "peak", FENCELINE, *arguments)
    return output, seconds, int((scratch / "peak").read_text()) / 1024


def default_run(scratch: Path) -> Iterator[bool]:
    output, seconds, megabytes = with_memory(scratch, "--format", "json")
    cells = json.loads(output)["runs"]
    yield under("Default run: seconds", seconds, 8)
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
    locks = "peterson", "dekker", "ticket-lock", "tas-lock", "dec-lock", "dijkstra"
    seconds, name = max((timed(FENCELINE, "check", lock, "--model", "sc", "--starvation")[1], lock) for lock in locks)
    yield under(f"Slowest check --starvation, all nine variants ({name}): seconds", seconds, 1)
    yield under("run locks: seconds", timed(FENCELINE, "run", "locks")[1], 120)
