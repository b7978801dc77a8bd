#pragma once

#include <hime/base/section.h>

#include <functional>

namespace hime::internal
{
  /// Those at which a monitor transforms the fields, in the user's order.
  struct Frequencies
  {
    static void declare_parameters(Section &section);
    explicit Frequencies(const Section &section);

    /// Names those for which `is_meant(i)` holds, for a message. Empty if there are none.
    std::string listed(const std::function<bool(std::size_t)> &is_meant) const;

    Entry entry;

    /// "frequency" or "wavelength", and the values as given.
    std::string         title;
    std::vector<double> values;

    std::vector<double> omegas;
  };
}
