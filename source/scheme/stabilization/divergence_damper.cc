#include "base/first_difference.h"
#include "mesh/tile_records.h"
#include "overset/roles.h"
#include "scheme/real_fields.h"
#include "scheme/stabilization/dissipation.h"
#include "scheme/stabilization/divergence_damper.h"

#include <numeric>

namespace hime::internal
{
  namespace
  {
    /// A kick along a layer also stirs the short waves across it, so it may be only this part of the dissipation.
    constexpr double share_of_dissipation = 1. / 3;

    /// The running mean lasts as long as a wave takes for this many cells along the layer.
    constexpr double remembered_cells = 1.5;

    /// Over Σ |∇r_k|². The wave that it damps most loses about 0.7 of its rate.
    double damping_strength(const unsigned int order)
    {
      return order == 2 ? 0.7 : 0.37;
    }

    template <int dim>
    bool is_thin_layer(const ComponentGrid<dim> &grid)
    {
      return grid.has_face(0) && grid.has_face(1) && (!grid.is_cartesian || grid.size[dim - 1] <= 4 * Tile<dim>::halo);
    }

    constexpr double crossings_of_waiting = 6;

    /// The speed of the fastest material, if the scene has an interface and a dispersive material to drive the waves.
    /// A patch drives them too, and traps them on the grids, since it does not carry them.
    template <int dim>
    std::optional<double> speed_if_needed(const Regions<dim> &regions, const Materials &materials,
                                          const Discretization &discretization)
    {
      double speed         = 0;
      bool   is_dispersive = false;
      for (const MaterialId id : regions.materials)
        if (id != perfect_conductor)
        {
          // The paper's equation keeps no divergence at zero in a material that is not linear.
          if (!materials[id]->is_linear() && !discretization.has_charge_term(id))
            return std::nullopt;
          is_dispersive |= !materials[id]->is_plain();
          speed = std::max(speed, materials[id]->speed());
        }
      const bool is_driven = (is_dispersive && regions.materials.size() > 1) || !regions.patching.zones.empty();
      return is_driven ? std::optional(speed) : std::nullopt;
    }

    /// The way that light travels before the damping begins.
    template <int dim>
    double waiting_length(const Domain<dim> &domain)
    {
      return crossings_of_waiting * domain.upper.distance(domain.lower);
    }
  }

  template <int dim>
  unsigned int DivergenceDamper<dim>::values_at_each_point(const Outlook<dim> &outlook)
  {
    const std::optional<double> speed = speed_if_needed(outlook.regions, outlook.materials, outlook.discretization);
    return speed && *speed * outlook.end_time > waiting_length(outlook.regions.domain) ? 1 : 0;
  }

  template <int dim>
  DivergenceDamper<dim>::DivergenceDamper(const Setting<dim> &setting, const Fields &fields)
    : coupling(setting.coupling)
    , mesh(setting.mesh)
    , undisturbed(setting.undisturbed)
  {
    const Materials            &materials = setting.materials;
    const std::optional<double> speed     = speed_if_needed(mesh.regions, materials, mesh.discretization);
    if (!speed || fields.first_axis != 0)
      return;
    first_step = static_cast<std::size_t>(waiting_length(mesh.regions.domain) / (*speed * fields.time_step));

    for (MaterialId m = 0; m < materials.size(); ++m)
      shares_of_P.push_back(mesh.discretization.has_charge_term(m) ? 1 / materials[m]->permittivity : 0);

    for (unsigned int g = 0; g < mesh.grids.size(); ++g)
      if (const ComponentGrid<dim> &grid = mesh.grids[g];
          is_thin_layer(grid) && !mesh.regions.is_conductor(grid.region))
      {
        const double  own_speed       = materials[mesh.regions.materials[grid.region]]->speed();
        const double  inverse_spacing = setting.inverse_spacings[g].norm();
        const double  dissipation     = dissipation_strength({fields.time_step, mesh.discretization.order},
                                                             {own_speed * inverse_spacing, grid.is_cartesian});
        const double *rates           = &setting.inverse_spacings[g][0];
        const double  step_along      = own_speed * fields.time_step * *std::max_element(rates, rates + dim - 1);
        kicks[g] = {share_of_dissipation * dissipation / inverse_spacing, step_along / (step_along + remembered_cells)};
      }
  }

  template <int dim>
  bool DivergenceDamper<dim>::is_due(const std::size_t step) const
  {
    constexpr std::size_t interval = 8;
    return step >= first_step && step % interval == 0;
  }

