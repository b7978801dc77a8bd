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

    /// The two ends of a band.
    static void        declare_range(Section &section);
    static Frequencies ends_of_range(const Section &section);

    /// Names those for which `is_meant(i)` holds, for a message. Empty if there are none.
    std::string listed(const std::function<bool(std::size_t)> &is_meant) const;

    Entry entry;

    /// "frequency" or "wavelength", and the values as given.
    std::string         title;
    std::vector<double> values;

    std::vector<double> omegas;

    /// A frequency or a wavelength, as the user counts them.
    double value_at(const double omega) const
    {
      return values[0] * (title == "frequency" ? omega / omegas[0] : omegas[0] / omega);
    }

  private:
    /// Chooses the one of two entries that is given.
    Frequencies(const Section &section, const char *frequencies, const char *wavelengths);

    void find_omegas(const Units &units);
  };
}
