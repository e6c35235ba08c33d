"""Running a command, and printing a figure beside its target."""
import json
import subprocess
import time
from pathlib import Path
from typing import Any

BINARIES = Path(__file__).resolve().parent.parent / "build" / "bin"
FENCELINE = BINARIES / "fenceline"
UNFENCED = ("--order", "relaxed", "--fence", "none")


def timed(*command: str | Path, allow: tuple[int, ...] = (0,)) -> tuple[str, float]:
    """The command's output and its seconds on the wall clock."""
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    seconds = time.perf_counter() - start
    if done.returncode not in allow:
        raise SystemExit(f"{command[0]} ended with status {done.returncode}: {done.stderr[-2000:]}")
    return done.stdout, seconds


def runs(*arguments: str | Path, program: Path = FENCELINE) -> list[dict[str, Any]]:
    return list(json.loads(timed(program, "run", *arguments, "--format", "json")[0])["runs"])


def rate(*arguments: str | Path, program: Path = FENCELINE) -> float:
    """Forbidden outcomes a second, search included."""
    run = runs(*arguments, program=program)[0]
    return float(run["forbidden"] / run["seconds"])


def at_least(what: str, value: float, target: float) -> bool:
    return report(what, value, f"at least {target:,.7g}", value >= target)


def under(what: str, value: float, target: float) -> bool:
    return report(what, value, f"under {target:,.7g}", value < target)


def report(what: str, value: float, target: str, met: bool) -> bool:
    print(f"{what:<66}{value:>12,.2f}  {target:<20}{'met' if met else 'MISSED'}", flush=True)
    return met