  template <int dim>
  template <typename Function>
  void DivergenceDamper<dim>::for_each_span(const bool is_measured, const Function &function) const
  {
    const int margin = is_measured ? Tile<dim>::halo : 0;
    for (const unsigned int t : mesh.own_tiles)
      if (const ComponentGrid<dim> &grid = mesh.grids[mesh.tiles[t].grid];
          grid.is_cartesian && !is_thin_layer(grid) && !grid.has_absorber())
        for (const Span &span : is_measured ? undisturbed[t] : coupling.roles().spans[t].updated)
          if (const int line = mesh.tiles[t].first[dim - 1] + span.line;
              !(grid.has_face(0) && line < margin) && !(grid.has_face(1) && line >= grid.size[dim - 1] - margin))
            function(mesh.tiles[t], span, mesh.metrics[t].geometry.inverse_spacing);
  }

  template <int dim>
  template <typename Function>
  void DivergenceDamper<dim>::for_each_change(const Fields &fields, const Tile<dim> &tile, const unsigned int axis,
                                              const Function &function) const
  {
    const auto pass =
      [&](const GridFunction &now, const GridFunction &before, const unsigned int c, const double factor)
    {
      function([now = tile.part_of(now)[c], before = tile.part_of(before)[c]](const std::ptrdiff_t i)
               { return now[i] - before[i]; },
               factor);
    };
    pass(fields.E, fields.E_before, axis, 1);
    if (const double share = shares_of_P[tile.material]; share > 0)
      for (unsigned int c = axis; c < fields.P.n_components(tile.material); c += fields.n_components)
        pass(fields.P, fields.P_before, c, share);
  }

  template <int dim>
  void DivergenceDamper<dim>::set_up()
  {
    // It is odd in an electric mirror, as a component along no axis would be.
    while (divergences.size() < (mesh.regions.domain.has_bloch_vector() ? 2 : 1))
      divergences.emplace_back(coupling.grid(), std::vector<unsigned int>(mesh.block_lengths.size(), 1),
                               std::vector<unsigned int>{3});
    if (divergences.size() > 1)
      divergences[0].pair_with(divergences[1]);

    for (const unsigned int t : tiles_of_layers())
      if (!mesh.is_stretched(mesh.tiles[t]))
        layers[t] =
          IndexGradients<dim>(mesh.grids[mesh.tiles[t].grid], mesh.tiles[t], coupling.roles().spans[t].updated);
    exchange_layer_halos = HaloExchange(mesh, HaloLines::inner, tiles_of_layers());
  }

  template <int dim>
  std::vector<unsigned int> DivergenceDamper<dim>::tiles_of_layers() const
  {
    std::vector<unsigned int> tiles;
    std::copy_if(mesh.own_tiles.begin(), mesh.own_tiles.end(), std::back_inserter(tiles),
                 [&](const unsigned int t) { return kicks.count(mesh.tiles[t].grid) > 0; });
    return tiles;
  }

  template <int dim>
  void DivergenceDamper<dim>::measure_layers(const Fields &fields)
  {
    const unsigned int order = mesh.discretization.order;
    for (const auto &[t, gradients] : layers)
      for (const Span &span : coupling.roles().spans[t].updated)
      {
        // Next to a face it is that of the nearest line whose stencil reads no ghost value.
        const Tile<dim> &tile  = mesh.tiles[t];
        const int        reach = static_cast<int>(order) / 2, line = tile.first[dim - 1] + span.line;
        const int        shift =
          (std::clamp(line, reach, mesh.grids[tile.grid].size[dim - 1] - 1 - reach) - line) * tile.strides[dim - 1];
        const double share = kicks.at(tile.grid).share_of_present;
        for (int i = span.begin + shift; i < span.begin + shift + span.count; ++i)
        {
          double sum = 0;
          for (unsigned int axis = 0; axis < dim && coupling.roles().is_discretized(tile, i); ++axis)
            for_each_change(fields, tile, axis,
                            [&, &gradients = gradients](const auto &change, const double factor)
                            {
                              for (unsigned int k = 0; k < dim; ++k)
                                sum += factor * gradients[i][k][axis] *
                                       first_difference([&](const std::ptrdiff_t j) { return change(i + j); },
                                                        tile.strides[k], order);
                            });
          double &mean = tile.part_of(divergences[number_of(fields)])[0][i - shift];
          mean += share * (sum - mean);
        }
      }
  }

