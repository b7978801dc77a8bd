#include "simulation/driver/polarization_history.h"

#include <deal.II/lac/la_parallel_vector.h>

namespace hime::internal
{
  namespace
  {
    /// Row n holds the weights of the backward difference of order n + 1, from the present level on.
    constexpr std::array<std::array<double, 5>, 4> backward_weights = {
      {{{1, -1}}, {{3. / 2, -2, 1. / 2}}, {{11. / 6, -3, 3. / 2, -1. / 3}}, {{25. / 12, -4, 3, -4. / 3, 1. / 4}}}};

    template <int dim>
    GridFunction one_vector_in_matter(const Setting<dim> &setting, const Fields &fields)
    {
      std::vector<unsigned int> counts;
      for (const auto &material : setting.materials)
        counts.push_back(material->n_polarizations() > 0 ? fields.n_components : 0);
      return GridFunction(setting.coupling.grid(), counts);
    }
  }

  template <int dim>
  PolarizationHistory<dim>::PolarizationHistory(const Setting<dim> &setting, const Fields &fields)
    : setting(setting)
  {
    while (levels.size() + 1 < backward_weights.size())
      levels.push_back(one_vector_in_matter(setting, fields));
  }

  template <int dim>
  void PolarizationHistory<dim>::add_total(const GridFunction &P, const double factor, GridFunction &sum) const
  {
    const std::vector<std::size_t> &lengths = setting.mesh.block_lengths;
    for (MaterialId material = 0; material < lengths.size(); ++material)
      for (unsigned int c = 0; c < P.n_components(material); ++c)
      {
        const double *const part  = P.in(material)[c];
        double *const       total = sum.in(material)[c % sum.n_components(material)];
        for (std::size_t i = 0; i < lengths[material]; ++i)
          total[i] += factor * part[i];
      }
  }

  template <int dim>
  void PolarizationHistory<dim>::remember(const Fields &fields)
  {
    std::rotate(levels.begin(), levels.end() - 1, levels.end());
    levels[0].vector() = 0;
    add_total(fields.P_before, 1, levels[0]);
    n_known = std::min(n_known + 1, levels.size());
  }

  template <int dim>
  const GridFunction &PolarizationHistory<dim>::rate(const Fields &fields)
  {
    if (!rates)
      rates = one_vector_in_matter(setting, fields);
    rates->vector() = 0;

    const std::array<double, 5> &weights = backward_weights[n_known];
    add_total(fields.P, weights[0] / fields.time_step, *rates);
    add_total(fields.P_before, weights[1] / fields.time_step, *rates);
    for (std::size_t level = 0; level < n_known; ++level)
      add_total(levels[level], weights[level + 2] / fields.time_step, *rates);
    return *rates;
  }

  template <int dim>
  void PolarizationHistory<dim>::serialize(Archive &archive)
  {
    // A checkpoint of the program has none.
    if (!archive.holds("earlier levels"))
      return;
    archive.count("earlier levels", n_known);
    AssertThrow(n_known <= levels.size(), Error("The checkpoint has more levels of P than this version of hime."));
    for (std::size_t level = 0; level < n_known; ++level)
      levels[level].serialize(archive, "earlier P", setting.coupling.grid());
  }

  template class PolarizationHistory<2>;
  template class PolarizationHistory<3>;
}
