"""A Tolerance chooses the grids, and the results meet it within a factor of three."""

import re
import unittest

import numpy as np

from hime_tools.outputs import table_difference
from hime_tools.references import error_of, scene_file, within
from hime_tools.runs import read_columns, read_summary
from program import ProgramTest, entries, refined, spacing


def standing_wave(waves):
    """In a closed box, where it stays for the whole run."""
    return [*entries("Domain", Lower_corner="0, 0", Upper_corner="1, 0.2", Boundary_x="periodic"),
            f"Initial values/E=0; 0; cos({2 * waves} * pi * x)",
            *entries("Monitors/result", Type="points", Points="0, 0.1", Interval=0.05)]


class Tolerance(ProgramTest):
    def chosen_spacing(self):
        return float(re.findall(r"a spacing of ([\d.e-]+)", self.printed)[0])

    def test_the_cases_meet_it(self):
        for case in "film-spectrum", "wire-spectrum", "metal-disk", "saturated-disk", "gold-grating":
            errors = []
            for tolerance in 1e-2, 3e-4:
                errors.append(error_of(scene_file(case), self.succeed(case, within(tolerance), "run")))
                self.assertLess(errors[-1], 3 * tolerance, case)
                self.assertNotIn("Warning", self.printed)
            self.assertLess(errors[1], errors[0], case)

    def test_a_longer_run_in_a_closed_box_gets_a_finer_grid(self):
        for order, tolerance in (4, 1e-4), (2, 3e-2):
            for end in 1, 10:
                settings = [*standing_wave(2), *within(tolerance), f"Discretization/Order={order}"]
                table = read_columns(self.succeed(self.blank(end), settings, "run") / "result.csv")
                error = np.abs(table["Ez"] - np.cos(4 * np.pi * table["t"])).max()
                self.assertLess(error, 3 * tolerance)
                self.assertGreater(error, tolerance / 30)

    def test_a_dense_body_has_a_finer_grid_than_its_host(self):
        dense = ["Materials/glass/Permittivity=25", "End time=0.01"]
        own = read_summary(self.succeed("dielectric-disk", [*dense, *within(1e-4)], "own"))["points"]
        inside = float(re.findall(r"([\d.e-]+) in glass", self.printed)[0])
        self.assertLess(inside, 0.6 * self.chosen_spacing())
        everywhere = read_summary(self.succeed("dielectric-disk", [*dense, spacing(inside)], "everywhere"))["points"]
        self.assertLess(own, everywhere / 2)

    def test_a_spacing_beside_it_is_a_limit_and_a_refinement_divides_all(self):
        def choice(*settings):
            self.succeed("metal-disk", [*within(1e-3), *settings], "run", "--check")
            return self.chosen_spacing()

        free = choice()
        self.assertEqual(choice(spacing(1)), free)
        self.assertEqual(choice(spacing(0.005)), 0.005)
        self.assertAlmostEqual(choice(refined(2)) / free, 0.5, delta=0.005)

    def test_a_resumed_run_keeps_its_grids_though_its_end_moves(self):
        settings = [*standing_wave(2), *within(1e-3), "Checkpoints/Interval=99"]
        self.succeed(self.blank(1), settings, "run")
        first = self.chosen_spacing()
        self.succeed(self.blank(10), settings, "run", "--resume", processes=2)
        self.assertEqual(self.chosen_spacing(), first)
        self.assertGreater(read_summary(self.folder / "run")["resumed_at"], 0.99)
        self.succeed(self.blank(10), settings, "fresh")
        self.assertLess(self.chosen_spacing(), 0.7 * first)

    def test_a_study_of_convergence_starts_from_its_grids(self):
        alone = self.succeed("film-spectrum", within(1e-2), "alone")
        study = self.succeed("film-spectrum", within(1e-2), "study", "--convergence")
        coarsest = min((file.parent for file in study.rglob("result.csv")), key=lambda run: read_summary(run)["points"])
        self.assertLess(table_difference(alone, coarsest), 1e-12)

    def test_mistakes_are_named(self):
        self.refuse("Tolerance.*between 1e-6 and 0.1.*1 % is 0.01", "metal-disk", within(1), "run")
        self.refuse("Tolerance.*between", "metal-disk", within(0), "run")
        self.refuse("Grid spacing.*or a Tolerance", "metal-disk", [spacing("")], "run")
        box = standing_wave(2)[:3]
        self.refuse("Tolerance.*how short the waves are", self.blank(1), [*box, *within(1e-3)], "run")
        self.refuse("Tolerance.*jump or have a kink", self.blank(1),
                    [*box, *within(1e-3), "Initial values/E=0; 0; if(x < 0.5, 1, 0)"], "run")


if __name__ == "__main__":
    unittest.main()