  template <int dim>
  void DivergenceDamper<dim>::apply_to_layers(Fields &fields, const Part part) const
  {
    const unsigned int order = mesh.discretization.order;
    for (const auto &[t, gradients] : layers)
      if (const Tile<dim> &tile = mesh.tiles[t]; tile.part == part)
        for (const Span &span : coupling.roles().spans[t].updated)
        {
          const double strength = kicks.at(tile.grid).length * damping_strength(order);
          for (int i = span.begin; i < span.begin + span.count; ++i)
          {
            const auto value = [values = tile.part_of(divergences[number_of(fields)])[0] + i](const std::ptrdiff_t j)
            { return values[j]; };

            Tensor<1, dim> gradient;
            double         squares = 0;
            for (unsigned int k = 0; k < dim - 1; ++k)
            {
              gradient += gradients[i][k] * first_difference(value, tile.strides[k], order);
              squares += gradients[i][k].norm_square();
            }
            for (unsigned int axis = 0; axis < dim; ++axis)
              tile.part_of(fields.E)[axis][i] += strength / std::sqrt(squares) * gradient[axis];
          }
        }
  }

  template <int dim>
  void DivergenceDamper<dim>::measure(const Fields &fields, const ActiveTiles /*active*/, Demands &demands)
  {
    if (fields.n_steps < first_step)
      return;

    // Its kicks would excite short waves.
    demands.dissipates_everywhere = true;
    if (!is_due(fields.n_steps) && kicks.empty())
      return;

    if (divergences.empty())
      set_up();
    for (const Fields *const part : real_fields(fields))
    {
      measure_layers(*part);
      if (is_due(fields.n_steps))
        measure_bulk(*part);
    }
    mesh.processes.check();
    (is_due(fields.n_steps) ? mesh.exchange_halos : exchange_layer_halos)(divergences[0]);
  }

  template <int dim>
  void DivergenceDamper<dim>::measure_bulk(const Fields &fields)
  {
    const unsigned int order = mesh.discretization.order;
    for_each_span(true,
                  [&](const Tile<dim> &tile, const Span &span, const auto &rates)
                  {
                    double *const result = tile.part_of(divergences[number_of(fields)])[0];
                    std::fill_n(result + span.begin, span.count, 0);
                    for (unsigned int k = 0; k < dim; ++k)
                      for_each_change(fields, tile, axis_of<dim>(k),
                                      [&](const auto &change, const double factor)
                                      {
                                        for (int i = span.begin; i < span.begin + span.count; ++i)
                                          result[i] +=
                                            factor * rates[k] *
                                            first_difference([&](const std::ptrdiff_t j) { return change(i + j); },
                                                             tile.strides[k], order);
                                      });
                  });
  }

  template <int dim>
  void DivergenceDamper<dim>::apply(Fields &fields, const Part part) const
  {
    for (Fields *const own : real_fields(fields))
    {
      apply_to_layers(*own, part);
      if (is_due(fields.n_steps - 1))
        apply_to_bulk(*own, part);
    }
  }

  template <int dim>
  void DivergenceDamper<dim>::apply_to_bulk(Fields &fields, const Part part) const
  {

    const unsigned int order = mesh.discretization.order;
    for_each_span(false,
                  [&](const Tile<dim> &tile, const Span &span, const auto &rates)
                  {
                    if (tile.part != part)
                      return;

                    const double factor =
                      damping_strength(order) / std::inner_product(rates.begin(), rates.end(), rates.begin(), 0.);
                    const double *values = tile.part_of(divergences[number_of(fields)])[0];
                    for (unsigned int k = 0; k < dim; ++k)
                    {
                      double *const E = tile.part_of(fields.E)[axis_of<dim>(k)];
                      for (int i = span.begin; i < span.begin + span.count; ++i)
                        E[i] += factor * rates[k] *
                                first_difference([&](const std::ptrdiff_t j) { return values[i + j]; }, tile.strides[k],
                                                 order);
                    }
                  });
  }

  template <int dim>
  void DivergenceDamper<dim>::serialize(Archive &archive, const Fields &fields)
  {
    if (kicks.empty() || fields.n_steps <= first_step)
      return;
    if (divergences.empty())
      set_up();

    // Format 1 has it on all tiles, though only the running mean in the layers outlives a step.
    if (archive.is_loading() && archive.holds("divergence/0"))
      divergences[0].serialize(archive, "divergence", coupling.grid());
    else
      for (GridFunction &divergence : divergences)
        archive.pieces("layer divergence", records_of(divergence, mesh, tiles_of_layers()));
  }

  template class DivergenceDamper<2>;
  template class DivergenceDamper<3>;
}
