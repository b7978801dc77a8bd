"""Measured materials: reading their files, and fitting poles to them."""

import re
import unittest

import numpy as np
from scipy.interpolate import CubicSpline

from hime_tools.outputs import files_that_differ
from hime_tools.runs import ROOT, read_columns, read_summary
from program import ProgramTest

GOLD = ROOT / "parameter_files" / "materials" / "Au-Johnson.yml"
LIGHT = 299.792458

# A Drude metal, in nm.
WAVELENGTHS = np.arange(400, 801, 25.0)
OMEGAS = 2 * np.pi * LIGHT / WAVELENGTHS
DRUDE = np.sqrt(4 - 150 / (OMEGAS**2 + 0.1j * OMEGAS))


def rows(form, order=1):
    return "".join(form.format(nm=nm, um=nm / 1000, eV=1239.841984 / nm, n=index.real, k=index.imag)
                   for nm, index in zip(WAVELENGTHS[::order], DRUDE[::order]))


def page(*items):
    return "DATA:\n" + "".join(f"  - type: {kind}\n    {body}\n" for kind, body in items)


def table(kind, form):
    return f"tabulated {kind}", "data: |\n" + rows(f"        {form}\n")


class OpticalConstants(ProgramTest):
    def settings(self, content, span="400, 800"):
        file = content
        if isinstance(content, str):
            file = self.folder / ("data.yml" if content.startswith("DATA") else "data.csv")
            file.write_text(content)
        return [f"Materials/film/Optical constants={file}", f"Materials/film/Wavelength range={span}"]

    def fit(self, content, span="400, 800"):
        folder = self.succeed("lab-film", self.settings(content, span), "check", "--check")
        self.assertNotIn("no passive fit", self.printed)
        return read_columns(folder / "materials" / "film-fit.csv")

    def test_gold_gets_three_passive_poles_and_the_spectrum_of_its_table(self):
        folder = self.succeed("lab-film", [*self.settings(GOLD), "Decay/Threshold=1e-5"], "run")
        fit = read_columns(folder / "materials" / "film-fit.csv")
        measured, fitted = fit["n"] + 1j * fit["k"], fit["n_fit"] + 1j * fit["k_fit"]
        error = np.sqrt(np.mean(abs(fitted / measured - 1) ** 2))
        self.assertLess(error, 0.015)
        self.assertEqual(read_summary(folder)["fits"]["film"]["poles"], 3)
        self.assertAlmostEqual(read_summary(folder)["fits"]["film"]["rms_error"], error)

        entries = (folder / "materials" / "film-fit.prm").read_text()
        background, a0, a1, b0, b1 = (np.array(line.split(","), float) for line in re.findall("= (.*)", entries))
        omega = np.geomspace(1e-6, 1e6, 5000)[:, None]
        self.assertGreater(np.sum((a0 - 1j * omega * a1) / (b0 - omega**2 - 1j * omega * b1), axis=1).imag.min(), 0)
        self.assertGreaterEqual(background[0], 1)

        result = read_columns(folder / "result.csv")
        index = np.interp(result["wavelength"], fit["wavelength"], fitted)
        phase = 2 * np.pi * index * 40 / result["wavelength"]
        airy = abs(np.cos(phase) - 0.5j * (index + 1 / index) * np.sin(phase)) ** -2
        self.assertLess(abs(result["transmittance"] / airy - 1).max(), 1e-3)

        again = self.succeed(folder / "parameters.prm", [], "again")
        self.assertEqual(files_that_differ(folder / "materials", again / "materials"), [])
        self.assertEqual((again / "result.csv").read_text(), (folder / "result.csv").read_text())

        plain = self.succeed("lab-film", [], "plain")
        self.assertGreater(read_summary(folder)["time_step"], 0.7 * read_summary(plain)["time_step"])

    def test_each_form_of_a_table_gives_the_one_pole_that_made_it(self):
        forms = [page(table("nk", "{um} {n} {k}")), page(table("k", "{um} {k}"), table("n", "{um} {n}")),
                 rows("{nm},{n},{k}\n"),
                 "Sample 3\n\nk;Wavelength (µm);n\n" + rows("{k};{um};{n}\r\n").replace(".", ","),
                 "Energy [eV]\tn\tk\n" + rows("{eV}\t{n}\t{k}\n", -1),
                 "lambda,n,k\nmicrons,,\n" + rows("{um},{n},{k}\n"),
                 "wl,n\n" + rows("{um},{n}\n") + "\nwl,k\n" + rows("{um},{k}\n")]
        for form in forms:
            fit = self.fit(form)
            self.assertIn("1 pole fits", self.printed)
            np.testing.assert_allclose(fit["wavelength"], WAVELENGTHS)
            np.testing.assert_allclose(fit["n_fit"] + 1j * fit["k_fit"], DRUDE, rtol=1e-4)

    def test_formulas(self):
        formulas = [
            # Malitson's fused silica, and Schott's N-BK7.
            ("0 0.6961663 0.0684043 0.4079426 0.1162414 0.8974794 9.896161", 1.45846),
            ("0 1.03961212 0.00600069867 0.231792344 0.0200179144 1.01046945 103.560653", 1.51680),
            ("2.2 -0.01 2 0.02 -2", np.sqrt(2.2 - 0.01 * 0.5876**2 + 0.02 / 0.5876**2)),
            ("5.913 0.2441 0 0.0803 1 0 0 0 1 0.01 1", np.sqrt(5.913 + 0.2441 / (0.5876**2 - 0.0803) + 0.005876)),
            ("1.5 0.004 -2", 1.5 + 0.004 / 0.5876**2),
            ("0.1 50 150", 1.1 + 50 / (150 - 0.5876**-2)),
            ("1.6 0.004 0.0001 -0.003", 1.6 + 0.004 / 0.317274 + 0.0001 / 0.317274**2 - 0.003 * 0.5876**2),
            ("0.1 0.15 0.02 -0.001", np.sqrt(3 / (0.9 - 0.15 * 0.345274 / 0.325274 + 0.000345274) - 2)),
            ("2.5 0.02 0.03 0.01 1.5 0.8", np.sqrt(2.5 + 0.02 / 0.315274 - 0.009124 / (0.9124**2 + 0.8)))]
        for number, (coefficients, index) in enumerate(formulas, 1):
            body = f"wavelength_range: 0.42 1\n    coefficients: {coefficients}"
            fit = self.fit(page((f"formula {number}", body)), "440, 880")
            self.assertAlmostEqual(CubicSpline(fit["wavelength"], fit["n"])(587.6), index, delta=2e-5, msg=number)
            self.assertLess(abs(fit["n_fit"] - fit["n"]).max(), 1e-3, number)
            self.assertLess(fit["k_fit"].max(), 1e-6, number)

    def test_warnings(self):
        self.succeed("lab-film", self.settings(GOLD, "500, 800"), "run", "--check")
        self.assertRegex(self.printed, "Warning: .*fitted only from 500 to 800.* at the wavelength 413.3")
        self.succeed("lab-film", self.settings("400,1.2\n600,1.6\n800,2\n"), "run", "--check")
        self.assertRegex(self.printed, "Warning: Materials/film: no passive fit reaches the tolerance")

    def test_mistakes(self):
        for message, content, span in [
                ("lies outside the data, which reach from 187.9 to 1937", GOLD, "0.4, 0.8"),
                ("Wavelength range.* is missing", GOLD, ""),
                ("has k, but no n", page(table("k", "{um} {k}")), "400, 800"),
                ("data.yml:2: each row needs 3 numbers", page(table("nk", "{um} {n}")), "400, 800"),
                ("data.yml:.*not valid YAML", "DATA: [", "400, 800"),
                ("a passive material has both positive", rows("{nm},{n},-{k}\n"), "400, 800"),
                ("data.csv:1: the titles must name", "a,b,c\n" + rows("{nm},{n},{k}\n"), "400, 800"),
                ("data.csv:1: .*decimal commas", "400,1,5,0,1\n", "400, 800")]:
            self.refuse(message, "lab-film", self.settings(content, span), "out")
        self.refuse("leave one of them out", "lab-film", [*self.settings(GOLD), "Materials/film/Permittivity=2"], "out")
        self.refuse("needs the subsection Units", "lab-film",
                    [*self.settings(GOLD), "Units/Length=", "Units/Time="], "out")


if __name__ == "__main__":
    unittest.main()
