"""A few small scenes of contrib/random_scenes.py: each kind of side, and metals in dense coatings."""

import sys
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "contrib"))


class RandomScenes(unittest.TestCase):
    def test_energy_and_modes_do_not_grow(self):
        from random_scenes import examine
        for seed in 20, 13, 4, 47, 18, 29, 135, 168:
            with self.subTest(seed):
                outcome = examine(seed)
                self.assertTrue(outcome.holds(), outcome)


if __name__ == "__main__":
    unittest.main()
