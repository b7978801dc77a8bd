#include "base/array_pool.h"
#include "scheme/ghost_corrections.h"

#include <deal.II/lac/full_matrix.h>

namespace hime::internal
{
  namespace
  {
    /// The quantities that must be continuous, for a field that is zero but on the two ghost lines above a face.
    /// The first stage has only the first two, at second order.
    template <std::size_t size>
    std::array<double, size> conditions(const FaceMedium &side, const double dt, const bool is_normal,
                                        const double first, const double second)
    {
      const Medium &medium = side.medium;
      const double  s = side.inverse_spacing, laplacian = medium.speed_squared() * s * s;
      const double  traction = s * (is_normal ? medium.speed_squared() : 1 / medium.permeability);

      // Point 0 is on the face, and point 1 on the first ghost line.
      ArrayPool  pool;
      const auto zeros = [&](const unsigned int n_components = 1) { return pool.allocate(n_components, 2); };
      const Row  row   = {
           2, 1, zeros(), zeros(), zeros(medium.n_polarizations), zeros(medium.n_polarizations), zeros(medium.n_levels)};
      row.E[0][1] = row.E_before[0][1] = first;

      const Components W = zeros();
      W[0][0]            = laplacian * first;
      W[0][1]            = laplacian * (second - 2 * first);
      medium.response->accelerate(row, W);
      if constexpr (size == 2)
        return {{traction * first / 2, is_normal ? medium.permittivity * laplacian * first : W[0][0]}};
      else
      {
        const Drive      drive = {zeros(), zeros(), zeros()};
        const Components E_tt = zeros(), E_tttt = zeros();
        const double     F = drive.F[0][0] = laplacian * (16 * first - second) / 12;
        const double     F_tt = drive.F_tt[0][0] = laplacian * (W[0][1] - 2 * W[0][0]);
        drive.F_t[0][0]                          = dt / 2 * F_tt;
        medium.response->differentiate(row.part(0, 1), drive, E_tt, E_tttt);
        return {{traction * (8 * first - second) / 12, is_normal ? medium.permittivity * F : E_tt[0][0],
                 traction * W[0][1] / 2, is_normal ? medium.permittivity * F_tt : E_tttt[0][0]}};
      }
    }

    template <std::size_t size>
    std::array<std::array<double, size>, size> invert(const std::array<FaceMedium, 2> &sides, const double dt,
                                                      const bool is_normal)
    {
      // A jump is side 1 minus side 0. Side 1 has its ghost lines below, which turns the odd derivatives round.
      dealii::FullMatrix<double> matrix(size, size);
      std::array<double, size>   scales = {};
      for (std::size_t ghost = 0; ghost < size; ++ghost)
      {
        const std::size_t side   = 2 * ghost / size;
        const double      line   = ghost % (size / 2);
        const auto        column = conditions<size>(sides[side], dt, is_normal, 1 - line, line);
        for (std::size_t k = 0; k < size; ++k)
        {
          matrix(k, ghost) = side == 1 && k % 2 == 1 ? column[k] : -column[k];
          scales[k]        = std::max(scales[k], std::abs(column[k]));
        }
      }
      for (auto &entry : matrix)
        entry.value() /= scales[entry.row()];
      matrix.gauss_jordan();

      std::array<std::array<double, size>, size> result;
      for (const auto &entry : matrix)
        result[entry.row()][entry.column()] = -entry.value() / scales[entry.column()];
      return result;
    }
  }

  GhostCorrections ghost_corrections(const std::array<FaceMedium, 2> &sides, const TimeStep &step, const bool is_normal)
  {
    GhostCorrections result = {invert<2>(sides, step.size, is_normal), {}};
    if (step.order == 4)
      result.second_stage = invert<4>(sides, step.size, is_normal);
    return result;
  }
}
