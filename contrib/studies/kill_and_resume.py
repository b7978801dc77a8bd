#!/usr/bin/python3
"""Kills runs with SIGKILL at random moments, resumes them, and compares their outputs with an unbroken run's.

usage: contrib/studies/kill_and_resume.py [KILLS] [PROCESSES]   20 kills of one process, if left out

Every other kill comes while a checkpoint is being written. Each run is resumed twice: on as many processes, where its
files must be the same bit for bit, and on one more, where its tables must agree to 1e-11.
"""

import sys

from hime_tools.kills import trials


def main() -> int:
    count, processes = [*map(int, sys.argv[1:]), *(20, 1)[len(sys.argv) - 1:]]
    results = trials(count, processes, [])
    print(f"{sum(trial.holds() for trial in results)} of {count} hold;",
          f"{sum(trial.was_writing for trial in results)} were killed while they wrote a checkpoint.")
    return 0 if all(trial.holds() for trial in results) else 1


if __name__ == "__main__":
    sys.exit(main())
