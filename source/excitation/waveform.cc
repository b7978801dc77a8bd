#include "excitation/waveform.h"
#include "input/quantities.h"
#include "input/wavelength_range.h"

namespace hime::internal
{
  namespace
  {
    constexpr double two_pi = 2 * dealii::numbers::PI;

    /// This many widths from its centre a Gaussian is 1e-11. A larger jump at t = 0 would show in the near field of a
    /// dipole.
    constexpr double widths_to_center = 5;
  }

  void Waveform::declare_parameters(Section &section, const std::string &meaning)
  {
    section.declare("Waveform", "", "An expression w(t), " + meaning + ". Give this, or one of the next two entries.");
    section.declare("Wavelength range", "",
                    "Two wavelengths, for a short pulse that covers all between them [length].");
    section.declare("Wavelength", "", "That of a continuous wave, or of a pulse with a Duration [length].");
    section.declare("Duration", "",
                    "The full width of a Gaussian pulse at half its intensity. Its peak comes 3.2 such widths after "
                    "the start [time].");
    section.declare("Rise time", "",
                    "The time in which the continuous wave starts smoothly; ten periods if left out [time].");
  }

  Waveform::Waveform(const Section &section)
  {
    const Entry &formula = section["Waveform"], &range = section["Wavelength range"], &single = section["Wavelength"],
                &rise                 = section["Rise time"];
    const std::array<bool, 3> missing = {{formula.value.empty(), range.value.empty(), single.value.empty()}};
    AssertThrow(std::count(missing.begin(), missing.end(), false) == 1,
                section.error("needs one of Waveform, Wavelength range and Wavelength, and only one."));
    AssertThrow(rise.value.empty() || !single.value.empty(),
                rise.error("belongs to the Wavelength of a continuous wave."));

    const Entry &length = section["Duration"];
    AssertThrow(length.value.empty() || (!single.value.empty() && rise.value.empty()),
                length.error("makes a pulse of a Wavelength, and takes the place of a Rise time."));

    // The pulse is odd, so it has no static part.
    const auto set_pulse = [&](const double width, const double delay)
    {
      duration           = 2 * delay;
      effective_duration = width * std::sqrt(two_pi) / 2;
      value              = [omega = omega, width, delay](const double time)
      {
        const double late = time - delay;
        return std::exp(-late * late / (width * width)) * std::sin(omega * late);
      };
    };

    const double c = section.units().speed_of_light();
    if (!formula.value.empty())
    {
      value = [expression = Expression(formula_without_units(formula, "t"), "t", formula.origin)](const double time)
      { return expression({}, time); };
    }
    else if (!range.value.empty())
    {
      // The spectrum falls to a quarter at the ends of the range.
      const auto [shortest, longest] = read_wavelength_range(range);
      omega                          = two_pi * c * (1 / shortest + 1 / longest) / 2;
      const double width = 2 * std::sqrt(std::log(4.)) / std::max(omega - two_pi * c / longest, 0.05 * omega);
      set_pulse(width, widths_to_center * width);
    }
    else if (!length.value.empty())
    {
      // Such a pulse is long, so it starts from 7e-7 of its amplitude.
      omega = two_pi * c / single.positive_number();
      AssertThrow(length.positive_number() * omega > two_pi,
                  length.error("must be more than a period, which is ", two_pi / omega, "."));
      set_pulse(length.number() / std::sqrt(std::log(4.)), 3.2 * length.number());
    }
    else
    {
      const double period = single.positive_number() / c,
                   span   = rise.value.empty() ? 10 * period : rise.positive_number();
      omega               = two_pi / period;
      value               = [period, span](const double time)
      { return std::erfc(widths_to_center * (1 - 2 * time / span)) / 2 * std::sin(two_pi * time / period); };
    }
  }
}
