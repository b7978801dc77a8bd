#pragma once

#include <deal.II/base/numbers.h>

namespace hime::internal
{
  constexpr double full_turn = 2 * dealii::numbers::PI;
}
