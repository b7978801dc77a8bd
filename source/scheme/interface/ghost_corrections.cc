#include "base/array_pool.h"
#include "scheme/interface/ghost_corrections.h"

#include <deal.II/lac/full_matrix.h>

namespace hime::internal
{
  namespace
  {
    /// The quantities that must be continuous, for a field that is zero but on the two ghost lines above a face.
    /// The first stage has only the first two.
    template <std::size_t size>
    std::array<double, size> conditions(const FaceMedium &side, const TimeStep &step, const bool is_normal,
                                        const double first, const double second)
    {
      const TileMedium &medium = side.medium;
      const double      s = side.inverse_spacing, laplacian = medium.speed_squared() * s * s;
      const double      traction = s * (is_normal ? medium.speed_squared() : 1 / medium.permeability);

      // Point 0 is on the face, and point 1 on the first ghost line.
      ArrayPool  pool;
      const auto zeros = [&](const unsigned int n_components = 1) { return pool.allocate(n_components, 2); };
      const Row  row   = {2,
                          1,
                          zeros(),
                          zeros(),
                          zeros(medium.n_polarizations),
                          zeros(medium.n_polarizations),
                          zeros(medium.n_levels),
                          zeros(medium.n_auxiliary)};
      row.E[0][1] = row.E_before[0][1] = first;

      const double slope = step.order == 2 ? first / 2 : (8 * first - second) / 12;
      const double F     = laplacian * (step.order == 2 ? first : (16 * first - second) / 12);

      const Components W = zeros();
      W[0][0]            = size == 2 ? F : laplacian * first;
      W[0][1]            = laplacian * (second - 2 * first);

      // With the term in ∇·Q, the normal conditions are about D alone.
      if (!(is_normal && medium.has_charge_term && size == 4))
        medium.response->accelerate(row, W);

      if constexpr (size == 2)
        return {{traction * slope, is_normal ? medium.permittivity * F : W[0][0]}};
      else
      {
        const Drive      drive = {zeros(), zeros(), zeros()};
        const Components E_tt = zeros(), E_tttt = zeros();
        drive.F[0][0]     = F;
        const double F_tt = drive.F_tt[0][0] = laplacian * (W[0][1] - 2 * W[0][0]);
        drive.F_t[0][0]                      = step.size / 2 * F_tt;
        medium.response->differentiate(row.part(0, 1), drive, E_tt, E_tttt);
        return {{traction * slope, is_normal ? medium.permittivity * F : E_tt[0][0], traction * W[0][1] / 2,
                 is_normal ? medium.permittivity * F_tt : E_tttt[0][0]}};
      }
    }

    template <std::size_t size>
    std::array<std::array<double, size>, size> invert(const FaceMedia &sides, const TimeStep &step,
                                                      const bool is_normal)
    {
      // On a conductor the divergences vanish, which are the normal parts of the even conditions, and so do the
      // tangential accelerations, which are the odd ones.
      const bool               is_conductor = !sides[0] || !sides[1];
      std::vector<std::size_t> ghosts, rows;
      for (std::size_t i = 0; i < size; ++i)
      {
        if (sides[2 * i / size])
          ghosts.push_back(i);
        if (!is_conductor || (i % 2 == 0) == is_normal)
          rows.push_back(i);
      }

      // A jump is side 1 minus side 0. Side 1 has its ghost lines below, which turns the odd derivatives round.
      dealii::FullMatrix<double> matrix(rows.size());
      std::array<double, size>   scales = {};
      for (std::size_t j = 0; j < ghosts.size(); ++j)
      {
        const std::size_t side = 2 * ghosts[j] / size;
        const double      line = ghosts[j] % (size / 2), sign = side == 0 && !is_conductor ? -1 : 1;
        const auto        column =
          conditions<size>(*sides[side], step, is_normal, 1 - line, size == 2 ? extrapolation_of_first_ghost : line);
        for (std::size_t i = 0; i < rows.size(); ++i)
        {
          matrix(i, j) = (side == 1 && rows[i] % 2 == 0 ? -sign : sign) * column[rows[i]];
          scales[i]    = std::max(scales[i], std::abs(column[rows[i]]));
        }
      }

      for (auto &entry : matrix)
        entry.value() /= scales[entry.row()];
      matrix.gauss_jordan();

      std::array<std::array<double, size>, size> result = {};
      for (const auto &entry : matrix)
        result[ghosts[entry.row()]][rows[entry.column()]] = -entry.value() / scales[entry.column()];
      return result;
    }
  }

  GhostCorrections ghost_corrections(const FaceMedia &sides, const TimeStep &step, const bool is_normal)
  {
    GhostCorrections result = {invert<2>(sides, step, is_normal), {}};
    if (step.order == 4)
      result.second_stage = invert<4>(sides, step, is_normal);
    return result;
  }
}
