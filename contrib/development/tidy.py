#!/usr/bin/python3
"""Runs clang-tidy on all C++ files of a build.

It spends most of its time in deal.II's headers, so the files of each target are joined, and read them once.
"""
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def sources(file: Path) -> list[str]:
    """The file itself, or those that it joins if CMake wrote it for a unity build."""
    return re.findall(r'#include "(.+)"', file.read_text()) if file.parent.name == "Unity" else [str(file)]


def groups(build: Path) -> dict[str, tuple[list[str], list[str]]]:
    """The compiler flags and the files, by a name for each group."""
    result: dict[str, tuple[list[str], list[str]]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        target = re.findall(r"CMakeFiles/(\w+)\.dir", entry["command"])[0]
        # The kernels are the same text for every instruction set, and the sources include all headers.
        # The released tutorials may not be changed.
        if "cmake_pch" in entry["file"] or re.fullmatch(r"hime_(scalar|avx\d+|headers)|released_\w+", target):
            continue
        flags = re.findall(r"(?:^|\n)(-[DI].*|-isystem\n.*|-std=.*)", "\n".join(shlex.split(entry["command"])))
        for file in sources(Path(entry["file"])):
            # The library is by far the largest target, so its upper modules get a process of their own.
            is_upper = target == "hime" and re.search(r"/source/(scheme|output|monitor|simulation)/", file)
            name = "hime_upper" if is_upper else target
            result.setdefault(name, ("\n".join(flags).split("\n"), []))[1].append(file)
    return result


def tidy(joined: Path, flags: list[str], files: list[str]) -> bool:
    joined.write_text("".join(f'#include "{file}" // NOLINT(bugprone-suspicious-include)\n' for file in files))
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
               f"--header-filter=^{ROOT}/(contrib|doc|include|source|tests)/", str(joined), "--", *flags]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        print(run.stdout, run.stderr)
    return run.returncode == 0


def main() -> int:
    build = Path(sys.argv[1])
    (build / "tidy").mkdir(exist_ok=True)
    largest_first = sorted(groups(build).items(), key=lambda group: -len(group[1][1]))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = list(pool.map(lambda group: tidy(build / "tidy" / f"{group[0]}.cc", *group[1]), largest_first))
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
