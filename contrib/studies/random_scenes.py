#!/usr/bin/python3
"""Runs random scenes for a long time, and says which fail.

hime_tools/stability.py says what a scene must do to hold.
"""

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor

from hime_tools.hard_scenes import HardScene
from hime_tools.imaged_scenes import BlochScene, MirrorScene
from hime_tools.open_scenes import OpenScene
from hime_tools.scene_generator import Scene
from hime_tools.stability import Outcome, examine, examine_solid


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", nargs="?", type=int, default=0, help="the first seed")
    parser.add_argument("count", nargs="?", type=int, default=200)
    for flag, kind, meaning in [("--hard", HardScene, "with corners, contacts, overlaps and narrow gaps"),
                                ("--open", OpenScene, "the same, on slabs that run through open sides or ends"),
                                ("--bloch", BlochScene, "hard scenes with a Bloch vector"),
                                ("--mirror", MirrorScene, "hard scenes with a mirror plane")]:
        parser.add_argument(flag, dest="kind", action="store_const", const=kind, default=Scene, help=meaning)
    parser.add_argument("--solid", nargs="?", type=int, const=10000, metavar="STEPS",
                        help="3D scenes with turned and swept patches; with 0 steps they only get their grids")
    options = parser.parse_args()
    first, count = options.first, options.count
    failed = []

    def judge(seed: int) -> Outcome:
        return examine(seed, options.kind) if options.solid is None else examine_solid(seed, options.solid)

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for outcome in pool.map(judge, range(first, first + count)):
            print(outcome, flush=True)
            failed += [] if outcome.holds() else [outcome.seed]
    print(f"{count - len(failed)} of {count} hold.", *failed)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
