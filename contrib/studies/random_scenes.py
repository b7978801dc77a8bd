#!/usr/bin/python3
"""Runs random 2D scenes for a long time, twice each, and says which fail.

usage: contrib/studies/random_scenes.py [FIRST SEED] [COUNT]   200 scenes from seed 0, if left out

hime_tools/stability.py says what a scene must do to hold.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

from hime_tools.stability import examine


def main() -> int:
    first = int(sys.argv[1]) if len(sys.argv) > 1 else 0
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 200
    failed = []
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for outcome in pool.map(examine, range(first, first + count)):
            print(outcome, flush=True)
            failed += [] if outcome.holds() else [outcome.seed]
    print(f"{count - len(failed)} of {count} hold.", *failed)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
