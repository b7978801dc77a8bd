#include "scheme/start/trial_step.h"

#include <deal.II/lac/lapack_full_matrix.h>

namespace hime::internal
{
  namespace
  {
    Components from(const Components &all, const unsigned int first)
    {
      return {all[first], all.stride};
    }
  }

  TrialStep::TrialStep(const Material &material, const TimeStep &step, const Background &background,
                       const unsigned int n_kept)
    : material(material)
    , step(step)
    , background(background)
    , n_waves(1 + material.n_polarizations())
    , n_unknowns(2 * n_waves + material.n_levels() + n_kept)
    , n_points(2 * static_cast<int>(n_unknowns))
    , state(pool.allocate(n_unknowns, n_points))
    , drive{new_array(), new_array(), new_array()}
    , row{n_points,
          1,
          from(state, 0),
          from(state, n_waves),
          from(state, 1),
          from(state, n_waves + 1),
          from(state, 2 * n_waves),
          pool.allocate(material.auxiliary_fields().size(), n_points)}
    , response(material.response(step))
  {
    for (int i = 0; i < n_points; ++i)
    {
      row.E[0][i] = row.E_before[0][i] = background.field;
      if (background.population != 0)
        row.N[background.level][i] = background.population;
      state[i / 2][i] += (i % 2 == 0 ? 1 : -1) * nudge(i / 2);
    }
  }

  double TrialStep::nudge(const unsigned int unknown) const
  {
    const bool   is_level = unknown >= 2 * n_waves && unknown < 2 * n_waves + material.n_levels();
    const double scale    = is_level ? std::abs(background.population) : background.field;
    return 1e-4 * (scale > 0 ? scale : 1);
  }

  double TrialStep::growth()
  {
    response->advance(row, drive);

    dealii::LAPACKFullMatrix<double> jacobian(n_unknowns);
    for (unsigned int k = 0; k < n_unknowns; ++k)
    {
      const double *after = state[k < 2 * n_waves ? (k + n_waves) % (2 * n_waves) : k];
      for (std::size_t j = 0; j < n_unknowns; ++j)
        if (!std::isfinite(jacobian(k, j) = (after[2 * j] - after[2 * j + 1]) / (2 * nudge(k))))
          return std::numeric_limits<double>::infinity();
    }
    jacobian.compute_eigenvalues();

    double radius = 1;
    for (unsigned int k = 0; k < n_unknowns; ++k)
      radius = std::max(radius, std::abs(jacobian.eigenvalue(k)));
    return std::log(radius);
  }
}
