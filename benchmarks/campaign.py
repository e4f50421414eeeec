"""The fast engine against SCIP at gap 0, on seeded machines with all their options drawn together.

    campaign.py [SEEDS [FIRST]]

Every tenth seed has up to 48 steps and the others up to 24. Every fifth is cut into windows. On every third
the fast engine smooths, at the default gap.
"""

import sys
from collections import Counter
from multiprocessing import Pool

from solver.dispatch.warm_up import load_programme
from solver.errors import SolveError
from tests.against_scip import Unproven, hold_against_scip
from tests.real_machines import in_windows, machine_with_options

SECONDS = 10


def outcome(seed: int) -> str:
    problem = machine_with_options(seed, 48 if seed % 10 == 0 else 24)
    try:
        result = hold_against_scip(in_windows(problem, seed // 5) if seed % 5 == 1 else problem, SECONDS, seed % 3 == 2)
    except Unproven as engine:
        return f"not proven in {SECONDS} s by the {engine} engine"
    except (AssertionError, SolveError) as error:
        print(f"Seed {seed}: {error}", flush=True)
        return "DISAGREE"
    return f"agree: {result.method}" if result else "agree: no schedule"


def main(count: int = 5000, first: int = 0) -> int:
    for method in ("dynamic", "general"):
        load_programme(method)
    with Pool() as pool:
        counts = Counter(pool.imap_unordered(outcome, range(first, first + count), 10))
    for name, number in counts.most_common():
        print(f"{number:6,} {name}")
    return counts["DISAGREE"]


if __name__ == "__main__":
    sys.exit(bool(main(*map(int, sys.argv[1:]))))
