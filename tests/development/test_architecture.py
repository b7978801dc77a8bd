"""The lint step that checks the order of the modules finds each kind of fault."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from hime_tools.runs import ROOT

SOUND = {"source/base/a.h": "", "source/scheme/b.h": '#include "base/a.h"\n#include "c.h"', "source/scheme/c.h": "",
         "include/hime/base/d.h": "#include <hime/scheme/integrator.h>",
         **{f"source/mesh/layout/{number}.h": "" for number in range(22)}}


class Architecture(unittest.TestCase):
    def check(self, files):
        with tempfile.TemporaryDirectory() as folder:
            for name, text in (SOUND | files).items():
                (Path(folder) / name).parent.mkdir(parents=True, exist_ok=True)
                (Path(folder) / name).write_text(text)
            run = subprocess.run([sys.executable, ROOT / "contrib" / "development" / "architecture.py", folder],
                                 capture_output=True, text=True, check=False)
        return run.returncode, run.stderr

    def test_a_sound_tree_passes(self):
        self.assertEqual(self.check({}), (0, ""))

    def test_each_fault_is_named(self):
        for name, text, message in [
                ("source/base/a.h", '\n#include "scheme/b.h"', 'base/a.h:2: "scheme/b.h" is not in base'),
                ("source/base/a.h", '#include "../scheme/b.h"', "is not in base"),
                ("source/overset/e.cc", "#include <hime/material/material.h>", "overset must know nothing of light"),
                ("include/hime/mesh/e.h", "#include <hime/excitation/source.h>", "mesh must know nothing of light"),
                ("source/mesh/layout/e.h", "", "source/mesh/layout: 23 files"),
                ("source/other/e.h", "", "source/other: this module has no place")]:
            with self.subTest(name=name, text=text):
                status, printed = self.check({name: text})
                self.assertEqual(status, 1)
                self.assertIn(message, printed)


if __name__ == "__main__":
    unittest.main()
