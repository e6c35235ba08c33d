"""Measures fenceline against its speed and memory targets. Run nothing else meanwhile. Exits 1 if one is missed."""
import argparse
import sys
import tempfile
from pathlib import Path

import catalogue
import corpus
import outcomes
import reordering
import simulation
from measure import FENCELINE, timed


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--pairs", type=int, default=7, help="paired runs behind each median (7)")
    parser.add_argument("--corpus", type=Path, help="a folder of .litmus files with an expected.jsonl")
    parser.add_argument("--cases", type=Path, help="a folder with programs/, of C++, and rare/, of .litmus files")
    parser.add_argument("--kernel", type=Path, nargs=2, metavar=("CORPUS", "MODEL"),
                        help="such a folder of kernel tests, and Linux's tools/memory-model for herd7")
    parser.add_argument("--riscv", type=Path, help="such a folder of RISC-V tests")
    parser.add_argument("--log", type=Path, help="a litmus7 log of some thousands of tests")
    parser.add_argument("--earlier", type=Path, metavar="PROGRAM", help="another build of fenceline, as a rival")
    parser.add_argument("--probe", type=Path, metavar="PROGRAM",
                        help='another rival, which takes an x86 file and prints "N finds a second"')
    parser.add_argument("--seed", type=int, default=1, help="the first seed of the random tests (1)")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="for agreement: take every Nth file (1)")
    parser.add_argument("--only", nargs="+", metavar="PART", help="the parts to measure",
                        choices=["litmus7", "hard", "rare", "library", "default", "classroom", "locks", "x86",
                                 "herd7", "lkmm", "rvwmo", "log", "agreement", "simulation", "outcomes", "stream",
                                 "proofs", "prices"])
    args = parser.parse_args()

    print(timed(FENCELINE, "machine")[0].splitlines()[0])
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        rivals = reordering.Rivals(args.earlier, args.probe)
        parts = {"litmus7": reordering.easy_tests(rivals, args.pairs, scratch),
                 "hard": reordering.own_hard_tests(rivals, args.pairs, scratch),
                 "outcomes": outcomes.reached(args.seed, scratch), "stream": reordering.streaming_store(args.pairs),
                 "library": catalogue.library(args.pairs), "prices": catalogue.prices(args.pairs),
                 "default": catalogue.default_run(scratch), "classroom": catalogue.classroom(),
                 "locks": catalogue.many_threads(scratch), "proofs": simulation.proofs(args.pairs)}
        if args.corpus:
            parts["x86"] = corpus.x86_files(args.corpus, scratch)
            parts["herd7"] = corpus.against_herd7(args.corpus, args.pairs)
            parts["agreement"] = simulation.agreement(args.corpus, scratch, args.every)
        if args.cases:
            parts["rare"] = reordering.rare_tests(args.cases / "rare", rivals, args.pairs, scratch)
            parts["simulation"] = simulation.speed(args.cases / "programs", args.earlier, args.pairs)
        if args.kernel:
            parts["lkmm"] = corpus.other_corpus(*args.kernel)
        if args.riscv:
            parts["rvwmo"] = corpus.other_corpus(args.riscv, None)
        if args.log:
            parts["log"] = corpus.large_log(args.log, scratch)
        if missing := set(args.only or []) - set(parts):
            parser.error(f"{', '.join(sorted(missing))} needs its folder or log")
        met = [result for name in args.only or parts for result in parts[name]]
    print(f"{sum(met)} of {len(met)} targets met")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
