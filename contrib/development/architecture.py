#!/usr/bin/python3
"""Fails if a module includes one that comes after it, or if a folder of source/ is crowded.

usage: contrib/development/architecture.py [CHECKOUT]
"""
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# Each module may include itself and those before it.
MODULES = ["base", "input", "geometry", "material", "excitation", "mesh", "patch", "overset", "scheme", "output",
           "monitor", "simulation"]

# Public headers keep their released paths, which do not say their place in that order. They are judged only by this.
GRIDS, LIGHT = {"mesh", "overset"}, {"material", "excitation", "scheme"}

MOST_FILES = 22


def includes(folder: Path) -> Iterator[tuple[Path, int, str]]:
    """Yields each file, line number and included name, with its quotes or brackets."""
    for file in sorted([*folder.rglob("*.h"), *folder.rglob("*.cc")]):
        for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), 1):
            if match := re.match(r'\s*#\s*include\s*("[^"]+"|<hime/[^>]+>)', line):
                yield file, number, match[1]


def module_of(name: str, file: Path, source: Path) -> str:
    """Looks beside the including file first, as the compiler does."""
    beside = Path(os.path.normpath(file.parent / name[1:-1]))
    if name[0] == '"' and beside.exists() and beside.is_relative_to(source):
        return beside.relative_to(source).parts[0]
    return name[1:-1].removeprefix("hime/").split("/")[0]


def faults(root: Path) -> Iterator[str]:
    source = root / "source"
    for folder in sorted(source.iterdir()):
        if folder.is_dir() and folder.name not in MODULES:
            yield f"source/{folder.name}: this module has no place in the order of {Path(__file__).name}."

    for folder in sorted(source.glob("**")):
        if (count := sum(path.is_file() for path in folder.iterdir())) > MOST_FILES:
            yield f"{folder.relative_to(root)}: {count} files lie side by side, and the limit is {MOST_FILES}."

    for place, module in enumerate(MODULES):
        for file, number, name in includes(source / module):
            if name[0] == '"' and module_of(name, file, source) not in MODULES[:place + 1]:
                yield f"{file.relative_to(root)}:{number}: {name} is not in {module} or a module before it."

    for module in sorted(GRIDS):
        for file, number, name in [*includes(source / module), *includes(root / "include" / "hime" / module)]:
            if module_of(name, file, source) in LIGHT:
                yield f"{file.relative_to(root)}:{number}: {module} must know nothing of light, but includes {name}."


def main() -> int:
    found = list(faults(Path(sys.argv[1]).resolve() if sys.argv[1:] else Path(__file__).resolve().parents[2]))
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
