"""Files as people save and type them, and the names that they choose."""

import json
import re
import subprocess
import unittest
from xml.etree import ElementTree

from hime_tools.outputs import files_that_differ
from hime_tools.runs import PROGRAM, ROOT
from program import ProgramTest

CLEAN = """# Größe
set End time = 0.3
subsection Domain
  set Lower corner = -1, -1
  set Upper corner = 1, 1
  set Boundary x = periodic
end
subsection Materials
  subsection verre doré
    set Permittivity = 2
  end
end
subsection Bodies
  subsection lens
    set Shape = curve
    set File = tracés/mon contour.csv
    set Material = verre doré
  end
end
subsection Initial values
  set E = 0; 0; exp(-2.5e1*x^2)
end
subsection Monitors
  subsection sonde é
    set Type = points
    set Points = -0.1, 0.2
    set Interval = 0.1
  end
end
subsection Discretization
  set Grid spacing = 5e-2
end
"""
OUTLINE = "0.5,0\n0.35,0.35\n0,0.5\n-0.35,0.35\n-0.5,0\n-0.35,-0.35\n0,-0.5\n0.35,-0.35\n"

ANY_FILE = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "Unicode minus": lambda text: text.replace("-", "\u2212").encode(),
    "no-break spaces": lambda text: text.replace(",", ", ").replace(" ", "\u00a0").encode(),
    "empty rows": lambda text: text.replace("\n", "\n\n").encode(),
}
PARAMETERS = {
    "tabs": lambda text: text.replace("  ", "\t").replace(" = ", "\t=\t").replace("set ", "set\t"),
    "capitals": lambda text: re.sub(r"set [^=]*|periodic|curve|points|subsection [A-Z].*|end\n",
                                    lambda match: match[0].upper(), text),
    "Fortran's exponents": lambda text: text.replace("5e-2", "5d-2").replace("2.5e1", "2.5D+1"),
    "Python's powers": lambda text: text.replace("^", "**"),
    "quotes": lambda text: re.sub(r"(File|Material) = (.*)", r'\1 = "\2"', text),
    "backslashes": lambda text: text.replace("/", "\\"),
}
TABLES = {
    "title": lambda text: "Mon contour\nx (µm),y (µm)\n" + text,
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ",") + ";\n;\n",
    "tabs": lambda text: text.replace(",", "\t"),
    "spaces": lambda text: text.replace(",", "   "),
}


