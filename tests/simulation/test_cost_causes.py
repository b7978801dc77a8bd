"""A run that is too large is refused soon, and told what makes it so."""

import re
import resource
import unittest

from program import ProgramTest

# A Drude metal like gold, in nm and fs.
METAL = ["Materials/film/Poles/a0=180", "Materials/film/Poles/b1=0.04"]

CROWD = """set End time = 1
subsection Discretization
  set Grid spacing = {spacing}
end
subsection Domain
  set Lower corner = -1, 0{z}
  set Upper corner = 101, 100{z_end}
end
subsection Bodies
{bodies}end
"""


def cap():
    # The memory that counts as free is then the same on any machine.
    resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))


class CostCauses(ProgramTest):
    def crowd(self, count, spacing, shape, size, material="vacuum"):
        z = ", 0" * (shape == "sphere")
        bodies = "".join(f"subsection {i}\nset Shape = {shape}\nset {size}\nset Material = {material}\n"
                         f"set Center = {i // 100 + 0.5}, {i % 100 + 0.5}{z}\nend\n" for i in range(count))
        file = self.folder / "crowd.prm"
        file.write_text(f"set Dimension = {3 if z else 2}\n"
                        + CROWD.format(spacing=spacing, z=z, z_end=z and ", 10", bodies=bodies))
        return file

    def test_a_small_feature_is_blamed_and_not_the_spacing(self):
        for setting, message in (("Radius=1e-7", ": a width of 2e-07"), ("Radius=1e-13", ": a width of 2e-13"),
                                 ("Coatings=1e-8: vacuum", "/Coatings: a thickness of 1e-08")):
            for case, body in ("dielectric-disk", "Bodies/body 1"), ("dielectric-sphere", "Bodies/particle"):
                with self.subTest(setting):
                    self.refuse(f"{body}{message} is too small", case, [f"{body}/{setting}"], "none", preexec_fn=cap)

    def test_a_tight_curve_that_a_patch_takes_is_not_blamed(self):
        self.refuse("Grid spacing: the run would need about .* is free. A spacing of", "dielectric-sphere",
                    ["Bodies/particle/Radius=5e-4", "Discretization/Grid spacing=0.002"], "none", preexec_fn=cap)

    def test_a_metal_in_the_far_infrared_is_told_of_conductor(self):
        def body(shape, radius):
            corner = ", ".join(["150um"] * (2 if shape == "disk" else 3))
            return [*METAL, "Bodies/film/Material=vacuum", "Bodies/film/From=1e5", "Bodies/film/To=1.5e5",
                    f"Bodies/a/Shape={shape}", f"Bodies/a/Radius={radius}", "Bodies/a/Material=film", "End time=1e4",
                    f"Dimension={corner.count('um')}", f"Domain/Lower corner={corner.replace('1', '-1')}",
                    f"Domain/Upper corner={corner}", "Discretization/Grid spacing=5um",
                    "Sources/light/Wavelength range=100um, 280um", "Monitors/result/Wavelengths=200um"]

        cause = "Materials/film: the thin skin of this metal .* Material = conductor"
        self.refuse(cause, "lab-film", body("sphere", "80um"), "none", preexec_fn=cap)

        # In 2D a patch resolves the skin.
        self.succeed("lab-film", body("disk", "80um"), "out", "--check", preexec_fn=cap)
        self.assertNotIn("needs cells", self.printed)
        self.succeed("lab-film", METAL, "out", "--check")
        self.assertNotIn("needs cells", self.printed)

    def test_ten_thousand_bodies_are_refused_before_all_are_read(self):
        for scene, advice in (((0.001, "disk", "Radius = 0.3"), "A spacing of"),
                              ((0.05, "disk", "Radius = 0.4999"), "spacing"),
                              ((0.001, "ellipse", "Semi-axes = 0.3, 0.2"), "spacing"),
                              ((0.05, "sphere", "Radius = 0.3"), "No spacing would fit")):
            with self.subTest(scene):
                # A run that had read every body would stop at this one.
                self.refuse("would need about .*" + advice, self.crowd(10000, *scene), ["Bodies/9/Material=none"],
                            "none", preexec_fn=cap)

    def test_many_bodies_that_fit_are_not_refused(self):
        self.succeed(self.crowd(300, 0.15, "disk", "Radius = 0.1"), ["Domain/Upper corner=4, 100"], "out", "--check",
                     preexec_fn=cap)
        self.assertIn("Expecting about", self.printed)

    def test_the_points_of_a_crowded_patch_are_foreseen(self):
        for shape, size in ("disk", "Radius = 0.1"), ("rectangle", "Size = 0.3, 0.4"):
            with self.subTest(shape):
                self.succeed(self.crowd(100, 0.15, shape, size, "glass"),
                             ["Domain/Upper corner=4, 100", "Materials/glass/Permittivity=2"], shape, "--check")
                expected, found = map(float, re.findall(r"(\d+) points,", self.printed))
                self.assertLess(abs(expected / found - 1), 0.3)


if __name__ == "__main__":
    unittest.main()
