"""A run replaces only files that hime wrote, and results stay unless a run is asked to make new ones."""

import shutil
import signal
import subprocess
import unittest

from hime_tools import kills
from hime_tools.runs import CASES, ROOT, command, read_summary
from program import ProgramTest

SHORT = ["Discretization/Grid spacing=0.03", "End time=0.3"]
GOLD = [f"Materials/film/Optical constants={ROOT / 'parameter_files' / 'materials' / 'Au-Johnson.yml'}",
        "Materials/film/Wavelength range=400, 800", "End time=1"]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class OutputFolder(ProgramTest):
    def assert_refused(self, name, *arguments, **options):
        before = contents(self.folder)
        self.refuse(f'would replace ".*{name}", which hime did not write', *arguments, **options)
        self.assertEqual(contents(self.folder), before)

    def test_the_parameter_file_stays(self):
        shutil.copy(CASES / "metal-disk.prm", self.folder / "parameters.prm")
        for flags in [], ["--resume"]:
            self.assert_refused("parameters.prm", self.folder / "parameters.prm", SHORT, ".", *flags)
        self.assert_refused("parameters.prm", "metal-disk", SHORT, ".", processes=2)

        record = self.succeed("metal-disk", SHORT, "run") / "parameters.prm"
        self.succeed(record, [], "run")
        shutil.copy(record, self.folder)
        self.assert_refused("parameters.prm", self.folder / "parameters.prm", [], ".")

    def test_an_outline_stays_beside_a_monitor_of_its_name(self):
        self.succeed("dielectric-disk", SHORT, ".")
        (self.folder / "probe.csv").write_text("-1, -1\n-0.5, -1\n-0.5, -0.6\n-1, -0.6\n")
        self.assert_refused("probe.csv", "dielectric-disk", [
            *SHORT, "Bodies/a/Shape=polygon", f"Bodies/a/File={self.folder / 'probe.csv'}", "Bodies/a/Material=glass",
            "Bodies/a/Corner radius=0.15", "Monitors/probe/Type=statistics", "Monitors/probe/Interval=1"], ".")

    def test_any_other_file_of_the_user_stays(self):
        for number, (name, text, case, settings, flags) in enumerate((
                ("summary.json", "{}", "everything", SHORT, []), ("frames.pvd", "mine", "everything", SHORT, []),
                ("frames-0007.vtu", "mine", "everything", SHORT, []),
                ("result.csv", "wavelength,reflectance,transmittance\n500,0.4,0.1\n", "lab-film", GOLD, []),
                ("materials/film-fit.csv", "mine", "lab-film", GOLD, []),
                ("materials/film-fit.prm", "mine", "lab-film", GOLD, ["--check"]),
                ("grids.vtu", "mine", "lab-film", GOLD, ["--check"]),
                ("convergence-3/result.csv", "mine", "lab-film", GOLD, ["--convergence"]))):
            with self.subTest(name):
                file = self.folder / str(number) / name
                file.parent.mkdir(parents=True)
                file.write_text(text)
                self.assert_refused(name, case, settings, str(number), *flags)

    def test_what_hime_wrote_is_replaced(self):
        (self.folder / "notes.csv").write_text("mine")
        for _ in range(2):
            for flags in ["--check"], []:
                self.succeed("lab-film", GOLD, ".", *flags)
            for processes in 1, 2:
                self.succeed("everything", SHORT, ".", processes=processes)
        self.assertEqual((self.folder / "notes.csv").read_text(), "mine")

    def test_a_check_keeps_the_results_of_a_run(self):
        folder = self.succeed("lab-film", GOLD, "run")
        before = contents(folder)
        self.succeed("lab-film", [*GOLD, "Materials/film/Wavelength range=600, 800"], "run", "--check")
        self.assertEqual({path: path.read_bytes() for path in before}, before)
        self.assertIn(str(folder / "check" / "materials"), self.printed)
        self.assertIn("from 600 to 800", (folder / "check" / "materials" / "film-fit.prm").read_text())

    def test_results_stay_if_no_checkpoint_can_be_resumed(self):
        saving = [*SHORT, "Checkpoints/Interval=0.1"]
        folder = self.succeed("everything", saving, "run")
        older, newer = sorted(folder.glob("checkpoint-*.bin"))
        for damaged, settings, message in ((newer, ["Monitors/health/Interval=1"], "health/Interval"),
                                           (older, [], "every checkpoint in .* is damaged")):
            damaged.write_text("nonsense")
            before = contents(folder)
            for processes in 1, 2:
                self.refuse(message, "everything", [*saving, *settings], "run", "--resume", processes=processes)
            self.assertEqual(contents(folder), before)

    def start(self, name, hangup):
        run = subprocess.Popen(command(CASES / "everything.prm", [*SHORT, "End time=1e4"], self.folder / name),
                               stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                               preexec_fn=lambda: signal.signal(signal.SIGHUP, hangup))
        self.addCleanup(run.kill)
        kills.wait_for(run, self.folder / name / "summary.json")
        return run

    def test_the_signals_of_terminals_and_queues_leave_a_checkpoint(self):
        for number in signal.SIGHUP, signal.SIGUSR2, signal.SIGXCPU:
            run = self.start(number.name, signal.SIG_DFL)
            run.send_signal(number)
            self.assertEqual(run.wait(timeout=200), 75)
            summary = read_summary(self.folder / number.name)
            stop = summary["steps"] * summary["time_step"]
            folder = self.succeed("everything", [*SHORT, f"End time={stop + 0.1}"], number.name, "--resume")
            self.assertEqual(read_summary(folder)["resumed_at"], stop)

    def test_a_run_under_nohup_goes_on(self):
        run = self.start("run", signal.SIG_IGN)
        run.send_signal(signal.SIGHUP)
        frame = len(list((self.folder / "run").glob("frames-*.vtu"))) + 2
        kills.wait_for(run, self.folder / "run" / f"frames-{frame:04}.vtu")
        run.terminate()
        self.assertEqual(run.wait(timeout=200), 75)

    def test_the_manual_gives_srun_its_flag(self):
        lines = [line for page in (ROOT / "doc").glob("*.md") for line in page.read_text().splitlines()
                 if line.startswith("    srun ")]
        self.assertTrue(lines)
        self.assertEqual([line for line in lines if "--mpi=pmix" not in line], [])


if __name__ == "__main__":
    unittest.main()
