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
    if (!mesh.has_stretch() || mesh.regions.strata.size() == 1)
      return;
    weights = dissipation_along_absorber(setting, {fields.time_step, mesh.discretization.order});
    for (auto &direction : weights)
      for (double &weight : direction)
        weight *= fields.time_step;

    // Beyond an end in x there are no faces.
    for (const unsigned int t : mesh.own_tiles)
    {
      const Tile<dim> &tile  = mesh.tiles[t];
      Index<dim>       index = tile.first;
      index[dim - 1]         = mesh.grids[tile.grid].absorbing[dim - 1][0];
      if (const unsigned int count = fields.P.n_components(tile.material);
          count > 0 && mesh.grids[tile.grid].absorbs(index))
        kicks[t] = pool.allocate(count, tile.length);
    }
  }

  template <int dim>
  void AbsorberFriction<dim>::measure(const Fields &fields, const ActiveTiles /*active*/, Demands & /*demands*/)
  {
    const auto own_weights = weights;
    for (const auto &[t, of_tile] : kicks)
    {
      const Tile<dim> &tile = setting.mesh.tiles[t];
      for (unsigned int c = 0; c < fields.P.n_components(tile.material); ++c)
      {
        const double *const now = tile.part_of(fields.P)[c], *const before = tile.part_of(fields.P_before)[c];
        for (const Span &span : setting.coupling.roles().spans[t].updated)
          for (int i = span.begin; i < span.begin + span.count; ++i)
          {
            double sum = 0;
            for (unsigned int k = 0; k < dim - 1; ++k)
            {
              const auto change = [&](const int j)
              { return now[i + j * tile.strides[k]] - before[i + j * tile.strides[k]]; };
              const auto &w = own_weights[k];
              sum += w[3] * change(0) + w[4] * (change(1) + change(-1)) + w[5] * (change(2) + change(-2)) +
                     w[6] * (change(3) + change(-3));
            }
            of_tile[c][i] = sum;
          }
      }
    }
  }

  template <int dim>
  void AbsorberFriction<dim>::apply(Fields &fields, const Part part) const
  {
    for (const auto &[t, of_tile] : kicks)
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
            P[i] += of_tile[c][i];
            E[i] += share * of_tile[c][i];
          }
      }
    }
  }

  template class AbsorberFriction<2>;
  template class AbsorberFriction<3>;
}
