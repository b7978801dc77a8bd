#include "overset/roles.h"
#include "scheme/stabilization/absorber_friction.h"
#include "scheme/stabilization/dissipation.h"

namespace hime::internal
{
  template <int dim>
  AbsorberFriction<dim>::AbsorberFriction(const Setting<dim> &setting, const Fields &fields)
    : setting(setting)
  {
    const Mesh<dim> &mesh = setting.mesh;
    for (const unsigned int t : mesh.own_tiles)
      if (const Tile<dim> &tile = mesh.tiles[t]; mesh.is_stretched(tile) && fields.P.n_components(tile.material) > 0)
        of_tiles[t] = {dissipation_in_absorber(setting, tile, {fields.time_step, mesh.discretization.order}),
                       pool.allocate(fields.P.n_components(tile.material), tile.length)};
  }

  template <int dim>
  void AbsorberFriction<dim>::measure(const Fields &fields, const ActiveTiles active, Demands & /*demands*/)
  {
    for (const auto &[t, friction] : of_tiles)
    {
      const Tile<dim> &tile = setting.mesh.tiles[t];
      for (unsigned int c = 0; c < fields.P.n_components(tile.material) && active.includes(tile.turn); ++c)
      {
        const double *const now = tile.part_of(fields.P)[c], *const before = tile.part_of(fields.P_before)[c];
        double *const kicks = friction.kicks[c];
        for (const Span &span : setting.coupling.roles().spans[t].updated)
          for (std::size_t k = 0; k < friction.weights.size(); ++k)
          {
            const auto   weights = friction.weights[k];
            const double dt      = fields.time_step;
            for (int i = span.begin, s = tile.strides[k]; i < span.begin + span.count; ++i)
            {
              const auto pair = [&](const int j)
              { return (now[i + j] - before[i + j]) + (now[i - j] - before[i - j]); };
              kicks[i] = (k == 0 ? 0 : kicks[i]) + dt * (weights[3] * (now[i] - before[i]) + weights[4] * pair(s) +
                                                         weights[5] * pair(2 * s) + weights[6] * pair(3 * s));
            }
          }
      }
    }
  }

  template <int dim>
  void AbsorberFriction<dim>::apply(Fields &fields, const Part part) const
  {
    for (const auto &[t, friction] : of_tiles)
    {
      const Tile<dim> &tile = setting.mesh.tiles[t];
      if (tile.part != part)
        continue;

      // With the term in ∇·P, the dissipation has taken this from D already.
      const double share_of_E = setting.mesh.discretization.has_charge_term(tile.material) && fields.first_axis == 0
                                  ? -1 / setting.materials[tile.material]->permittivity
                                  : 0;
      for (unsigned int c = 0; c < fields.P.n_components(tile.material); ++c)
      {
        double *const P = tile.part_of(fields.P)[c], *const E = tile.part_of(fields.E)[c % fields.n_components];
        const double share = c % fields.n_components < dim ? share_of_E : 0;
        for (const Span &span : setting.coupling.roles().spans[t].updated)
          for (int i = span.begin; i < span.begin + span.count; ++i)
          {
            P[i] += friction.kicks[c][i];
            E[i] += share * friction.kicks[c][i];
          }
      }
    }
  }

  template class AbsorberFriction<2>;
  template class AbsorberFriction<3>;
}
