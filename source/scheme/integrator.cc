#include <hime/scheme/integrator.h>

#include "base/denormals.h"
#include "base/dispatch.h"
#include "base/text.h"
#include "scheme/charge_keeper.h"
#include "scheme/dissipation.h"
#include "scheme/divergence_damper.h"
#include "scheme/extrapolation.h"
#include "scheme/flux_keeper.h"
#include "scheme/initial_fields.h"
#include "scheme/interfaces.h"
#include "scheme/open_end.h"
#include "scheme/sweep.h"

namespace hime
{
  using namespace internal;

  namespace
  {
    /// A field this many times larger than the excitation has blown up.
    constexpr double blow_up_factor = 1e10;

    /// Overlapping solutions are drawn together at this many times c/h, as far as a step can bear that.
    constexpr double overlap_rate = 3, largest_overlap_share = 0.25;

    template <int dim>
    const Materials &checked(const Materials &materials, const Mesh<dim> &mesh)
    {
      AssertThrow(materials.size() >= mesh.block_lengths.size() &&
                    std::count(materials.begin(), materials.end(), nullptr) == 0,
                  Error("The scene uses a material that is missing from the list of materials."));
      for (const unsigned int side : {0, 1})
        AssertThrow(!mesh.regions.is_open(side) || materials[mesh.regions.material_at_end(side)]->is_plain(),
                    Error("Domain/Boundary x: an open end must lie in a plain dielectric, but the material at the ",
                          side == 0 ? "lower" : "upper", " end has poles or atoms."));
      return materials;
    }

    template <int dim>
    Workspace make_workspace(const Mesh<dim> &mesh, ArrayPool &pool)
    {
      int tile = 0, row = 0, face = 0;
      for (const Tile<dim> &each : mesh.tiles)
      {
        tile = std::max(tile, each.length);
        row  = std::max(row, each.size[0]);
        face = std::max(face, each.strides[dim - 1]);
      }
      const auto vectors = [&](const int length) { return pool.allocate(3, length); };
      return {vectors(tile), vectors(tile), {vectors(row), vectors(row), vectors(row)},
              vectors(row),  vectors(row),  pool.allocate(12, face)};
    }
  }

  Discretization suited_to(const Materials &materials, Discretization discretization)
  {
    discretization.media.clear();
    for (const auto &material : materials)
      discretization.media.push_back({material->speed(), material->permeability, material->largest_normal_spacing()});
    return discretization;
  }

  template <int dim>
  class Integrator<dim>::Implementation
  {
  public:
    Implementation(const Overset::Coupling<dim> &coupling, const Materials &materials,
                   const Excitation<dim> &excitation, const double step_factor)
      : coupling(coupling)
      , mesh(coupling.grid().mesh())
      , materials(checked(materials, mesh))
      , fields(initial_fields(coupling, materials, excitation))
      , magnitudes(expected_magnitudes(mesh, materials, excitation, fields))
      , work(make_workspace(mesh, pool))
    {
      AssertThrow(step_factor > 0 && step_factor <= 1, Error("Discretization/Time step factor: must lie in (0, 1]."));
      const FlushDenormals flush;
      const auto           spacings = inverse_spacings(mesh, coupling.roles());
      fields.time_step              = step_factor * stable_time_step(mesh, spacings, materials, magnitudes);

      for (const auto &material : materials)
        overlap_shares.push_back(std::min(largest_overlap_share, overlap_rate * material->speed() * fields.time_step /
                                                                   mesh.discretization.largest_spacing()));

      const double on_mirrors = mesh.exchange_halos.largest_odd_value(fields.E);
      states.resize(mesh.tiles.size());
      prepare_step(false, spacings);
      interfaces.emplace(mesh, states);

      prepare_step(true, spacings);
      find_level_before(excitation);

      prepare_step(false, spacings);
      for (const unsigned int side : {0, 1})
        if (mesh.regions.is_open(side))
          open_ends.emplace_back(mesh, side, materials[mesh.regions.material_at_end(side)]->speed(), excitation,
                                 fields);

      if (!mesh.regions.is_open(0) && !excitation.sources.empty())
        warnings.emplace_back(
          "Sources: the lower end in x is not open, so no wave enters; only what lies in the domain at t = 0 counts.");
      if (const double jump = std::max(on_mirrors, interfaces->project()); jump > 1e-4 * magnitudes.field)
        warnings.push_back(
          concatenate("At t = 0, tangential E or normal D jumps by about ", jump,
                      " across an interface or on a conductor. Does the incident wave already reach a body?"));
      complete_level();
    }

    void advance()
    {
      const FlushDenormals flush;
      charges->measure(fields);
      damper->measure(fields);
      const Vector3 pull = fluxes->pull(fields);
      for (TileState<dim> &state : states)
        for (unsigned int c = 0; c < fields.n_components; ++c)
          state.uniform_force[c] = pull[fields.first_axis + c] / state.medium.permittivity;

      const double limit = blow_up_factor * std::max(1., magnitudes.field);
      if (!(sweep_tiles() < limit * limit))
        throw blow_up();

      swap_levels();
      ++fields.n_steps;
      charges->push(fields);
      damper->push(fields);
      interfaces->project();
      complete_level();
    }

    const Overset::Coupling<dim> coupling;
    const Mesh<dim>             &mesh;
    const Materials              materials;
    Fields                       fields;
    std::vector<std::string>     warnings;

  private:
    using Layers = typename Overset::Coupling<dim>::Layers;

