"""Tables of the points of an outline. doc/tables.md has the rules."""

import unittest

from program import ProgramTest

CORNERS = [(-125, -250), (125, -250), (0, 1000)]
SCENE = ["Domain/Lower corner=-500, -500", "Domain/Upper corner=500, 1250", "Discretization/Grid spacing=25",
         "Bodies/a/Shape=polygon", "Bodies/a/Corner radius=100", "Bodies/a/Material=film", "Bodies/film/From=400",
         "Bodies/film/To=500", "Monitors/result/Wavelengths=700"]


def rows(form, unit=1):
    return "".join(form.format(i=i, x=x / unit, y=y / unit) + "\n" for i, (x, y) in enumerate(CORNERS))


class OutlineTables(ProgramTest):
    def settings(self, text):
        (self.folder / "a.csv").write_text(text)
        return [*SCENE, f"Bodies/a/File={self.folder / 'a.csv'}"]

    def grids(self, text):
        return (self.succeed("lab-film", self.settings(text), "out", "--check") / "grids.vtu").read_bytes()

    def test_each_form_gives_the_same_grids(self):
        plain = self.grids(rows("{x},{y}"))
        self.assertIn("Bodies/a/File: 3 points; x in the file's unit from column 1, y in", self.printed)
        for text, said in (
                ("x (um),y (um)\n" + rows("{x},{y}", 1e3), 'x in um from column 1 \\("x \\(um\\)"\\), y in um'),
                ("x (um) y (um)\n" + rows("{x} {y}", 1e3), "x in um"),
                ("# Y [µm] X [µm]\n" + rows("{y} {x}", 1e3), "x in um from column 2"),
                ("x_mm;y_mm\n" + rows("{x};{y}", 1e6).replace(".", ","), "x in mm"),
                ("Position X,Position Y\nmicrons,microns\n" + rows("{x},{y}", 1e3), "x in micron"),
                ("Units: um\n" + rows("{x}\t{y}", 1e3), "x in um"),
                ("x, y (um)\n" + rows("{x},{y}", 1e3), "x in um"),
                (",x,y\n" + rows("{i},{x},{y}"), "column 1 counts the rows"),
                ("x;y\n" + rows("{x:.1f};{y:,.1f}"), "3 points"),
                ("x,y,z\n" + rows("{x},{y},7"), 'Warning: .*column 3 \\("z"\\) is neither x nor y'),
                ("x (px),y (px)\n" + rows("{x},{y}"), "Warning: .*no unit of length is understood"),
                ("u (um),v (um)\n" + rows("{x},{y}", 1e3), "Warning: .*the titles do not name x and y"),
                ("# Traced from a drawing in mm\n" + rows("{x},{y}"), "Warning: .*speaks of mm")):
            with self.subTest(text):
                self.assertTrue(self.grids(text) == plain)
                self.assertRegex(self.printed, "(?s)" + said)
                self.assertEqual("a.csv:" in self.printed, "Warning" in said)

    def test_mistakes(self):
        for text, message in (("x;y\n" + rows("{x:.0f};{y:,.0f}"), 'a.csv:4: is "1,000" meant as 1000 or as 1'),
                              ("x,y\n#REF!,#REF!\n" + rows("{x},{y}"), "a.csv:2: expected numbers"),
                              ("x,y\n", "a.csv: has no rows"),
                              ("about " + rows("{x},{y}"), "a.csv:1: expected numbers"),
                              (rows("{i},{x},{y}"), "a.csv:1: .*Name the columns"),
                              ("x,y\n" + rows("{x},{y}") + "1,\n", "a.csv:5: expected numbers")):
            with self.subTest(text):
                self.refuse(message, "lab-film", self.settings(text), "none")


if __name__ == "__main__":
    unittest.main()
