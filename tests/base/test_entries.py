"""Entries as people type them: with units, in brackets, as ranges, and left empty."""

import re
import unittest

from hime_tools.outputs import files_that_differ
from hime_tools.runs import CASES, ROOT, electric_fields, read_columns, relative_error
from program import ProgramTest

LASER = ROOT / "parameter_files" / "slab-laser.prm"
ATOMS = "Materials/gain/Level diagram/"

# In um, fs and V/m.
SCENE = """set End time = 6
subsection Units
  set Length = um
end
subsection Domain
  set Lower corner = -0.5, -0.4
  set Upper corner = 0.5, 0.4
end
subsection Materials
  subsection glass
    set Permittivity = 2
  end
end
subsection Bodies
  subsection a
    set Shape = disk
    set Center = 0.05, 0
    set Radius = 0.15
    set Material = glass
  end
end
subsection Sources
  subsection s
    set Type = plane wave
    set Polarization = 0, 2000, 0
    set Wavelength range = 0.7, 1.4
  end
end
subsection Monitors
  subsection p
    set Type = points
    set Points = 0.3, 0; -0.4, 0.1
    set Interval = 0.5
  end
  subsection r
    set Type = reflection and transmission
    set Wavelengths = 0.75 to 1.25 by 0.25
  end
end
subsection Discretization
  set Grid spacing = 0.025
end
"""