class Typing(ProgramTest):
    def save(self, parameters, outline=OUTLINE.encode()):
        (self.folder / "mes scènes" / "tracés").mkdir(parents=True, exist_ok=True)
        (self.folder / "mes scènes" / "tracés" / "mon contour.csv").write_bytes(outline)
        file = self.folder / "mes scènes" / "scène 1.prm"
        file.write_bytes(parameters)
        return file

    def test_each_form_gives_the_same_bytes(self):
        clean = self.succeed(self.save(CLEAN.encode()), [], "résultat propre")
        self.assertEqual(len((clean / "sonde é.csv").read_text().splitlines()), 5)
        forms = [(name, form(CLEAN), form(OUTLINE)) for name, form in ANY_FILE.items()]
        forms += [(name, form(CLEAN).encode(), OUTLINE.encode()) for name, form in PARAMETERS.items()]
        forms += [(name, CLEAN.encode(), form(OUTLINE).encode()) for name, form in TABLES.items()]
        for number, (name, parameters, outline) in enumerate(forms):
            with self.subTest(name):
                self.assertNotEqual((parameters, outline), (CLEAN.encode(), OUTLINE.encode()))
                output = self.succeed(self.save(parameters, outline), [], str(number))
                self.assertEqual(files_that_differ(clean, output), [])

    def test_a_file_changes_what_it_includes(self):
        clean = self.succeed(self.save(CLEAN.encode()), ["End time=0.2"], "clean")
        outer = self.folder / "outer.prm"
        outer.write_text("include mes scènes/scène 1.prm\nset End time = 0.2\n")
        self.assertEqual(files_that_differ(clean, self.succeed(outer, [], "included")), [])

    def test_a_mistake_names_the_file_the_line_the_entry_and_the_cure(self):
        for right, wrong, message in (
                ("set Permittivity", "set Permitivity", '10: Materials/verre doré/Permitivity: .*"Permittivity"?'),
                ("= verre doré", "= vere doré", '17: Bodies/lens/Material: .*Did you mean "verre doré"?'),
                ("subsection Bodies", "subsection Body", '13: Body: unknown subsection. Did you mean "Bodies"?'),
                ("= 2\n", "= 2\nset PERMITTIVITY = 3\n", "11: .*is set twice, first at .*:10; keep one"),
                ("= 2\n  end", "= 2", '9: Materials/verre doré: an "end" is missing; add one'),
                ("= 0.3", "= nan", '2: End time: "nan" is not a finite number; write one such as'),
                ("= 0.3", "= 0.3 fs", "2: End time: has a unit, which needs the subsection Units"),
                ("= 0.3", "= 0,3", "2: End time: .*decimals take a point"),
                ("-0.1, 0.2", "-0,1, 0,2", '26: Monitors/sonde é/Points: .*"-0,1" could have a decimal comma'),
                ("x^2)", "x^2", "21: Initial values/E: .*is not a formula in x, y, z, t, pi: Missing parenthesis"),
                ("-0.1, 0.2", "2, 0", r"26: Monitors/sonde é/Points: the point \(2, 0\) lies outside .*to \(1, 1\)"),
                ("5e-2", "5e-9", "31: Discretization/Grid spacing: "),
                ("5e-2", "1e-300", "31: Discretization/Grid spacing: "),
                ("5e-2", "50", "31: Discretization/Grid spacing: is larger than the domain"),
                ("= -1, -1", "= 0.95, 0.95", "14: Bodies/lens"),
                ("set End time = 0.3", "", " End time: is missing. The time at which")):
            with self.subTest(wrong):
                self.refuse("scène 1.prm:" + message, self.save(CLEAN.replace(right, wrong).encode()), [], "none")
                self.assertFalse((self.folder / "none").exists())

    def test_a_mistake_is_told_once_under_mpi(self):
        file = self.save(CLEAN.replace("-0.1, 0.2", "2, 0").encode())
        self.refuse("scène 1.prm:26: .*outside the domain", file, [], "none", processes=3)

    def test_names_stay_text(self):
        name = """<a> & "b", 'c' #1 =d; $e `f` é"""
        typed = name.replace("#", "\\#")
        file = self.save(CLEAN.replace("sonde é", typed).replace("verre doré", typed + " \\ 2")
                         .replace("= points", "= fields").replace("set Points = -0.1, 0.2", "").encode())
        for processes in (1, 2):
            output = self.succeed(file, [], str(processes), processes=processes)
            self.assertEqual(json.loads((output / "summary.json").read_text())["materials"][1], name + " \\ 2")
            frames = [each.attrib["file"] for each in ElementTree.parse(output / f"{name}.pvd").iter("DataSet")]
            pieces = [each.get("Source", frame) for frame in frames
                      for each in ElementTree.parse(output / frame).iter("Piece")]
            self.assertEqual([frame.endswith(".pvtu") for frame in frames], [processes > 1] * 4)
            self.assertGreaterEqual(len(pieces), 4)
            self.assertTrue(all(piece.startswith(name) and (output / piece).exists() for piece in pieces), pieces)
        self.assertEqual(files_that_differ(self.folder / "1", self.succeed(output / "parameters.prm", [], "again")), [])

    def test_no_name_writes_outside_the_output_directory(self):
        for name in ("../up", "..", str(self.folder / "absolute"), "a/b", "..\\up", ".hidden"):
            self.refuse("becomes a file name", self.save(CLEAN.replace("sonde é", name).encode()), [], "a/output")
        self.assertEqual([path.name for path in self.folder.iterdir()], ["mes scènes"])


class Flags(ProgramTest):
    def printed_by(self, *flags):
        return subprocess.run([PROGRAM, *flags], capture_output=True, text=True, check=True).stdout

    def test_help_and_version(self):
        self.assertRegex(self.printed_by("--version"), r"^hime \d+\.\d+\.\d+\n$")
        for flag in ("--set", "--resume", "--check", "--convergence", "--template", "--reference", "--version"):
            self.assertRegex(self.printed_by("--help"), f"\n  {flag} +[a-z]")

    def test_mistakes_on_the_command_line(self):
        for flags, message in ((["--resum"], 'Did you mean "--resume"'), (["--check", "--resume"], "Choose one"),
                               (["--set", "End time"], "Section/Key=value"), (["time=3"], "put quotes around")):
            self.refuse(message, "metal-disk", [], "none", *flags)

    def test_the_reference_in_the_manual_is_current(self):
        self.assertEqual(self.printed_by("--reference"), (ROOT / "doc" / "reference.md").read_text(),
                         "Run: build/hime --reference > doc/reference.md")


if __name__ == "__main__":
    unittest.main()
