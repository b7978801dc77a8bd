#pragma once

#include <hime/material/multilevel.h>

namespace hime::test
{
  /// The materials of the same names in arXiv:2108.09519.
  inline MultilevelMaterial mla_mat2()
  {
    return {1,
            1,
            {},
            {{{2.3418, 0, 0, 2.3418}, {0, 11.666, 11.666, 0}},
             {1, 1},
             {0.1, 0.1},
             {{0, 0.0010542, 0, 1.2723e-08},
              {0, -0.0010542, 1.4641e-06, 0},
              {0, 0, -1.4641e-06, 0.0012299},
              {0, 0, 0, -0.0012299}},
             {{-2.3418, 0}, {0, -2.4362}, {0, 2.4362}, {2.3418, 0}}}};
  }

  inline MultilevelMaterial mla_mat3()
  {
    return {2, 1, {}, {{{10}}, {1}, {0}, {{0.01}}, {{1}}}};
  }

  /// Every term of the model at once: two poles, one with a1, and three levels with two transitions.
  inline MultilevelMaterial poles_and_atoms()
  {
    return {1.5,
            1,
            {{20, 0, 0, 1}, {8, 2, 30, 3}},
            {{{12, -12, 0}, {0, 5, -5}},
             {40, 15},
             {2, 1},
             {{-0.3, 0.5, 0}, {0, -0.5, 2}, {0.3, 0, -2}},
             {{-1, 0}, {1, -0.5}, {0, 0.5}}}};
  }
}