class Entries(ProgramTest):
    def setUp(self):
        super().setUp()
        self.scene = self.save("scene.prm", SCENE)

    def save(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def assert_same(self, plain, *others):
        """Each is a list of settings, or a file."""
        def results(form, name):
            return self.succeed(*((self.scene, form) if isinstance(form, list) else (form, [])), name)

        expected = results(plain, "plain")
        self.assertGreater(abs(electric_fields(read_columns(expected / "p.csv"))).max(), 0)
        for other in others:
            with self.subTest(other):
                self.assertEqual(files_that_differ(expected, results(other, "other")), [])

    def test_any_length_time_or_field_may_bring_its_unit(self):
        self.assert_same([], [
            "End time=0.006ps", "Domain/Lower corner=-500nm, -400 nm", "Domain/Upper corner=(500, 400) nm",
            "Bodies/a/Center=50nm, 0", "Bodies/a/Radius=1.5e-7m", "Sources/s/Polarization=0, 2kV/m, 0",
            "Sources/s/Wavelength range=700nm, 1.4µm", "Monitors/p/Points=300nm, 0; -0.4, 100nm",
            "Monitors/p/Interval=500 attoseconds", "Monitors/r/Wavelengths=750nm to 1250nm by 250nm",
            "Discretization/Grid spacing=250Å"], ["Bodies/a/Radius=300nm/2", "Units/Length=microns"],
            ["Bodies/a/Radius=150[nm]", "Bodies/a/Center=(100 - 50) nm, 0"],
            ["Units/Length=Micrometres", "Units/Time=femtoseconds", "Units/Field=volts per metre"])
        self.assert_same(["Bodies/a/Coatings=0.05: vacuum"], ["Bodies/a/Coatings=20 nm + 0.03um: vacuum"])
        self.assert_same(["Monitors/r/Wavelengths=", "Monitors/r/Frequencies=0.3, 0.35"],
                         ["Monitors/r/Wavelengths=", "Monitors/r/Frequencies=300THz, 3.5e14 Hz"])

    def test_units_within_formulas(self):
        pulse = ["Sources/s/Wavelength range="]
        self.assert_same([*pulse, "Sources/s/Waveform=exp(-((t-4)/0.5)^2) * sin(2*pi*0.3*t)"],
                         [*pulse, "Sources/s/Waveform=exp (-((t-4fs)/500 as)^2) * sin  (2*pi*300THz*t)"])
        curve = self.save("curve.prm", re.sub(r"disk\n.*\n.*\n", "curve\n", SCENE))
        first, second = (self.succeed(curve, [f"Bodies/a/Outline={a}*cos(s); {b}*sin(s)"], a)
                         for a, b in (("0.2", "0.15"), ("200nm", "150 nm")))
        self.assertEqual(files_that_differ(first, second), [])
        self.assert_same(["Initial values/E=0; 0; exp(-((x+0.3)/0.04)^2) * 1000"],
                         ["Initial values/E=0; 0; exp(-((x+300nm)/40nm)^2) kV/m"])

    def test_a_level_diagram_needs_no_space_before_a_unit(self):
        short = ["End time=150", "Monitors/output/Points=1000, 0"]
        plain = self.succeed(LASER, short, "plain")
        self.assertNotIn("without a unit", self.printed)
        tight = self.succeed(self.save("tight.prm", re.sub(r"(\d) (fs|cm|/ps|V/um)", r"\1\2", LASER.read_text())),
                             [*short, ATOMS + "Wavelength=0.9um", ATOMS + "Pump rates=ground -> band: 11e11/s"],
                             "tight")
        expected, found = (read_columns(folder / "output.csv") for folder in (plain, tight))
        self.assertGreater(expected["Ez"].max(), 1)
        for column in "Ez", "N2":
            self.assertLess(relative_error(found[column], expected[column]), 1e-10)

    def test_points_and_ranges(self):
        self.assert_same([], *([f"Bodies/a/Center={text}"] for text in ("(0.05, 0)", "0.05 0", "[0.05,0]", "50 nm 0")),
                         ["Monitors/p/Points=(0.3, 0); (-0.4 0.1)"],
                         *([f"Sources/s/Wavelength range={text}"]
                           for text in ("0.7 to 1.4", "700 to 1400 nm", "700-1400nm", "700, 1400 nm", "0.7, 1400nm")),
                         *([f"Monitors/r/Wavelengths={text}"] for text in (
                             "750 to 1250 by 250 nm", "0.75 to 1.25 by 250nm", "750nm to 1250nm by 250",
                             "750, 1000, 1250 nm")))

    def test_an_entry_may_stay_empty(self):
        poles = "Materials/glass/Poles/"
        self.assert_same([poles + "a0=1", poles + "b1=2"],
                         [poles + "a0=1", poles + "a1=", poles + "b0=", poles + "b1=2"])
        self.assert_same([], [poles + "a0=", poles + "a1=", "Materials/glass/Level diagram/Lifetimes=",
                              "Materials/glass/Atoms/Initial populations="])

    def test_a_later_include_changes_an_earlier_one(self):
        self.save("short.prm", "set End time = 5\n")
        self.assert_same(["End time=5"], self.save("both.prm", "include scene.prm\ninclude short.prm\n"))
        self.assertNotIn("replaces", self.printed)
        self.assert_same([], self.save("late.prm", "set End time = 5\ninclude scene.prm\n"))
        self.assertRegex(self.printed, "Warning: .*scene.prm:1: End time: replaces the value from .*late.prm:1")

    def test_a_row_of_a_continued_list_may_be_a_comment(self):
        self.assert_same([], *(self.save(f"{number}.prm", SCENE.replace("0.3, 0; -0.4, 0.1", text)) for number, text in
                               enumerate(["0.3, 0; \\\n # 0.2, 0; \\\n#0.1, 0\n -0.4, 0.1",
                                          "0.3, 0; -0.4, 0.1; \\\n # 0.2, 0", "0.3, 0; -0.4, 0.1 \\\n # 0.2, 0; \\"])))

    def test_a_refusal_names_the_cause(self):
        waveform = ["Sources/s/Wavelength range=", "Sources/s/Waveform="]
        for setting, message in (
                (waveform[1] + "if(0.5<t<0.7, 1, 0)", 'chains two comparisons; write "0.5<t && t<0.7"'),
                (waveform[1] + "2 * (1 >= sin(t) > 0)", r'write "1 >= sin\(t\) && sin\(t\) > 0"'),
                (waveform[1] + "sin(2t)", r'lacks a "\*"; write "sin\(2\*t\)"'),
                (waveform[1] + "2(t-1)", r'write "2\*\(t-1\)"'),
                ("End time=2pi", r'write "2\*pi"'), ("End time=1 000", "two numbers with nothing between them"),
                ("Materials/glass/Permittivity=2.25+0.1i", "is complex.*Optical constants or Poles"),
                ("Materials/glass/Permittivity=2.25 + 0.1*j", "is complex"),
                ("Materials/glass/Poles/a0=3 eV", "does not take. Convert"),
                ("Bodies/a/Radius=0.1 + 50 nm", "not clear which terms"), ("Bodies/a/Center=0.1; 0", "has a semicolon"),
                ("Sources/s/Wavelength range=0,7 to 1,4", "could have a decimal comma"),
                ("Bodies/a/Radius=3ns", '"ns" is no unit that fits here; try nm'),
                ("Bodies/a/Center=100, 50 nm", "not clear which numbers .* are in nm; give each its unit"),
                ("Monitors/r/Wavelengths=750,5nm", "could have a decimal comma"),
                ("Monitors/p/Points=(0.3, 0), (0.4, 0)", "split points by semicolons"),
                ("Grid spacing=0.1", 'subsection Discretization, as in --set "Discretization/Grid spacing=0.1"'),
                ("Radius=0.1", "subsection Bodies/<name>"), ("Domain/End time=1", "at the top level")):
            with self.subTest(setting):
                self.refuse(message, self.scene, [*waveform[:setting.startswith(waveform[1])], setting], "none")
        self.refuse("has a unit already", self.scene,
                    ["Sources/s/Polarization=0, 1 V/m, 0", "Sources/s/Amplitude=2 V/m"], "none")
        self.refuse("needs the subsection Units", CASES / "metal-disk.prm", ["End time=3ns"], "none")
        self.assertFalse((self.folder / "none").exists())

    def test_two_comparisons_that_are_no_chain(self):
        self.assert_same(*(["Sources/s/Wavelength range=", f"Sources/s/Waveform=(t-3)^4 * {window}"]
                           for window in ("(3<t && t<9)", "(3<t and t<9)", "(3<t)*(t<9)", "if(t<9, t>3, t<0)",
                                          "(t<3 ? 0 : t<9)")))

    def test_a_number_that_lacks_its_unit_is_suspected(self):
        for setting, cure in ((ATOMS + "Cross section=2e-15", "2e-15 cm^2"),
                              (ATOMS + "Density=2.5e19", "2.5e+19 cm^-3"),
                              (ATOMS + "Lifetimes=upper -> lower: 3e-9", "3e-09 s"),
                              (ATOMS + "Pump rates=ground -> band: 1e9", "1e+09 /s"), ("End time=2e-12", "2e-12 s"),
                              ("Sources/seed/Wavelength range=0.85, 0.95", "0.85 um")):
            with self.subTest(setting):
                run = self.attempt(LASER, [setting], "out", "--check")
                self.assertRegex(run.stderr, f'{setting.split("=")[0]}: without a unit, .*write "{re.escape(cure)}"')
        for settings, cure in ((["Sources/s/Wavelength range=700, 1400"], "700 nm"),
                               (["Monitors/r/Wavelengths=750 to 1250 by 250"], "750 nm"),
                               (["Monitors/r/Wavelengths=", "Monitors/r/Frequencies=300"], "300 THz"),
                               (["Bodies/a/Radius=150"], "150 nm"), (["Bodies/a/Radius=1e-7"], "1e-07 m")):
            with self.subTest(settings):
                self.assertIn(f'write "{cure}"', self.attempt(self.scene, settings, "out", "--check").stderr)


if __name__ == "__main__":
    unittest.main()
