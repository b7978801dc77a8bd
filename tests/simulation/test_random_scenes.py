"""A few small scenes of contrib/studies/random_scenes.py: each kind of side, and metals in dense coatings."""

import unittest

from hime_tools.imaged_scenes import BlochScene, MirrorScene
from hime_tools.stability import examine


class RandomScenes(unittest.TestCase):
    def test_energy_and_modes_do_not_grow(self):
        for seed in 20, 13, 4, 47, 18, 29, 135, 168:
            with self.subTest(seed):
                outcome = examine(seed)
                self.assertTrue(outcome.holds(), outcome)

    def test_nor_with_a_mirror_plane_or_a_bloch_vector(self):
        for kind, seed in (MirrorScene, 1), (MirrorScene, 7), (MirrorScene, 9), (BlochScene, 1), (BlochScene, 6):
            with self.subTest(kind=kind.__name__, seed=seed):
                outcome = examine(seed, kind)
                self.assertTrue(outcome.holds(), outcome)


if __name__ == "__main__":
    unittest.main()
