#include "base/dispatch.h"
#include "material/multilevel_response.h"

namespace hime::internal
{
  MultilevelCoefficients coefficients(const double permittivity, const std::vector<Pole> &poles, const Atoms &atoms,
                                      const TimeStep &step)
  {
    const auto flat = [](const Atoms::Matrix &matrix)
    {
      std::vector<double> values;
      for (const auto &row : matrix)
        values.insert(values.end(), row.begin(), row.end());
      return values;
    };

    std::vector<Pole> all = poles;
    for (std::size_t m = 0; m < atoms.a.size(); ++m)
      all.push_back({0, 0, atoms.b0[m], atoms.b1[m]});

    const double            lag = step.is_start ? 0 : step.size;
    std::vector<Oscillator> oscillators;
    double                  total_coupling = 0;
    for (const auto &[a0, a1, b0, b1] : all)
    {
      const double damping = 1 / (1 + b1 * lag / 2);
      oscillators.push_back({a0, a1, b0, b1, damping, a1 * lag / 2 * damping});
      total_coupling += oscillators.back().coupling;
    }

    return {step,
            lag,
            1 / permittivity,
            1 / (1 + total_coupling / permittivity),
            static_cast<unsigned int>(poles.size()),
            static_cast<unsigned int>(atoms.alpha.size()),
            oscillators,
            flat(atoms.a),
            flat(atoms.alpha),
            flat(atoms.beta)};
  }

  MultilevelResponse::MultilevelResponse(MultilevelCoefficients coefficients)
    : material(std::move(coefficients))
    , scratch(scratch_size(material))
  {
  }

  void MultilevelResponse::accelerate(const Row &row, const Components &F) const
  {
    dispatch([&](auto set) { MultilevelKernels<set()>::accelerate(material, scratch.data(), row, F); });
  }

  void MultilevelResponse::advance(const Row &row, const Drive &drive) const
  {
    dispatch([&](auto set) { MultilevelKernels<set()>::advance(material, scratch.data(), row, drive); });
  }

  void MultilevelResponse::differentiate(const Row &row, const Drive &drive, const Components &E_tt,
                                         const Components &E_tttt) const
  {
    dispatch([&](auto set)
             { MultilevelKernels<set()>::differentiate(material, scratch.data(), row, drive, E_tt, E_tttt); });
  }
}
