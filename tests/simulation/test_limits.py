"""Input beyond the limits of doc/limits.md is refused, under a cap on memory and on processor time."""

import resource
import unittest
from pathlib import Path

from hime_tools.runs import CASES
from program import ProgramTest

SCENE = f"include {CASES / 'metal-disk.prm'}\n"


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (500 << 20, 500 << 20))
    # Only a run that has gone astray comes near this.
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


def within(path, text):
    names = path.split("/")
    return "".join(f"subsection {name}\n" for name in names) + text + "\n" + "end\n" * len(names)


def each(pattern, count):
    return "".join(pattern.format(number) for number in range(count))


CASES_BEYOND = [
    ("#" * (17 << 20), "larger than the limit of 16 MiB"),
    ("subsection a\nend\n" * 100001, "limit of 200000 statements"),
    ("subsection a\n" * 100000, "nest more than 16 deep"),
    ("include input.prm\n", "does a file include itself"),
    ("include empty.prm\n" * 1001, "limit of 1000 includes"),
    ("include large.prm\n" * 20, "with its includes, the file is larger"),
    ("include /dev/zero\n", "larger than the limit"),
    (each("set key {} = 1\n", 100000), "at most 200 entries"),
    (each("subsection body {}\nend\n", 20000), "at most 10000 others"),
    (within("n" * 201, ""), "limit of 200 bytes"),
    (SCENE + "set End time = " + "(" * 100000 + "1" + ")" * 100000, "limit of 4000 characters"),
    (SCENE + within("Monitors/result", "set Points = " + "0,0;" * 1000000), "limit of 100000 items"),
    (SCENE + within("Materials/many/Poles", "set a0 = " + "1, " * 65), "65 poles; the limit is 64"),
    (SCENE + within("Materials/many/Atoms", "set a = " + "1, " * 65), "65 levels; the limit is 64"),
    (SCENE + within("Bodies/body 1", "set Coatings = " + "1e-3: metal, " * 101), "limit of 100 coatings"),
    (SCENE + within("Monitors", each("subsection {}\nend\n", 500)), "limit of 500 monitors"),
    (SCENE + within("Bodies/b", "set Shape = curve\nset File = long.csv"), "limit of 200000 lines"),
    (SCENE + within("Monitors/result", "set Interval = 1e-7"), r"the limit is 1e\+07"),
    (SCENE + within("Monitors/f", "set Type = fields\nset Interval = 1e-5"), "the limit is 100000"),
    (SCENE + within("Monitors/s", "set Type = statistics\nset Interval = 1e-6"), "in memory at once"),
    (SCENE + "set End time = 1e11", r"the limit is 1e\+12"),
    (SCENE + within("Discretization", "set Grid spacing = 1e-5"), "Grid spacing: "),
    (SCENE + within("Discretization", "set Grid spacing = 1e-12"), "Grid spacing: "),
    *((f"include {CASES / 'large-bar.prm'}\n" + within("Discretization", f"set Grid spacing = {spacing}"),
       "Grid spacing: ") for spacing in (1e-4, 1e-6, 1e-12)),
    (SCENE + within("Discretization", "set Refinement = 1e9"), "Grid spacing: "),
    (SCENE + within("Domain", "set Upper corner = 1e9, 1e9"), "Grid spacing: "),
    (SCENE + within("Bodies/body 1", "set Coatings = 1e-7: vacuum"), "(Grid spacing|Bodies/body 1)"),
    (SCENE + within("Materials/metal/Poles", "set a0 = 1e30"), "(Grid spacing|Bodies/body 1|Materials/metal)"),
]


class Limits(ProgramTest):
    def test_input_beyond_a_limit_is_refused(self):
        (self.folder / "empty.prm").write_text("")
        (self.folder / "large.prm").write_text("#" * (1 << 20))
        (self.folder / "long.csv").write_text("0,0\n" * 200001)
        for number, (text, message) in enumerate(CASES_BEYOND):
            with self.subTest(number=number, message=message):
                (self.folder / "input.prm").write_text(text)
                self.refuse(message, self.folder / "input.prm", [], "output", preexec_fn=cap)
                self.assertFalse((self.folder / "output").exists())

    def test_what_is_no_text_file_is_refused(self):
        (self.folder / "picture.prm").write_bytes(bytes(range(256)))
        for file, message in ((self.folder / "picture.prm", "not text"), (self.folder, "is a folder"),
                              (Path("missing.prm"), "No such file")):
            self.refuse(message, file, [], "output")


if __name__ == "__main__":
    unittest.main()
