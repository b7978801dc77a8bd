#!/usr/bin/python3
"""Runs random 2D scenes for a long time, twice each, and says which fail.

hime_tools/stability.py says what a scene must do to hold.
"""

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor

from hime_tools.hard_scenes import HardScene
from hime_tools.open_scenes import OpenScene
from hime_tools.scene_generator import Scene
from hime_tools.stability import examine


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", nargs="?", type=int, default=0, help="the first seed")
    parser.add_argument("count", nargs="?", type=int, default=200)
    parser.add_argument("--hard", action="store_true", help="with corners, contacts, overlaps and narrow gaps")
    parser.add_argument("--open", action="store_true", help="the same, on slabs that run through open sides or ends")
    options = parser.parse_args()
    first, count = options.first, options.count
    kind = OpenScene if options.open else HardScene if options.hard else Scene
    failed = []
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for outcome in pool.map(lambda seed: examine(seed, kind), range(first, first + count)):
            print(outcome, flush=True)
            failed += [] if outcome.holds() else [outcome.seed]
    print(f"{count - len(failed)} of {count} hold.", *failed)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
