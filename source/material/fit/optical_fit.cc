#include "base/parameter_file.h"
#include "base/wavelength_range.h"
#include "material/fit/optical_fit.h"

#include <set>

namespace hime::internal
{
  namespace
  {
    constexpr std::size_t most_poles = 8;

    /// Tables of metals scatter by about a percent, which more than three poles would only follow.
    constexpr double usual_tolerance = 2.5e-3, tolerance_of_many_poles = 1.4e-2;

    /// A transparent material must match n this closely everywhere.
    constexpr double tolerance_of_n = 5e-4;

    std::vector<double> geometric_steps(const std::array<double, 2> &range, const int count)
    {
      std::vector<double> values(count);
      for (int i = 0; i < count; ++i)
        values[i] = range[0] * std::pow(range[1] / range[0], i / (count - 1.));
      return values;
    }

    std::array<double, 2> range_within(const Entry &entry, const std::array<double, 2> &known)
    {
      const std::string extent = concatenate("data, which reach from ", known[0], " to ", known[1], ".");
      AssertThrow(!entry.value.empty(), entry.error("is missing. It must lie within the ", extent));
      const std::array<double, 2> range = read_wavelength_range(entry);
      AssertThrow(range[0] >= known[0] * (1 - 1e-9) && range[1] <= known[1] * (1 + 1e-9),
                  entry.error(range[0], " to ", range[1], " lies outside the ", extent));
      return range;
    }
  }

  void OpticalFit::declare_parameters(Section &section)
  {
    section.declare_file("Optical constants", "A YAML file from refractiveindex.info, or a CSV file of wavelength, n "
                                              "and k, relative to the parameter file. Passive poles are fitted to it.");
    section.declare("Wavelength range", "", "The two wavelengths between which that fit must hold [length].");
    section.declare("Fit tolerance", "",
                    "The relative rms error in n + ik at which the fit takes no more poles. If left out: 0.0025, and "
                    "0.014 from three poles on; a transparent material gets n to 0.0005.");
  }

  OpticalFit::OpticalFit(const Section &section)
    : data(read_optical_constants(section["Optical constants"], section.units(), section["Wavelength range"]))
    , range(range_within(section["Wavelength range"], data.range()))
    , speed_of_light(section.units().speed_of_light())
  {
    std::set<double> rows;
    for (const OpticalCurve *curve : {&data.n, &data.k})
      for (const double wavelength : curve->wavelengths)
        if (wavelength >= range[0] * (1 - 1e-9) && wavelength <= range[1] * (1 + 1e-9))
          rows.insert(wavelength);
    wavelengths = data.n.wavelengths.empty() || rows.size() < 6 ? geometric_steps(range, 60)
                                                                : std::vector(rows.begin(), rows.end());

    std::vector<IndexSample> all = samples(section["Optical constants"]);
    is_transparent               = std::all_of(all.begin(), all.end(),
                                               [](const IndexSample &sample) { return sample.index.imag() < transparent_k; });

    if (const auto stored = ParameterFile::context<FitContext>(section).stored)
    {
      medium            = *stored;
      reaches_tolerance = true;
      measure_errors();
      return;
    }

    // The damping of the poles forces some k on it, and n should not pay for that.
    for (IndexSample &sample : all)
      sample.weight_of_phase = is_transparent ? 0.3 : 1;

    const Entry &given     = section["Fit tolerance"];
    const double tolerance = given.value.empty() ? 0 : given.positive_number();

    PassivePoles poles(all);
    LinearMedium best;
    double       least = std::numeric_limits<double>::infinity();
    for (std::size_t count = 0; count <= most_poles; ++count)
    {
      if (count > 0)
        poles.add_pole();
      adopt(poles.medium());
      reaches_tolerance = tolerance > 0
                            ? errors.rms <= tolerance
                            : (is_transparent ? errors.n <= tolerance_of_n
                                              : errors.rms <= (count < 3 ? usual_tolerance : tolerance_of_many_poles));
      if (reaches_tolerance)
        return;

      // A pole must earn its cost.
      if (const double error = is_transparent && tolerance == 0 ? errors.n : errors.rms; error < 0.9 * least)
        std::tie(least, best) = std::pair(error, poles.medium());
    }
    adopt(best);
  }

  std::vector<IndexSample> OpticalFit::samples(const Entry &file) const
  {
    std::vector<IndexSample> result;
    const auto               add = [&](const std::vector<double> &places, const double total_weight)
    {
      constexpr std::size_t most  = 120;
      const std::size_t     count = std::min(most, places.size());
      for (std::size_t i = 0; i < count; ++i)
      {
        const double               wavelength = places[i * (places.size() - 1) / (count - 1)];
        const std::complex<double> index      = data.index(wavelength);
        AssertThrow(index.real() >= 0 && index.imag() > -0.01 && std::abs(index) > 1e-6 && std::abs(index) < 1e6,
                    file.error("n is ", index.real(), " and k is ", index.imag(), " at the wavelength ", wavelength,
                               "; a passive material has both positive."));
        result.push_back({range[0] / wavelength, index, std::sqrt(total_weight / static_cast<double>(count))});
      }
    };
    add(wavelengths, 1);

    // These keep it smooth between the rows, and out to the ends.
    add(geometric_steps(range, 50), 0.25);
    return result;
  }

  void OpticalFit::adopt(LinearMedium scaled)
  {
    const double omega = 2 * dealii::numbers::PI * speed_of_light / range[0];
    for (Pole &pole : scaled.poles)
      pole = {pole.a0 * omega * omega, pole.a1 * omega, pole.b0 * omega * omega, pole.b1 * omega};
    std::sort(scaled.poles.begin(), scaled.poles.end(), [](const Pole &a, const Pole &b) { return a.b0 < b.b0; });
    medium = std::move(scaled);
    measure_errors();
  }

  void OpticalFit::measure_errors()
  {
    errors = {};
    for (const double wavelength : wavelengths)
    {
      const std::complex<double> error = index(wavelength) - data.index(wavelength);
      errors = {errors.rms + std::norm(error / data.index(wavelength)), std::max(errors.n, std::abs(error.real())),
                std::max(errors.k, std::abs(error.imag()))};
    }
    errors.rms = std::sqrt(errors.rms / static_cast<double>(wavelengths.size()));
  }

  std::complex<double> OpticalFit::index(const double wavelength) const
  {
    return std::sqrt(medium(2 * dealii::numbers::PI * speed_of_light / wavelength));
  }
}
