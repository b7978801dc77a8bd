"""Stops runs in many ways, and resumes them."""

import resource
import signal
import struct
import subprocess
import unittest
import zlib

from hime_tools import kills
from hime_tools.outputs import files_that_differ, frame_times
from hime_tools.runs import CASES, command, read_summary
from program import ProgramTest

COARSE = ["Discretization/Grid spacing=0.03"]
SAVING = [*COARSE, "Checkpoints/Interval=0.5"]


def checkpoints(folder):
    return sorted(folder.glob("checkpoint-*.bin"))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


class Checkpoints(ProgramTest):
    def assert_same(self, first, second):
        self.assertEqual([name for name in files_that_differ(first, second) if not name.startswith("checkpoint-")], [])

    def test_a_killed_run_resumes_bit_for_bit(self):
        for processes in 1, 2:
            for trial in kills.trials(2, processes, COARSE):
                self.assertTrue(trial.holds(), trial)

    def test_a_run_can_be_made_longer_from_any_end(self):
        unbroken = self.succeed("everything", SAVING, "unbroken")
        # Before the first window is full, just before and after an output, and twice without a step.
        for end in 1e-3, 0.04, 1.7499, 1.74999, 1.75001, 2.1, 3, 3:
            resumed = self.succeed("everything", [*SAVING, f"End time={end}"], "resumed", "--resume")
            self.assertEqual("starting from the beginning" in self.printed, end == 1e-3)
            self.assertEqual("resumed_at" in read_summary(resumed), end != 1e-3)
            self.assertEqual(frame_times(resumed / "frames.pvd")[-1], end // 0.25 / 4)
        self.assert_same(unbroken, resumed)
        self.assertEqual(len(checkpoints(resumed)), 2)

    def test_3d_runs_and_the_cures_for_slow_growth_resume(self):
        small = ["Domain/Lower corner=-0.5, -0.35", "Domain/Upper corner=0.5, 0.35", "Bodies/body 1/Radius=0.2",
                 "Monitors/result/Points=0.4, 0.1; 0, 0", "Sources/pulse/Waveform=1e-2 * erf(t)"]
        runs = [("everything-3d", [], [0.3, 0.6]), ("metal-disk", small, [8, 11, 13]),
                ("metal-disk", [*small, "Domain/Boundary x=periodic"], [3, 9]),
                ("metal-disk", [*small, "Bodies/body 1/Coatings=0.03: vacuum"], [7, 8, 9])]
        for number, (case, settings, ends) in enumerate(runs):
            unbroken = self.succeed(case, [*settings, f"End time={ends[-1]}"], f"unbroken {number}")
            for end in ends:
                resumed = self.succeed(case, [*settings, f"End time={end}", "Checkpoints/Interval=99"],
                                       f"resumed {number}", "--resume")
            self.assert_same(unbroken, resumed)

    def test_a_signal_ends_a_run_with_a_checkpoint(self):
        for number, processes in (signal.SIGTERM, 1), (signal.SIGINT, 1), (signal.SIGUSR1, 2):
            folder = self.folder / number.name
            with subprocess.Popen(command(CASES / "everything.prm", [*COARSE, "End time=1e4"], folder,
                                          processes=processes), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                                  text=True) as run:
                kills.wait_for(run, folder / "summary.json")
                run.send_signal(number)
                self.assertEqual(run.communicate(timeout=200)[1].count("go on with --resume"), 1)
            self.assertEqual(run.returncode, 75)
            summary = read_summary(folder)
            self.assertFalse(summary["finished"])

            settings = [*COARSE, f"End time={summary['steps'] * summary['time_step'] + 1}"]
            self.succeed("everything", settings, number.name, "--resume", processes=processes)
            self.assertEqual(read_summary(folder)["resumed_at"], summary["steps"] * summary["time_step"])
            self.assert_same(self.succeed("everything", settings, f"{number}", processes=processes), folder)

    def test_changes_are_refused_by_name_and_touch_nothing(self):
        folder = self.succeed("everything", [*SAVING, "End time=0.6"], "run")
        before = contents(folder)
        for setting, message in [("Materials/metal/Poles/a0=90, 31", 'Poles/a0: is "90, 31", but was "90, 30"'),
                                 ("Materials/metal/Permeability=2", "Permeability"),
                                 ("Bodies/core/Coatings=0.11: absorber", "core/Coatings"),
                                 ("Sources/pulse/Waveform=0", "Waveform"),
                                 ("Monitors/health/Interval=1", "health/Interval"),
                                 ("Discretization/Order=2", "Order"),
                                 ("End time=0.3", "End time: lies before the checkpoint")]:
            self.refuse(message, "everything", [*SAVING, setting], "run", "--resume")
        self.refuse("holds checkpoints of an earlier run", "everything", COARSE, "run")

        text = (CASES / "everything.prm").read_text()
        shorter = self.folder / "shorter.prm"
        shorter.write_text(text[:text.index("  subsection film")] + text[text.index("end\n\nsubsection Sources"):])
        self.refuse("Bodies/film/.*is missing", shorter, SAVING, "run", "--resume", processes=2)
        self.assertEqual(contents(folder), before)

        self.succeed(folder / "parameters.prm", ["materials/METAL/poles/A0=9e1,30.0", "Checkpoints/Interval=2",
                                                 "End time=0.7"], "run", "--resume")

    def test_an_outline_counts_by_its_contents(self):
        def settings(name, size):
            (self.folder / name).write_text(f"-1, -1\n{size}, -1\n{size}, -0.6\n-1, -0.6\n")
            return ["Bodies/a/Shape=polygon", f"Bodies/a/File={self.folder / name}", "Bodies/a/Corner radius=0.15",
                    "Bodies/a/Material=glass", "End time=0.1", "Checkpoints/Interval=1"]

        self.succeed("dielectric-disk", settings("a.csv", -0.5), "run")
        self.succeed("dielectric-disk", settings("moved.csv", -0.5), "run", "--resume")
        self.refuse("Bodies/a/File", "dielectric-disk", settings("a.csv", -0.4), "run", "--resume")

    def test_a_damaged_checkpoint_gives_way_to_the_one_before(self):
        unbroken = self.succeed("everything", SAVING, "unbroken")
        damages = [lambda data: data[:len(data) // 2], lambda data: b"", lambda data: data + b"\0",
                   lambda data: data[:16] + b"\3" + data[17:],
                   lambda data: data[:-999] + bytes([data[-999] ^ 1]) + data[-998:]]
        folder = self.succeed("everything", SAVING, "run")
        for damage in damages:
            newest = checkpoints(folder)[-1]
            newest.write_bytes(damage(newest.read_bytes()))
            self.succeed("everything", SAVING, "run", "--resume")
            self.assertIn(f"{newest.name} is damaged", self.printed)
            self.assertAlmostEqual(read_summary(folder)["resumed_at"], 2.5, delta=0.02)
            self.assert_same(unbroken, folder)

        for path in checkpoints(folder):
            path.write_text("nonsense")
        self.refuse("every checkpoint in .* is damaged", "everything", SAVING, "run", "--resume")
        self.assert_same(unbroken, folder)

    def test_a_newer_format_is_refused_and_kept(self):
        newest = checkpoints(self.succeed("everything", [*SAVING, "End time=0.1"], "run"))[-1]
        data = newest.read_bytes()[:16] + struct.pack("<Q", 3) + newest.read_bytes()[24:-8]
        newest.write_bytes(data + struct.pack("<Q", zlib.crc32(data)))
        self.refuse("format 3, which needs a newer hime", "everything", SAVING, "run", "--resume")
        self.assertTrue(newest.exists())

    def test_a_full_disk_leaves_the_last_checkpoint_usable(self):
        folder = self.succeed("everything", [*SAVING, "End time=1"], "run")
        before = {path: path.read_bytes() for path in checkpoints(folder)}
        size = checkpoints(folder)[-1].stat().st_size // 2
        self.refuse("Cannot write .*checkpoint.*File too large", "everything", SAVING, "run", "--resume",
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))

        (folder / "checkpoint.partial").symlink_to("/dev/full")
        self.refuse("Cannot write .*checkpoint.*No space left", "everything", SAVING, "run", "--resume", processes=3)

        self.assertEqual({path: path.read_bytes() for path in folder.glob("checkpoint*")}, before)
        self.succeed("everything", SAVING, "run", "--resume")
        self.assert_same(self.succeed("everything", SAVING, "unbroken"), folder)

    def test_two_runs_do_not_share_a_directory(self):
        with subprocess.Popen(command(CASES / "everything.prm", ["End time=1e4"], self.folder / "run"),
                              stdout=subprocess.DEVNULL) as run:
            try:
                kills.wait_for(run, self.folder / "run" / "summary.json")
                run.send_signal(signal.SIGSTOP)
                self.refuse("another run is writing", "everything", [], "run", "--resume")
            finally:
                run.kill()


if __name__ == "__main__":
    unittest.main()
