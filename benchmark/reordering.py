"""Forbidden outcomes a second, as ratios to litmus7's best setting and to other rivals in the same minute."""
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean, median

import litmus7
from measure import UNFENCED, at_least, rate, report, runs, timed, under

OWN = Path(__file__).resolve().parent / "litmus"
TIME = ("-t", "300ms")


@dataclass
class Rivals:
    earlier: Path | None  # another build of fenceline
    probe: Path | None  # a program that takes an x86 file, and prints "N finds a second"

    def rates(self, arguments: list[str | Path]) -> list[float]:
        found = [rate(*arguments, *TIME, program=self.earlier)] if self.earlier else []
        if self.probe and isinstance(arguments[0], Path):
            finds = re.search(r"(\d+) finds a second", timed(self.probe, arguments[0])[0])
            found.append(float(finds[1]) if finds else 0)
        return found


@dataclass
class Race:
    name: str
    ours: list[float] = field(default_factory=list)
    litmus7: list[float] = field(default_factory=list)
    best_rival: list[float] = field(default_factory=list)

    def ratios(self, theirs: list[float]) -> list[float]:
        return [a / b for a, b in zip(self.ours, theirs)]

    def __str__(self) -> str:
        text = (f"  {self.name:<28} a second: {median(self.ours):>11,.0f} ({min(self.ours):,.0f} to "
                f"{max(self.ours):,.0f})")
        for name, theirs in (("litmus7", self.litmus7), ("best rival", self.best_rival)):
            if theirs:
                ratios = self.ratios(theirs)
                text += f"; {name} {median(theirs):,.0f}, ratio {median(ratios):,.2f}, worst {min(ratios):,.2f}"
        return text


def has_peer() -> bool:
    if not shutil.which("litmus7"):
        print("There is no litmus7 on PATH to compare with.")
    return bool(shutil.which("litmus7"))


def race(arguments: list[str | Path], own_flags: list[str], programs: tuple[Path, ...], rivals: Rivals,
         pairs: int) -> Race:
    """A zero counts as one a second."""
    result = Race(Path(arguments[0]).stem)
    for _ in range(pairs):
        result.litmus7.append(max(map(litmus7.rate, programs)))
        result.ours.append(max(1, rate(*arguments, *own_flags, *TIME)))
        if rates := rivals.rates(arguments):
            result.best_rival.append(max(1, *rates))
    print(result, flush=True)
    return result


def easy_tests(rivals: Rivals, pairs: int, scratch: Path) -> Iterator[bool]:
    if not has_peer():
        return
    targets = {"SB": 30, "peterson": 5}
    for test, programs in zip(targets, litmus7.build_at_best([OWN / f"{test}.litmus" for test in targets], scratch)):
        result = race([test, *UNFENCED], ["--no-pauses"], programs, rivals, pairs)
        yield at_least(f"{test} as written: times litmus7's best, median", median(result.ratios(result.litmus7)),
                       targets[test])
        if result.best_rival:
            yield at_least(f"{test} as written: times the earlier build, median",
                           median(result.ratios(result.best_rival)), 1.5)


def hard_tests(title: str, files: list[Path], rivals: Rivals, pairs: int, scratch: Path) -> Iterator[bool]:
    empty = sum(run["forbidden"] == 0 for _ in range(pairs) for file in files for run in runs(file, "-t", "20ms"))
    yield under(f"{title}: runs of 20 ms with no find", empty, 1)
    if not has_peer():
        return
    races = [race([file], [], programs, rivals, pairs)
             for file, programs in zip(files, litmus7.build_at_best(files, scratch))]
    yield at_least(f"{title}: times litmus7's best, geometric mean of medians",
                   geometric_mean(median(each.ratios(each.litmus7)) for each in races), 100)
    worst = min(min(each.ratios(each.litmus7)) for each in races)
    yield report(f"{title}: times litmus7's best, worst pair", worst, "above 1", worst > 1)
    if medians := [median(each.ratios(each.best_rival)) for each in races if each.best_rival]:
        yield at_least(f"{title}: times the best rival, geometric mean of medians", geometric_mean(medians), 1.5)
        yield at_least(f"{title}: times the best rival, lowest median", min(medians), 0.7)


def own_hard_tests(rivals: Rivals, pairs: int, scratch: Path) -> Iterator[bool]:
    return hard_tests("Own hard tests", sorted((OWN / "hard").glob("*.litmus")), rivals, pairs, scratch)


def rare_tests(folder: Path, rivals: Rivals, pairs: int, scratch: Path) -> Iterator[bool]:
    files = [*sorted(folder.glob("*.litmus")), OWN / "peterson-early-fence.litmus"]
    return hard_tests("Rare tests", files, rivals, pairs, scratch)


def streaming_store(pairs: int) -> Iterator[bool]:
    rates = [rate("MP+stream", *TIME) for _ in range(pairs)]
    yield at_least(f"MP+stream: finds a second, worst run (median {median(rates):,.0f})", min(rates), 100_000)
