#include "base/simd/dispatch.h"
#include "material/multilevel_response.h"

namespace hime::internal
{
  namespace
  {
    Atoms::Matrix product(const Atoms::Matrix &left, const Atoms::Matrix &right)
    {
      Atoms::Matrix result(left.size(), std::vector<double>(right.empty() ? 0 : right[0].size()));
      for (std::size_t i = 0; i < left.size(); ++i)
        for (std::size_t k = 0; k < right.size(); ++k)
          for (std::size_t j = 0; j < right[k].size(); ++j)
            result[i][j] += left[i][k] * right[k][j];
      return result;
    }

    std::vector<double> flat(const Atoms::Matrix &matrix)
    {
      std::vector<double> values;
      for (const auto &row : matrix)
        values.insert(values.end(), row.begin(), row.end());
      return values;
    }

    void add_populations(const Atoms &atoms, MultilevelCoefficients &material)
    {
      Atoms::Matrix gain = atoms.a;
      for (std::size_t k = 0; k < material.gain_from_N.size(); ++k, gain = product(gain, atoms.alpha))
      {
        material.gain_from_N[k] = flat(gain);
        if (k < material.gain_from_power.size())
          material.gain_from_power[k] = flat(product(gain, atoms.beta));
      }

      // The sum of dt^k / k! alpha^(k - first) times a matrix, from k = first up to the order.
      const auto series = [&](const unsigned int first, Atoms::Matrix term)
      {
        std::vector<double> sum(flat(term).size());
        for (unsigned int k = first; k <= material.step.order; ++k, term = product(atoms.alpha, term))
        {
          const std::vector<double> values = flat(term);
          for (std::size_t i = 0; i < sum.size(); ++i)
            sum[i] += std::pow(material.step.size, k) / std::tgamma(k + 1) * values[i];
        }
        return sum;
      };
      material.change_from_N = series(1, atoms.alpha);
      for (unsigned int j = 0; j < material.change_from_power.size(); ++j)
        material.change_from_power[j] = series(j + 1, atoms.beta);
    }
  }

  MultilevelCoefficients coefficients(const double permittivity, const std::vector<Pole> &poles, const Atoms &atoms,
                                      const TimeStep &step)
  {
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

    MultilevelCoefficients material = {step,
                                       lag,
                                       1 / permittivity,
                                       1 / (1 + total_coupling / permittivity),
                                       static_cast<unsigned int>(poles.size()),
                                       static_cast<unsigned int>(atoms.alpha.size()),
                                       oscillators,
                                       {},
                                       {},
                                       {},
                                       {}};
    add_populations(atoms, material);
    return material;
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
    Assert(row.n_components >= 1 && row.n_components <= 3, dealii::ExcInternalError());
    Assert(material.damping_slope == 0 || row.auxiliary.data != nullptr, dealii::ExcInternalError());
    dispatch([&](auto set) { MultilevelKernels<set()>::advance(material, scratch.data(), row, drive); });
  }

  void MultilevelResponse::differentiate(const Row &row, const Drive &drive, const Components &E_tt,
                                         const Components &E_tttt) const
  {
    dispatch([&](auto set)
             { MultilevelKernels<set()>::differentiate(material, scratch.data(), row, drive, E_tt, E_tttt); });
  }
}
