"""What a newcomer does first: the scene of --template, its plot, and the files that the manual shows."""

import re
import subprocess
import sys
import unittest

import numpy as np

from hime_tools.runs import PROGRAM, ROOT, read_columns
from hime_tools.theory import cylinder_cross_sections
from program import ProgramTest, body, entries

PAGES = [ROOT / "README.md", *sorted((ROOT / "doc").glob("*.md"))]


def template():
    return subprocess.run([PROGRAM, "--template"], capture_output=True, text=True, check=True).stdout


def plot(*paths):
    return subprocess.run([sys.executable, ROOT / "contrib" / "plot.py", *paths, "--format", "svg"],
                          capture_output=True, text=True, check=False)


def statements(text):
    """The lines of a parameter file, without their comments and their alignment."""
    return [line for line in (" ".join(line.split("#")[0].split()) for line in text.splitlines()) if line]


class FirstSteps(ProgramTest):
    def assert_labels(self, picture, *labels):
        for label in labels:
            self.assertIn(label, re.findall("<!-- (.*) -->", picture.read_text(encoding="utf-8")))

    def test_the_template_ends_in_a_plot_of_mies_spectrum(self):
        (self.folder / "wire.prm").write_text(template())
        folder = self.succeed(self.folder / "wire.prm", [], "output")
        self.assertNotIn("Warning", self.printed)

        table = read_columns(folder / "spectrum.csv")
        wavenumbers = 2 * np.pi / table["wavelength"]
        omegas = 299.792458 * wavenumbers
        indices = np.sqrt(5 - 14**2 / (omegas**2 + 0.3j * omegas))
        mie = [cylinder_cross_sections(k, 30, index, 1.33, in_plane=True) for k, index in zip(wavenumbers, indices)]
        np.testing.assert_allclose(np.column_stack([table["scattering"], table["absorption"]]), mie, rtol=0.02)

        self.assertEqual(plot(folder).returncode, 0)
        self.assert_labels(folder / "spectrum.svg", "wavelength (nm)", "scattering (nm)", "absorption (nm)")

    def test_the_plot_script_draws_each_table(self):
        folder = self.succeed(ROOT / "parameter_files" / "gold-sphere.prm", [], "run", "--check")
        self.succeed("film-spectrum", ["Discretization/Grid spacing=0.05", "Monitors/a $b/Type=points",
                                       "Monitors/a $b/Points=0, 0; 1, 0", "Monitors/a $b/Interval=1"], "run")
        (folder / "broken.csv").write_text("t,E\n1,x\n")
        run = plot(folder)
        self.assertEqual(run.returncode, 1)
        self.assertRegex(run.stderr, "(?m)^hime-plot: .*broken.csv: .*'x'.$")
        self.assert_labels(folder / "result.svg", "transmittance", "frequency (natural units)")
        self.assert_labels(folder / "a $b.svg", "point 1")
        self.assert_labels(folder / "materials" / "gold-fit.svg", "data")

    def test_it_draws_modes_far_fields_and_sweeps(self):
        settings = ["Units/Length=um", "Materials/glass/Permittivity=9",
                    *body("disk", Shape="disk", Radius=0.4, Material="glass"), "Sources/dipole/Position=0.2, 0",
                    "Sources/dipole/Waveform=", "Sources/dipole/Wavelength range=1.2, 2",
                    *entries("Monitors/modes", Type="resonances", Points="0.1, 0.2", Wavelength_range="1.3, 1.9"),
                    *entries("Monitors/far", Type="far field", Wavelengths=1.5, Angles="0 to 360 by 30"),
                    *entries("Monitors/light", Type="emission spectrum", Wavelengths="1.4, 1.5"),
                    *entries("Monitors/power", Type="dipole power", Wavelengths=1.5), "End time=300"]
        folder = self.succeed("dipole", settings, "run")
        self.succeed("dipole", settings, "run", "--sweep", "Bodies/disk/Radius=400 nm, 420 nm")
        self.assertEqual(plot(folder).returncode, 0)
        self.assert_labels(folder / "modes.svg", "Q", "wavelength (µm)")
        self.assert_labels(folder / "far.svg", "90°", "differential_power (1/rad)")
        self.assert_labels(folder / "sweep" / "light.svg", "upper_y (J/µm per µm)", "Radius 420 nm")
        self.assert_labels(folder / "sweep" / "power.svg", "Bodies/disk/Radius (nm)", "total")
        self.assert_labels(folder / "sweep" / "modes.svg", "Bodies/disk/Radius (nm)", "wavelength (µm)")

    def test_plots_carry_the_units_of_the_run(self):
        scene = self.folder / "empty.prm"
        scene.write_text("SUBSECTION units\n set length = um\n end\n set End time = 2 fs\n")
        settings = ["Discretization/Grid spacing=0.1", "Initial values/E=0; 0; exp(-10*(x^2 + y^2))",
                    "Monitors/Units/Type=statistics", "Monitors/Units/Interval=1 fs",
                    "Monitors/energy/Type=energy", "Monitors/energy/Interval=1 fs"]
        flat = self.succeed(scene, [*settings, "Domain/Lower corner=-1, -1", "Domain/Upper corner=1, 1",
                                    "Units/Time=ps", "Units/Field=kV/cm"], "flat")
        solid = self.succeed(scene, [*settings, "Domain/Lower corner=-1, -1, 0", "Domain/Upper corner=1, 1, 1",
                                     "Dimension=3"], "solid")
        (solid / "areas.csv").write_text("frequency,scattering\n1,2\n")
        (solid / "materials").mkdir(exist_ok=True)
        for folder in solid / "materials", self.folder:
            (folder / "glass-fit.csv").write_text("wavelength,n,n_fit\n1,2,2\n")

        self.assertEqual(plot(flat, solid, self.folder / "glass-fit.csv").returncode, 0)
        self.assert_labels(flat / "Units.svg", "t (ps)", "max_E (kV/cm)")
        self.assert_labels(flat / "energy.svg", "field_energy (J/µm)")
        self.assert_labels(solid / "Units.svg", "t (fs)", "max_E (V/m)")
        self.assert_labels(solid / "energy.svg", "field_energy (J)")
        self.assert_labels(solid / "areas.svg", "frequency (1/fs)", "scattering (µm²)")
        self.assert_labels(solid / "materials" / "glass-fit.svg", "wavelength (µm)", "n")
        self.assert_labels(self.folder / "glass-fit.svg", "wavelength")

    def test_getting_started_shows_the_template(self):
        shown = re.findall(r"(?s)```prm\n(.*?)```", (ROOT / "doc" / "getting-started.md").read_text())[0]
        self.assertEqual(statements(shown), statements(template()))

    def test_each_cookbook_shows_parts_of_its_file(self):
        for section in (ROOT / "doc" / "cookbooks.md").read_text().split("\n## ")[1:]:
            file = ROOT / re.findall(r"parameter_files/[\w-]+\.prm", section)[0]
            shown = statements("".join(re.findall(r"(?s)```prm\n(.*?)```", section)))
            self.assertTrue(shown, file)
            rest = iter(statements(file.read_text()))
            self.assertEqual([line for line in shown if line not in rest], [], file)

    def test_the_links_of_the_manual_lead_somewhere(self):
        for page in PAGES:
            prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "code", page.read_text())
            for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
                with self.subTest(page=page.name, link=name, anchor=anchor):
                    target = page.parent / name if name else page
                    self.assertTrue(target.exists())
                    if anchor:
                        titles = re.findall("(?m)^#+ (.*)", target.read_text().lower())
                        self.assertIn(anchor, [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles])


if __name__ == "__main__":
    unittest.main()
