"""Tables of optical constants under the titles that people give them. doc/tables.md has the rules."""

import unittest

import numpy as np

from hime_tools.runs import read_columns
from program import ProgramTest

# A Drude metal, in nm.
NM = np.arange(400, 1101, 50.0)
OMEGAS = 2 * np.pi * 299.792458 / NM
INDEX = np.sqrt(4 - 150 / (OMEGAS**2 + 0.5j * OMEGAS))


def rows(form, part=slice(None)):
    return "".join(
        form.format(i=i, nm=nm, um=nm / 1e3, m=nm / 1e9, A=nm * 10, eV=1239.841984 / nm, meV=1239841.984 / nm,
                    THz=299792.458 / nm, omega=2 * np.pi * 299792458e9 / nm, per_cm=1e7 / nm, n=index.real,
                    k=index.imag, e1=(index**2).real, e2=(index**2).imag, alpha=4e7 * np.pi * index.imag / nm) + "\n"
        for i, (nm, index) in enumerate(zip(NM[part], INDEX[part]), 1))


def titled(form, *titles):
    return [f"{title}\n{rows(form)}" for title in titles]


class Tables(ProgramTest):
    def settings(self, text, span="400nm, 1100nm"):
        file = self.folder / ("data.yml" if text.startswith("DATA") else "data.csv")
        file.write_text(text)
        return [f"Materials/film/Optical constants={file}", f"Materials/film/Wavelength range={span}"]

    def read(self, text, *span):
        fit = read_columns(self.succeed("lab-film", self.settings(text, *span), "out", "--check")
                           / "materials" / "film-fit.csv")
        return fit["wavelength"], fit["n"] + 1j * fit["k"]

    def assert_right(self, texts, warning=None):
        for text in texts:
            with self.subTest(text[:90]):
                wavelengths, index = self.read(text)
                np.testing.assert_allclose(wavelengths, NM, rtol=1e-12)
                np.testing.assert_allclose(index, INDEX, rtol=1e-12)
                if warning:
                    self.assertRegex(self.printed, "Warning: .*data.csv.*" + warning)
                else:
                    self.assertNotRegex(self.printed, "Warning: .*data.csv")

    def test_titles_of_n_and_k(self):
        self.assert_right(titled("{nm},{n},{k}", *("Wavelength (nm)," + pair for pair in (
            "Re(n),Im(n)", "Refractive index,Ext. coeff.", "n',n''", "n',n\"", "n′,n″", "n_real,n_imag", "nr,ni",
            "N,K", "Real index,Imaginary index", "Re[n],Im[n]", "n (real),n (imag)", "RefractiveIndex,ExtinctionCoeff",
            "n,κ", "Index of refraction,Absorption index", "n at 300 K,k at 300 K", "n,imaginary part", "n1,k1",
            "n (50% Ge),k (50% Ge)", "Refractive index (n),Absorption coefficient (k)", "n',\"n\"\"\""))))
        self.assert_right(titled("{k};{n};{um}", "Im(n);Re(n);λ [µm]", "# k;n;wavelength/um"))

    def test_titles_of_the_permittivity(self):
        self.assert_right(titled("{um},{e1},{e2}", *("wavelength (um)," + pair for pair in (
            "eps1,eps2", "e1,e2", "ε₁,ε₂", "ε',ε''", "Re(eps),Im(eps)", "epsilon_r,epsilon_i", "eps_real,eps_imag",
            "<e1>,<e2>", "Real permittivity,Imaginary permittivity", "epsr,epsi", "eps_r',eps_r''"))))
        self.assert_right(titled("{um}\t{e1}\t{e2}", "My film\num\ne1e2", "# wavelength(um) eps1 eps2"))
        self.assert_right(titled("{eV} {e2} {e1}", "Energy (eV) Epsilon 2 Epsilon 1", "% E(eV) Im eps Re eps"))
        self.assertRegex(self.printed, "energy in eV from column 1.*eps1 from column 3.*eps2 from column 2")

    def test_what_stands_in_place_of_the_wavelength(self):
        for name, titles in (("eV", ["# Energy (eV), n, k", "E/eV,n,k", "Gold\neV\nnk", "Energy,n,k\neV,,",
                                     "# Units: eV", '"# Energy (eV)","n","k"', "; Energy (eV), n, k"]),
                             ("meV", ["Photon energy [meV],n,k"]), ("m", ["lambda (m),n,k"]),
                             ("per_cm", ["Wavenumber (1/cm),n,k", "cm-1,n,k", "ν (cm⁻¹),n,k", "wavenumber/cm^-1,n,k"]),
                             ("THz", ["Frequency (THz),n,k", "f_THz,n,k"]), ("omega", ["omega (rad/s),n,k"]),
                             ("A", ["Wavelength (Å),n,k", "Wavelength (A),n,k", "Angstroms\nnk"]),
                             ("um", ["Wavelength, µm,n,k", "Wellenlänge in Mikrometer (um),n,k", "Wavelength（um）,n,k",
                                     "# Column 1: wavelength in microns\n# Column 2: n\n# Column 3: k"])):
            self.assert_right(titled(f"{{{name}}},{{n}},{{k}}", *titles))

    def test_an_absorption_coefficient_gives_k(self):
        self.assert_right(titled("{nm},{n},{alpha}", "nm,n,alpha (1/cm)", "nm,n,Absorption coefficient [cm^-1]",
                                 "nm,n,α/cm", "nm,n,a(/cm)"))

    def test_titles_split_by_spaces(self):
        self.assert_right(titled(
            "{um} {n} {k}", "Wavelength (um) n k", "Wavelength [um] n k", "wavelength um n k", "#lambda(um) n k",
            "Wavelength in um Refractive index Extinction coefficient", "Wavelength (um)  Real n  Imag n",
            "Wavelength / um n real n imag", '"Wavelength (um)" "Re n" "Im n"', "# Columns: wavelength (um) n k",
            "Wavelength n k\n(um) (-) (-)", "Wavelength (um)\tn\tk"))

    def test_columns_that_count_the_rows_or_repeat_others(self):
        self.assert_right(titled("{i},{nm},{n},{k}", "index,wavelength (nm),n,k", ",wavelength,n,k", "N,nm,n,k",
                                 "#,nm,n,k", "No.,nm,n,k", "wavelength,n,k"))
        self.assertIn("column 1 counts the rows", self.printed)
        self.assert_right(titled("{eV},{nm},{e1},{e2},{n},{k},{alpha}", "eV,nm,eps1,eps2,n,k,alpha (1/cm)"))

    def test_n_and_k_may_have_their_own_wavelengths(self):
        first, second = rows("{nm},{n}").split(), rows("{nm},{k}", slice(None, None, -1)).split()
        self.assert_right(["nm,n,nm,k\n" + "".join(f"{a},{b}\n" for a, b in zip(first, second)),
                           "# nm n\n" + rows("{nm} {n}") + "# nm k\n" + rows("{nm} {k}")])

    def test_a_caption_is_not_taken_for_titles(self):
        self.assert_right(titled("{nm},{n},{k}", "# n and k versus wavelength", "# n versus wavelength",
                                 "# Optical constants n, k of gold, wavelength in nm", "A film of 20 um, at 300 K",
                                 "# wl n k", "# 350,1,1", "# By A. M. Smith (A)"))
        self.assert_right(titled("{k},{n},{um}", "A line of a long preface\n" * 5000 + "k,n,um"))

    def test_what_is_left_out_or_assumed_gets_a_warning(self):
        self.assert_right(titled("{nm},0.01,{n},{k}", "nm,n error,n,k", "nm,R,n,k", "nm,group index,n,k"),
                          "column 2 .* is not understood, and is left out")
        self.assert_right(titled("{nm},{n},{k},1.5", "nm,n_o,k_o,n_e"), "column 4 .* is a second n")
        self.assert_right(titled("{nm},{n},{k}", "# Converted from a table in eV"), "speaks of eV")
        self.assert_right(titled("{nm},{n},{k}", "# The dielectric function of gold", "# Wavelength dependent n"),
                          "does not name n and k")
        self.assert_right(titled("{nm},{n},{k}", "Wavelength (inch),n,k"), "no unit is understood")
        self.assert_right(["index,nm,n,k\n" + rows("{i},{nm},{n},{k}") + "Total,725,3,9\n"], "sums up the others")
        self.assert_right([rows("{nm},{n},{k}") + rows("{nm},1{n},{k}")], "two values at the wavelength 400.*14 more")
        self.assert_right([rows("{nm},{n},{k}", slice(0, None, 2)) + rows("{nm},{n},{k}", slice(1, None, 2))],
                          "fall between earlier ones")

        self.read("nm,n,loss\n400,1.5,0.1\n1100,1.5,0.1\n")
        self.assertRegex(self.printed, "Warning: .*column 3 .* is not understood.*gets no loss")
        np.testing.assert_allclose(self.read("# Energy (eV), n, k\n" + rows("{eV}, 1.5,"))[1], 1.5)
        self.assertRegex(self.printed, "Warning: .*the imaginary part is missing .* is taken as 0")
        self.refuse("lies outside the data.*speaks of eV", "lab-film",
                    self.settings("# The energies are those of the paper, in eV\n" + rows("{eV},{n},{k}")), "none")
        self.read("nm,n,k\n400,1.5,0\n500,,0\n1100,1.5,0\n")
        self.assertRegex(self.printed, "Warning: .*data.csv:3: the real part is missing")

    def test_thousands(self):
        plain = "nm;n;k\n" + rows("{nm:,.0f};{n};{k}")
        self.assertIn("1,000;", plain)
        self.assert_right([plain, plain.translate(str.maketrans(",.", ".,")), plain.replace(",", " "),
                           "nm,n,k\n" + rows('"{nm:,.0f}",{n},{k}'), "nm,n,k\n" + rows('"{nm:,.1f}",{n},{k}'),
                           "um n k\n" + rows("{um:.3f} {n} {k}").replace(".", ",")])
        self.refuse('data.csv:3: is "1,100" meant as 1100 or as 1.1', "lab-film",
                    self.settings("nm;n\n400;2\n1,100;2\n"), "none")

    def test_k_is_zero_where_its_table_ends(self):
        page = ("DATA:\n  - type: tabulated n\n    data: |\n        0.28 1.5\n        0.8 1.5\n"
                "  - type: tabulated k\n    data: |\n        0.28 1e-7\n        0.29 1e-7\n")
        for text in page, page.replace("0.28 1.5", "0.4 1.5"):
            np.testing.assert_array_equal(self.read(text, "400, 800")[1], 1.5)
            self.assertRegex(self.printed, "Warning: .*k is given only from 280 to 290, and is taken as 0 beyond")
        np.testing.assert_allclose(self.read(page, "280, 290")[1].imag, 1e-7)
        self.assertNotIn("taken as 0", self.printed)

    def test_what_is_not_clear_is_refused(self):
        for title, message in (("Energy,n,k", "needs its unit"), ("# frequency n k", "needs its unit"),
                               ("Wavenumber,n,k", "needs its unit"), ("omega (THz),n,k", "cycles or radians"),
                               ("nm,n,absorption coefficient", "needs a unit"), ("nm,n,k (x1e-3)", "has a factor"),
                               ("Frequency (10^14 Hz),n,k", "has a factor"), ("nm,real,imag", "the titles must name"),
                               ("nm,n,eps2", "one part of the refractive index"), ("nm,n", "expected 2 columns")):
            with self.subTest(title):
                self.refuse("data.csv.*" + message, "lab-film", self.settings(titled("{nm},{n},{k}", title)[0]), "none")
        self.assertFalse((self.folder / "none").exists())


if __name__ == "__main__":
    unittest.main()
