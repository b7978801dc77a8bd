#include "mesh/patches/cell_basis.h"

#include <deal.II/base/quadrature_lib.h>

namespace hime::internal
{
  namespace
  {
    /// For each number of points from two on.
    template <typename Rule>
    std::array<NodalBasis, patch_width + 1> bases_on()
    {
      std::array<NodalBasis, patch_width + 1> bases;
      for (int n = 2; n <= patch_width; ++n)
      {
        const Rule rule(n);
        bases[n].weights = rule.get_weights();
        for (const dealii::Point<1> &point : rule.get_points())
          bases[n].points.push_back(point[0]);
      }
      return bases;
    }
  }

  const NodalBasis &NodalBasis::gauss(const int n_points)
  {
    static const auto bases = bases_on<dealii::QGauss<1>>();
    return bases[n_points];
  }

  const NodalBasis &NodalBasis::lobatto(const int n_points)
  {
    static const auto bases = bases_on<dealii::QGaussLobatto<1>>();
    return bases[n_points];
  }

  NodalBasis::Values NodalBasis::values(const double x) const
  {
    Values result = {};
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      double numerator = 1, denominator = 1;
      for (std::size_t j = 0; j < points.size(); ++j)
        if (j != i)
        {
          numerator *= x - points[j];
          denominator *= points[i] - points[j];
        }
      result[i] = numerator / denominator;
    }
    return result;
  }

  NodalBasis::Values NodalBasis::slopes(const double x) const
  {
    Values result = {};
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      double product = 1, denominator = 1;
      for (std::size_t j = 0; j < points.size(); ++j)
        if (j != i)
        {
          result[i] = result[i] * (x - points[j]) + product;
          product *= x - points[j];
          denominator *= points[i] - points[j];
        }
      result[i] /= denominator;
    }
    return result;
  }
}
