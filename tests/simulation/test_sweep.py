"""Sweeps over one or two entries, against single runs."""

import signal
import subprocess
import time
import unittest

import numpy as np

from hime_tools.runs import CASES, command, read_columns, read_summary
from program import ProgramTest, entries

SCENE = ["Discretization/Grid spacing=0.025", "End time=30", "Monitors/result/Frequencies=0.8, 1",
         *entries("Monitors/energy", Type="energy", Interval=10)]
THICKNESS, PERMITTIVITY = "Bodies/glass/To", "Materials/glass/Permittivity"


def sweep(*lists):
    return [word for each in lists for word in ("--sweep", each)]


class Sweeps(ProgramTest):
    def test_two_entries_give_what_single_runs_give_on_any_processes(self):
        lists = sweep(f"{THICKNESS}=0.3 to 0.5 by 0.1", f"{PERMITTIVITY}=2, 3")
        single = self.succeed("film-spectrum", [*SCENE, f"{THICKNESS}=0.5", f"{PERMITTIVITY}=2"], "single")
        for processes in 1, 4:
            folder = self.succeed("film-spectrum", SCENE, f"on {processes}", *lists, processes=processes) / "sweep"
            table, last = (read_columns(folder / name) for name in ("result.csv", "energy.last.csv"))
            self.assertEqual(list(table), [THICKNESS, PERMITTIVITY, "frequency", "reflectance", "transmittance"])
            np.testing.assert_allclose(table[THICKNESS], np.repeat([0.3, 0.4, 0.5], 4))
            np.testing.assert_array_equal(last[PERMITTIVITY], [2, 3] * 3)
            self.assertEqual(table["reflectance"][9], read_columns(single / "result.csv")["reflectance"][1])
            self.assertEqual(last["work"][4], read_columns(single / "energy.csv")["work"][-1])
            self.assertEqual(len(set(last["work"])), 6)

    def test_a_unit_may_follow_the_step_or_each_number(self):
        scene = [*SCENE, "Units/Length=um", "Units/Time=fs", "End time=1", "Monitors/energy/Interval=1"]
        for text in "300 to 400 by 100 nm", "300nm to 400nm by 100nm":
            folder = self.succeed("film-spectrum", scene, text, *sweep(f"{THICKNESS}={text}")) / "sweep"
            rows = (folder / "energy.last.csv").read_text().splitlines()[1:]
            self.assertEqual([row.split(",")[0] for row in rows], ["300 nm", "400 nm"])

    def test_runs_share_the_processes_that_are_left_over(self):
        folder = self.succeed("film-spectrum", SCENE, "run", *sweep("Sources/pulse/Polarization=0, {1, 2}, 0"),
                              processes=3) / "sweep"
        self.assertEqual([read_summary(folder / name)["processes"] for name in ("run_1", "run_2")], [2, 1])
        work = read_columns(folder / "energy.last.csv")["work"]
        self.assertAlmostEqual(work[1] / work[0], 4, delta=1e-9)

    def test_the_energy_that_leaves_against_the_fluence(self):
        settings = ["Materials/film/Refractive index=2", "Sources/light/Wavelength range=",
                    *entries("Sources/light", Wavelength=600, Duration=15),
                    *entries("Monitors/light", Type="emission spectrum", Wavelengths="750 to 500 by 5")]
        folder = self.succeed("lab-film", settings, "run", *sweep("Sources/light/Fluence={1, 3} J/m^2")) / "sweep"
        table = read_columns(folder / "light.energy.csv")
        np.testing.assert_allclose(table["energy"], [5e-18, 15e-18], 1e-3)
        np.testing.assert_allclose(table["energy_lower_x"] + table["energy_upper_x"], table["energy"])

    def test_it_goes_on_after_a_kill(self):
        settings, lists = [*SCENE, "End time=150", "Checkpoints/Interval=15"], sweep(f"{PERMITTIVITY}=2, 3, 4")
        unbroken, broken = self.succeed("film-spectrum", settings, "unbroken", *lists) / "sweep", self.folder / "broken"
        with subprocess.Popen(command(CASES / "film-spectrum.prm", settings, broken, *lists),
                              stdout=subprocess.DEVNULL) as run:
            while run.poll() is None and not any((broken / "sweep" / "run_3").glob("checkpoint-*")):
                time.sleep(1e-3)
            run.send_signal(signal.SIGKILL)
        self.assertEqual(run.returncode, -signal.SIGKILL)

        self.refuse("--resume", "film-spectrum", settings, "broken", *lists)
        self.succeed("film-spectrum", settings, "broken", *lists, "--resume")
        self.assertIn("=2: had finished", self.printed)
        for name in "result.csv", "energy.csv":
            self.assertEqual((broken / "sweep" / name).read_text(), (unbroken / name).read_text())

    def test_a_run_whose_entries_have_changed_is_not_kept(self):
        lists = sweep(f"{PERMITTIVITY}=2")
        self.succeed("film-spectrum", SCENE, "run", *lists)
        folder = self.succeed("film-spectrum", [*SCENE, "Monitors/result/Frequencies=1.1"], "run", *lists, "--resume")
        self.assertEqual(list(read_columns(folder / "sweep" / "result.csv")["frequency"]), [1.1])

    def test_a_run_that_fails_does_not_stop_the_others(self):
        run = self.attempt("film-spectrum", SCENE, "run", *sweep(f"{PERMITTIVITY}=2, -1, 3"))
        self.assertEqual(run.returncode, 1)
        self.assertRegex(run.stderr, "Permittivity=-1: Failed: .*positive")
        self.assertEqual(list(read_columns(self.folder / "run" / "sweep" / "result.csv")[PERMITTIVITY]), [2, 2, 3, 3])

    def test_mistakes_touch_no_file(self):
        for message, words in [("expected", sweep(THICKNESS)), ("lacks a value", sweep(f"{THICKNESS}=")),
                               ("comes twice", sweep(*[f"{THICKNESS}=1"] * 2)), ("Too", sweep(f"{THICKNESS}o=1")),
                               ("one or two", sweep("a=1", "b=1", "c=1")), ("braces", sweep(f"{THICKNESS}={{1, 2")),
                               ("only some values", sweep(f"{THICKNESS}=1, 2 nm")),
                               ("one unit", sweep(f"{THICKNESS}=40 nm to 1 um by 10 nm")),
                               ("expected a range", sweep(f"{THICKNESS}=1 to 2 by 1/4")),
                               ("limit", sweep(f"{THICKNESS}=0 to 1 by 1e-9")),
                               ("Choose one", [*sweep(f"{THICKNESS}=1"), "--check"])]:
            self.refuse(message, "film-spectrum", SCENE, "out", *words)
            self.assertFalse((self.folder / "out").exists())


if __name__ == "__main__":
    unittest.main()
