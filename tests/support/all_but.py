"""Runs the tests of a script, but for the named ones. It fails if a name is unknown, or if no test is left.

usage: all_but.py SCRIPT [CLASS.METHOD]...
"""

import importlib
import sys
import unittest
from pathlib import Path


def main():
    script, left_out = Path(sys.argv[1]), set(sys.argv[2:])
    sys.path.insert(0, str(script.parent))
    classes = unittest.defaultTestLoader.loadTestsFromModule(importlib.import_module(script.stem))
    tests = {test.id().removeprefix(f"{script.stem}."): test for each in classes for test in each}
    if unknown := left_out - tests.keys():
        sys.exit(f"{script.name} has no test {', '.join(sorted(unknown))}; mend tests/labels.cmake.")
    if left_out == tests.keys():
        sys.exit(f"{script.name} has no test left to run.")
    result = unittest.TextTestRunner().run(unittest.TestSuite(tests[name] for name in tests if name not in left_out))
    sys.exit(not result.wasSuccessful())


if __name__ == "__main__":
    main()
