"""The checkpoints of a release resume, and end with the tables with which that release ended."""

import gzip
import struct
import unittest

import numpy as np

from hime_tools.outputs import frame_times
from hime_tools.runs import CASES, read_columns, read_summary
from program import ProgramTest

RELEASED = CASES / "format-1"

# A fit of format 1 is found again, by a search that ends within 1e-5 of its minimum on any processor.
ROUND_OFF, REFIT = 1e-10, 1e-4


class ReleasedCheckpoints(ProgramTest):
    def resume(self, file, ends, limit, processes=1):
        """Goes on to each end in turn, so that all but the first start from a checkpoint of today's format."""
        folder = self.folder / f"{file.stem} {processes}"
        folder.mkdir()
        data = gzip.decompress(file.with_suffix(".bin.gz").read_bytes())
        self.assertEqual(data[:24], b"hime checkpoint\n" + struct.pack("<Q", 1))
        (folder / "checkpoint-000000000001.bin").write_bytes(data)
        for end in ends:
            self.succeed(file, [f"End time={end}"], folder.name, "--resume", processes=processes)
            self.assertIn("resumed_at", read_summary(folder))

        tables = sorted((RELEASED / file.stem).glob("*.csv"))
        self.assertTrue(tables)
        for table in tables:
            found, released = (np.array(list(read_columns(each / table.name).values()))
                               for each in (folder, table.parent))
            scale = np.abs(released[1:]).max()
            np.testing.assert_allclose(found, released, rtol=0, atol=limit * scale, err_msg=table.name)
        return folder

    def test_atoms_with_frames_and_the_balance_of_energy(self):
        for processes in 1, 2:
            folder = self.resume(CASES / "format-1.prm", [1.5], ROUND_OFF / 10, processes)
            self.assertAlmostEqual(read_summary(folder)["resumed_at"], 0.6, delta=0.02)
            self.assertEqual(frame_times(folder / "frames.pvd"), [0, 0.61, 1.22])

    def test_a_small_body_among_absorbing_layers_with_a_spectrum(self):
        for processes in 1, 2:
            self.resume(RELEASED / "open-wire.prm", [15, 24], ROUND_OFF, processes)

    def test_a_rough_fit_keeps_its_thin_layers_and_its_threshold(self):
        self.resume(RELEASED / "gold-wire.prm", [12, "until decayed"], REFIT)

    def test_a_transparent_fit(self):
        self.resume(RELEASED / "silica-film.prm", [12, "until decayed"], REFIT)

    def test_a_cavity_in_3d(self):
        self.resume(RELEASED / "cavity-3d.prm", [0.5, 1], ROUND_OFF)


if __name__ == "__main__":
    unittest.main()
