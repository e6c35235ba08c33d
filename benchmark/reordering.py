"""Forbidden outcomes a second, as ratios to litmus7's best setting in the same minute."""
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

import litmus7
from measure import UNFENCED, at_least, rate

OWN = Path(__file__).resolve().parent / "litmus"


@dataclass
class Race:
    name: str
    ours: list[float]
    theirs: list[float]

    @property
    def ratios(self) -> list[float]:
        return [a / b for a, b in zip(self.ours, self.theirs)]

    def __str__(self) -> str:
        return (f"  {self.name:<28} a second: {median(self.ours):>11,.0f} ({min(self.ours):,.0f} to "
                f"{max(self.ours):,.0f}); litmus7 {median(self.theirs):,.0f}; "
                f"ratio {median(self.ratios):,.1f}, worst {min(self.ratios):,.1f}")


def has_peer() -> bool:
    if not shutil.which("litmus7"):
        print("There is no litmus7 on PATH to compare with.")
    return bool(shutil.which("litmus7"))


def race(name: str, arguments: list[str | Path], programs: tuple[Path, ...], pairs: int) -> Race:
    rounds = [(max(1, rate(*arguments)), max(map(litmus7.rate, programs))) for _ in range(pairs)]
    return Race(name, [ours for ours, _ in rounds], [theirs for _, theirs in rounds])


def race_files(files: list[Path], time: str, pairs: int, scratch: Path) -> Iterator[Race]:
    for file, programs in zip(files, litmus7.build_at_best(files, scratch)):
        yield race(file.stem, [file, "-t", time], programs, pairs)


def easy_tests(pairs: int, scratch: Path) -> Iterator[bool]:
    if not has_peer():
        return
    targets = {"SB": 100, "peterson": 15, "R": 10}
    for test, programs in zip(targets, litmus7.build_at_best([OWN / f"{test}.litmus" for test in targets], scratch)):
        result = race(test, [test, *UNFENCED, "-t", "500ms"], programs, pairs)
        print(result)
        yield at_least(f"{test}: times litmus7's best, worst pair", min(result.ratios), targets[test])


def hard_tests(title: str, files: list[Path], pairs: int, scratch: Path) -> Iterator[bool]:
    if not has_peer():
        return
    races = list(race_files(files, "300ms", pairs, scratch))
    print(*races, sep="\n")
    yield at_least(f"{title}: times litmus7's best, geometric mean of medians",
                   geometric_mean(median(each.ratios) for each in races), 100)
    yield at_least(f"{title}: times litmus7's best, worst single run", min(min(each.ratios) for each in races), 1)
    yield at_least(f"{title}: worst run as a share of its test's best",
                   min(min(each.ours) / max(each.ours) for each in races), 0.1)


def own_hard_tests(pairs: int, scratch: Path) -> Iterator[bool]:
    return hard_tests("Own hard tests", sorted((OWN / "hard").glob("*.litmus")), pairs, scratch)


def rare_tests(folder: Path, pairs: int, scratch: Path) -> Iterator[bool]:
    files = [*sorted(folder.glob("*.litmus")), OWN / "peterson-early-fence.litmus"]
    return hard_tests("Rare tests", files, pairs, scratch)