    void prepare_step(const bool is_start, const std::vector<Tensor<1, dim>> &spacings)
    {
      const TimeStep step = {fields.time_step, mesh.discretization.order, is_start};
      responses.clear();
      for (const auto &material : materials)
        responses.push_back(material->response(step));

      for (unsigned int t = 0; t < states.size(); ++t)
      {
        const Tile<dim> &tile     = mesh.tiles[t];
        const Material  &material = *materials[tile.material];
        states[t]                 = {step,
                                     fields.first_axis,
                                     {material.permittivity, material.permeability, responses[tile.material].get(),
                                      material.n_polarizations(), material.n_levels(), material.is_plain() && !is_start},
                                     mesh.metrics[t].geometry,
                                     dissipation(mesh, tile, material.speed() * spacings[tile.grid], step),
                                     &coupling.roles().runs[t],
                                     {tile.length, fields.n_components, tile.part_of(fields.E), tile.part_of(fields.E_before),
                                      tile.part_of(fields.P), tile.part_of(fields.P_before), tile.part_of(fields.N)}};
      }
    }

    /// Turns the rates into level -1, by a Taylor series whose derivatives come from the equations.
    void find_level_before(const Excitation<dim> &excitation)
    {
      for (GridFunction *function : {&fields.E, &fields.E_before, &fields.P, &fields.P_before, &fields.N})
        extend(*function, Layers::all);
      damper.emplace(coupling, materials, fields);
      charges.emplace(coupling, materials, fields);
      fluxes.emplace(coupling, materials, excitation, fields);
      sweep_tiles();

      swap_levels();
      interfaces->project();
      extend(fields.E, Layers::all);
      extend(fields.P, Layers::all);
      swap_levels();
    }

    double sweep_tiles()
    {
      double squares = 0;
      dispatch(
        [&](auto set)
        {
          for (const TileState<dim> &state : states)
            squares += sweep<set()>(state, work);
        });
      return squares;
    }

    void swap_levels()
    {
      std::swap(fields.E, fields.E_before);
      std::swap(fields.P, fields.P_before);
      for (TileState<dim> &state : states)
      {
        std::swap(state.fields.E, state.fields.E_before);
        std::swap(state.fields.P, state.fields.P_before);
      }
    }

    /// From the discretization points to all other points that the next step reads.
    void complete_level()
    {
      extend(fields.E, Layers::all);
      coupling.reconcile(fields.E, fields.E_before, overlap_shares);
      extend(fields.P, Layers::first);
      extend(fields.N, Layers::first);
      for (OpenEnd<dim> &end : open_ends)
        end.apply(fields);
      interfaces->solve_for_ghosts(fields.E, work);
    }

    /// Fills halos and interpolated points, and extrapolates to the ghost lines.
    void extend(GridFunction &function, const Layers layers) const
    {
      coupling.synchronize(function, layers);

      const unsigned int order   = mesh.discretization.order;
      const int          n_lines = layers == Layers::all ? static_cast<int>(order) / 2 : 1;
      for (const Tile<dim> &tile : mesh.tiles)
        for (const unsigned int side : {0, 1})
          if (const auto line = mesh.face_line(tile, side))
          {
            const int stride = tile.strides[dim - 1];
            for (unsigned int c = 0; c < function.n_components(tile.material); ++c)
              dispatch(
                [&](auto set)
                {
                  extrapolate<set()>(tile.part_of(function)[c] + tile.start_of_line(*line), stride,
                                     side == 0 ? -stride : stride, n_lines, order);
                });
          }
    }

    Error blow_up() const
    {
      double     largest = -1;
      Point<dim> place;
      for_each_point(mesh, coupling.roles(),
                     [&](const Tile<dim> &tile, const int offset)
                     {
                       for (unsigned int c = 0; c < fields.n_components; ++c)
                         if (const double size = std::abs(tile.part_of(fields.E)[c][offset]);
                             !(size <= largest) && !std::isnan(largest))
                           std::tie(largest, place) = std::pair(size, mesh.regions.wrap(mesh.position(tile, offset)));
                     });
      return Error("The field blew up at t = ", fields.time(), ": E is ", largest, " at ", coordinates(place),
                   ". If no material there has unlimited gain, lower Discretization/Time step factor.");
    }

    const Magnitudes                       magnitudes;
    ArrayPool                              pool;
    const Workspace                        work;
    std::vector<std::unique_ptr<Response>> responses;
    std::vector<TileState<dim>>            states;
    std::vector<double>                    overlap_shares;
    std::optional<Interfaces<dim>>         interfaces;
    std::list<OpenEnd<dim>>                open_ends;
    std::optional<ChargeKeeper<dim>>       charges;
    std::optional<FluxKeeper<dim>>         fluxes;
    std::optional<DivergenceDamper<dim>>   damper;
  };

  template <int dim>
  Integrator<dim>::Integrator(const Overset::Coupling<dim> &coupling, const Materials &materials,
                              const Excitation<dim> &excitation, const double step_factor)
    : implementation(std::make_unique<Implementation>(coupling, materials, excitation, step_factor))
  {
  }

  template <int dim>
  Integrator<dim>::~Integrator() = default;

  template <int dim>
  void Integrator<dim>::advance()
  {
    implementation->advance();
  }

  template <int dim>
  const Fields &Integrator<dim>::fields() const
  {
    return implementation->fields;
  }

  template <int dim>
  const std::vector<std::string> &Integrator<dim>::warnings() const
  {
    return implementation->warnings;
  }

  template class Integrator<2>;
  template class Integrator<3>;
}
