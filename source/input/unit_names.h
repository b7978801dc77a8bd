#pragma once

#include <hime/base/units.h>

#include <optional>
#include <string>

namespace hime::internal
{
  /// The size in SI units of the unit that `name` spells, if it is one of that quantity.
  std::optional<double> size_of_unit(const std::string &name, Units::Quantity quantity);

  /// Such as "nm, um or m", for messages.
  const char *examples_of_units(Units::Quantity quantity);
}
