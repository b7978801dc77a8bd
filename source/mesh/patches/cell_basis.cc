#include "mesh/patches/cell_basis.h"

#include <deal.II/base/quadrature_lib.h>

namespace hime::internal
{
  namespace
  {
    NodalBasis basis_on(const dealii::Quadrature<1> &rule)
    {
      NodalBasis basis = {{}, rule.get_weights()};
      for (const dealii::Point<1> &point : rule.get_points())
        basis.points.push_back(point[0]);
      return basis;
    }
  }

  const NodalBasis &NodalBasis::gauss()
  {
    static const NodalBasis basis = basis_on(dealii::QGauss<1>(patch_width));
    return basis;
  }

  const NodalBasis &NodalBasis::lobatto()
  {
    static const NodalBasis basis = basis_on(dealii::QGaussLobatto<1>(patch_width));
    return basis;
  }

  const NodalBasis &NodalBasis::lower_gauss()
  {
    static const NodalBasis basis = basis_on(dealii::QGauss<1>(patch_degree));
    return basis;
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
