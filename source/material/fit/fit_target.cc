#include "input/wavelength_range.h"
#include "material/fit/fit_target.h"

#include <set>

namespace hime::internal
{
  namespace
  {
    /// A loss that takes less than this share of the light on one pass counts as if it took that much.
    constexpr double faint_absorption = 2.5e-3;

    /// Nor does one count that is below this k, however thick the bodies are.
    constexpr double faint_k = 5e-6;

    /// In wavelengths, for a material whose bodies are not known.
    constexpr double usual_depth = 1;

    std::vector<double> geometric_steps(const std::array<double, 2> &range, const int count)
    {
      std::vector<double> values(count);
      for (int i = 0; i < count; ++i)
        values[i] = range[0] * std::pow(range[1] / range[0], i / (count - 1.));
      return values;
    }

    std::array<double, 2> range_within(const Entry &entry, const std::array<double, 2> &known)
    {
      if (entry.value.empty() && known[0] == known[1])
        return known;
      const std::string extent =
        known[0] == known[1] ? concatenate("data, which have only the wavelength ", known[0], ". Leave the range out.")
                             : concatenate("data, which reach from ", known[0], " to ", known[1], ".");
      AssertThrow(!entry.value.empty(), entry.error("is missing. It must lie within the ", extent));
      const std::array<double, 2> range = read_wavelength_range(entry, true);
      AssertThrow(range[0] >= known[0] * (1 - 1e-9) && range[1] <= known[1] * (1 + 1e-9),
                  entry.error(range[0], " to ", range[1], " lies outside the ", extent));
      return range;
    }
  }

  FitTarget::FitTarget(const Section &section, const double depth)
    : file_name(std::filesystem::path(section["Optical constants"].value).filename().string())
    , data(read_optical_constants(section["Optical constants"], section.units(), section["Wavelength range"]))
    , range(range_within(section["Wavelength range"], data.range()))
    , speed_of_light(section.units().speed_of_light())
    , depth(depth > 0 ? depth : usual_depth * range[1])
  {
    std::set<double> rows;
    for (const OpticalCurve *curve : {&data.n, &data.k})
      for (const double wavelength : curve->wavelengths)
        if (wavelength >= range[0] * (1 - 1e-9) && wavelength <= range[1] * (1 + 1e-9))
          rows.insert(wavelength);
    if (range[0] == range[1])
      wavelengths = {range[0]};
    else if (data.n.wavelengths.empty() || rows.size() < 6)
      wavelengths = geometric_steps(range, 60);
    else
      wavelengths = {rows.begin(), rows.end()};

    for (const auto &[wavelength, weight] : weighted_wavelengths())
    {
      const std::complex<double> index = data.index(wavelength);
      AssertThrow(index.real() >= 0 && index.imag() > -0.01 && std::abs(index) > 1e-6 && std::abs(index) < 1e6,
                  section["Optical constants"].error("n is ", index.real(), " and k is ", index.imag(),
                                                     " at the wavelength ", wavelength,
                                                     "; a passive material has both positive."));
    }
  }

  std::vector<std::pair<double, double>> FitTarget::weighted_wavelengths() const
  {
    std::vector<std::pair<double, double>> result;
    const auto                             add = [&](const std::vector<double> &places, const double total_weight)
    {
      constexpr std::size_t most  = 120;
      const std::size_t     count = std::min(most, places.size());
      for (std::size_t i = 0; i < count; ++i)
        result.emplace_back(places[i * (places.size() - 1) / std::max<std::size_t>(1, count - 1)],
                            std::sqrt(total_weight / static_cast<double>(count)));
    };
    add(wavelengths, 1);

    // These keep a fit smooth between the rows, and out to the ends.
    add(geometric_steps(range, 50), 0.25);
    return result;
  }

  double FitTarget::largest_k() const
  {
    double largest = 0;
    for (const auto &[wavelength, weight] : weighted_wavelengths())
      largest = std::max(largest, data.index(wavelength).imag());
    return largest;
  }

  double FitTarget::scale_of_loss(const double wavelength) const
  {
    const std::complex<double> index = data.index(wavelength);
    return std::max({(index * index).imag(), 2 * index.real() * faint_k,
                     faint_absorption * wavelength / (2 * dealii::numbers::PI * depth)});
  }

  double FitTarget::optical_depth(const double wavelength) const
  {
    return 1 / std::max(wavelength / (2 * dealii::numbers::PI * depth), 2 * data.index(wavelength).imag());
  }

  double FitTarget::loss_error(const LinearMedium &medium, const double wavelength) const
  {
    const double measured = std::max(0., std::pow(data.index(wavelength), 2).imag());
    return std::abs(medium(omega(wavelength)).imag() - measured) / scale_of_loss(wavelength);
  }

  double FitTarget::phase_error(const LinearMedium &medium, const double wavelength) const
  {
    return std::abs((std::sqrt(medium(omega(wavelength))) - data.index(wavelength)).real()) * optical_depth(wavelength);
  }

  FitErrors FitTarget::errors_of(const LinearMedium &medium) const
  {
    FitErrors errors;
    for (const double wavelength : wavelengths)
    {
      const std::complex<double> error = std::sqrt(medium(omega(wavelength))) - data.index(wavelength);
      errors.rms += std::norm(error / data.index(wavelength));
      errors.n = std::max(errors.n, std::abs(error.real()));
      errors.k = std::max(errors.k, std::abs(error.imag()));
    }
    errors.rms = std::sqrt(errors.rms / static_cast<double>(wavelengths.size()));

    // Monitors often look at the very ends of the range.
    for (const std::vector<double> &list : {wavelengths, {range[0], range[1]}})
      for (const double wavelength : list)
      {
        errors.loss  = std::max(errors.loss, loss_error(medium, wavelength));
        errors.phase = std::max(errors.phase, phase_error(medium, wavelength));
      }
    return errors;
  }

  LinearMedium FitTarget::unscaled(LinearMedium scaled) const
  {
    const double unit = omega(range[0]);
    for (Pole &pole : scaled.poles)
      pole = {pole.a0 * unit * unit, pole.a1 * unit, pole.b0 * unit * unit, pole.b1 * unit};
    std::sort(scaled.poles.begin(), scaled.poles.end(), [](const Pole &a, const Pole &b) { return a.b0 < b.b0; });
    return scaled;
  }
}
