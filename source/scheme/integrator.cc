#include <hime/scheme/integrator.h>

#include "base/simd/denormals.h"
#include "base/simd/dispatch.h"
#include "material/fit/optical_fit.h"
#include "overset/interpolation.h"
#include "scheme/boundary/absorbing_layers.h"
#include "scheme/stabilization/balance/force_balance.h"
#include "scheme/stabilization/balance/small_bodies.h"
#include "scheme/blow_up.h"
#include "scheme/stabilization/charge_keeper.h"
#include "scheme/forcing/dipole_forces.h"
#include "scheme/stabilization/dissipation.h"
#include "scheme/stabilization/divergence_damper.h"
#include "scheme/stabilization/flux_keeper.h"
#include "scheme/start/gauss_law.h"
#include "scheme/interface/ghost_lines.h"
#include "scheme/start/initial_fields.h"
#include "scheme/interface/interfaces.h"
#include "scheme/boundary/open_end.h"
#include "scheme/stabilization/surface_friction.h"
#include "scheme/sweep.h"
#include "scheme/wave_front.h"
#include "scheme/workspace.h"

namespace hime
{
  using namespace internal;

  namespace
  {
    /// A field this many times larger than the excitation has blown up.
    constexpr double blow_up_factor = 1e10;

    /// Overlapping solutions are drawn together at this many times c/h, as far as a step can bear that.
    constexpr double overlap_rate = 3, largest_overlap_share = 0.25;

    const char *what_is_not_plain(const Material &material)
    {
      return fit_of(material) != nullptr && material.is_linear()
               ? "Optical constants, which become poles. Give it a Refractive index in their place."
               : "poles or atoms.";
    }

    template <int dim>
    const Materials &checked(const Materials &materials, const Mesh<dim> &mesh)
    {
      AssertThrow(materials.size() >= mesh.block_lengths.size() &&
                    std::count(materials.begin(), materials.end(), nullptr) == 0,
                  Error("The scene uses a material that is missing from the list of materials."));
      for (const unsigned int side : {0, 1})
        AssertThrow(!mesh.regions.is_open(side) || materials[mesh.regions.material_at_end(side)]->is_plain(),
                    Error("Domain/Boundary x: an open end must lie in a plain dielectric, but the material at the ",
                          side == 0 ? "lower" : "upper", " end has ",
                          what_is_not_plain(*materials[mesh.regions.material_at_end(side)])));
      AssertThrow(!mesh.regions.has_layers() || materials[mesh.regions.materials[0]]->is_plain(),
                  Error("Domain/Material: open sides must lie in a plain dielectric, but it has ",
                        what_is_not_plain(*materials[mesh.regions.materials[0]])));
      return materials;
    }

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
      , sites(find_sites(mesh, excitation.dipoles()))
      , undisturbed(undisturbed_runs(mesh, coupling.roles(), sites))
      , magnitudes(expected_magnitudes(mesh, materials, excitation, fields))
      , with_charge(find_charge_terms(mesh, materials, fields))
      , lowest_frequency(find_lowest_frequency(mesh, materials, excitation))
      , work(mesh)
      , excitation(excitation)
      , dipoles(mesh, materials, sites, fields)
    {
      AssertThrow(step_factor > 0 && step_factor <= 1, Error("Discretization/Time step factor: must lie in (0, 1]."));
      const FlushDenormals flush;
      const auto           spacings = inverse_spacings(mesh, coupling.roles());
      fields.time_step = step_factor * stable_time_step(mesh, spacings, materials, magnitudes, with_charge);

      for (const auto &material : materials)
      {
        const double share = std::min(largest_overlap_share, overlap_rate * material->speed() * fields.time_step /
                                                               mesh.discretization.largest_spacing());
        overlap_shares[0].push_back(share);
        overlap_shares[1].push_back(share / material->permittivity);
      }

      const double on_mirrors = mesh.exchange_halos.largest_odd_value(fields.E);
      states.resize(mesh.tiles.size());
      prepare_step(false, spacings);
      interfaces.emplace(mesh, states);
      friction.emplace(coupling, materials, fields, spacings);
      damper.emplace(coupling, materials, undisturbed, fields, spacings);

      prepare_step(true, spacings);
      find_level_before();

      prepare_step(false, spacings);
      open_boundaries();
      check_sources(mesh, excitation, fields.time_step, warnings);
      if (const double jump = mesh.processes.max(std::max(on_mirrors, project())); jump > 1e-4 * magnitudes.field)
        warnings.push_back(
          concatenate("At t = 0, tangential E or normal D jumps by about ", jump,
                      " across an interface or on a conductor. Does the incident wave already reach a body?"));
      mesh.exchange_halos.start(level());
      complete_level();
      if (const auto holes = holes_of_small_bodies(coupling, materials, lowest_frequency, warnings); !holes.empty())
        balance.emplace(coupling, materials, holes, sites, states, fields);
      if (sites.empty() && !balance)
        wave_front.emplace(coupling, materials, fields, magnitudes.field);
      find_bulk_runs();
    }

    void advance()
    {
      const FlushDenormals flush;
      if (wave_front)
        front = wave_front->at(fields.time() + fields.time_step);
      if (layers)
        layers->prepare(fields);
      dipoles.prepare(fields);
      if (damper->has_begun(fields) != damps_everywhere)
        find_bulk_runs();
      charges->measure(fields, front);
      damper->measure(fields);
      friction->measure(fields, front);
      const Vector3 pull = fluxes->pull(fields);
      for (const unsigned int t : mesh.own_tiles)
        for (unsigned int c = 0; c < fields.n_components; ++c)
          states[t].uniform_force[c] = pull[fields.first_axis + c] / states[t].medium.permittivity;
      if (balance)
        balance->measure(fields, pull);

      mesh.processes.check();
      swap_fields();
      ++fields.n_steps;
      double squares = update(Part::border);
      if (balance)
      {
        // It needs all of the new level, and changes what the halos copy.
        squares += update(Part::inner);
        balance->push(fields);
        mesh.exchange_halos.start(level());
      }
      else
      {
        mesh.exchange_halos.start(level());
        squares += update(Part::inner);
      }
      complete_level();

      if (const double limit = blow_up_factor * std::max({1., magnitudes.field, magnitudes.strong_field});
          !(mesh.processes.sum(squares) < limit * limit))
        report_blow_up(coupling, fields);
    }

    void serialize(Archive &archive)
    {
      double time_step = fields.time_step;
      archive.number("time step", time_step);
      AssertThrow(
        std::abs(time_step / fields.time_step - 1) < 1e-12,
        Error("The checkpoint has a time step of ", time_step, ", and this run one of ", fields.time_step, "."));
      archive.count("steps", fields.n_steps);

      fields.E.serialize(archive, "E", coupling.grid());
      fields.E_before.serialize(archive, "E before", coupling.grid());
      fields.P.serialize(archive, "P", coupling.grid());
      fields.P_before.serialize(archive, "P before", coupling.grid());
      fields.N.serialize(archive, "N", coupling.grid());
      for (OpenEnd<dim> &end : open_ends)
        end.serialize(archive);
      if (layers)
        layers->serialize(archive);
      charges->serialize(archive);
      fluxes->serialize(archive);
      damper->serialize(archive, fields);
      if (balance)
        balance->serialize(archive, fields);
    }

    const Overset::Coupling<dim> coupling;
    const Mesh<dim>             &mesh;
    const Materials              materials;
    Fields                       fields;
    std::vector<std::string>     warnings;

  private:
    FunctionList level() { return {{&fields.E}, {&fields.P}, {&fields.N}}; }

    void prepare_step(const bool is_start, const std::vector<Tensor<1, dim>> &spacings)
    {
      const TimeStep step = {fields.time_step, mesh.discretization.order, is_start};
      responses.clear();
      for (const auto &material : materials)
        responses.push_back(material->response(step));

      for (const unsigned int t : mesh.own_tiles)
      {
        const Tile<dim> &tile     = mesh.tiles[t];
        const Material  &material = *materials[tile.material];
        states[t]                 = {step,
                                     fields.first_axis,
                                     {material.permittivity, material.permeability, responses[tile.material].get(),
                                      material.n_polarizations(), material.n_levels(), material.is_plain() && !is_start,
                                      with_charge[tile.material]},
                                     mesh.metrics[t].geometry,
                                     dissipation(mesh, tile, material.speed() * spacings[tile.grid], step),
                                     &coupling.roles().runs[t],
                                     {tile.length, fields.n_components, tile.part_of(fields.E), tile.part_of(fields.E_before),
                                      tile.part_of(fields.P), tile.part_of(fields.P_before), tile.part_of(fields.N)}};
        states[t].forces          = is_start ? nullptr : dipoles.on(t);
      }
    }

    void open_boundaries()
    {
      const auto speed_at = [&](const unsigned int side)
      { return materials[mesh.regions.material_at_end(side)]->speed(); };
      if (mesh.regions.has_layers())
        layers.emplace(mesh, speed_at(0), lowest_frequency, excitation, fields);
      for (const unsigned int side : {0, 1})
        if (mesh.regions.is_open(side) && !layers)
          open_ends.emplace_back(mesh, side, speed_at(side), excitation, fields);
    }

    /// In such a material, the dissipation would be the only loss.
    bool is_transparent(const MaterialId id) const
    {
      const std::vector<Pole> poles = linear_part(*materials[id]).poles;
      return materials[id]->is_plain() ||
             (Rules(mesh.discretization.rules).spares_transparent_materials() &&
              mesh.discretization.medium(id).is_neutral && poles.size() == materials[id]->n_polarizations() &&
              std::all_of(poles.begin(), poles.end(), is_undamped));
    }

    void find_bulk_runs()
    {
      damps_everywhere = damper->has_begun(fields);
      for (const unsigned int t : mesh.own_tiles)
        if (const Tile<dim> &tile = mesh.tiles[t]; is_transparent(tile.material) && states[t].geometry.is_cartesian())
        {
          // Where the dissipation ended in the near field of a dipole, it would act as a source.
          const ComponentGrid<dim> &grid = mesh.grids[tile.grid];
          const bool                has_dipole =
            std::any_of(sites.begin(), sites.end(), [&](const auto &site) { return site.grid == tile.grid; });
          const bool everywhere = (damps_everywhere && !grid.has_layers()) ||
                                  (has_dipole && (mesh.grids.size() > 1 || grid.has_face(0) || grid.has_face(1)));
          states[t].bulk = &(bulk[t] = bulk_runs(mesh, tile, coupling.roles().runs[t], everywhere));
        }
    }

    /// Turns the rates into level -1, by a Taylor series whose derivatives come from the equations.
    void find_level_before()
    {
      for (GridFunction *function : {&fields.E, &fields.E_before, &fields.P, &fields.P_before, &fields.N})
        extend(*function);
      const InitialValues<dim> &given = excitation.initial_values;
      if (given.E || given.E_rate || !given.P.empty() || !given.P_rate.empty())
        if (const auto warning = check_gauss_law(coupling, undisturbed, materials, fields))
          warnings.push_back(*warning);

      charges.emplace(coupling, materials, fields);
      fluxes.emplace(coupling, materials, excitation, fields);

      swap_fields();
      for (const unsigned int t : mesh.own_tiles)
        sweep_tile(t);
      project();
      extend(fields.E);
      extend(fields.P);

      swap_fields();
      for (const unsigned int t : mesh.own_tiles)
        swap_levels(states[t]);
    }

    double project() const { return std::max(interfaces->project(Part::border), interfaces->project(Part::inner)); }

    /// A sweep writes the new level over the oldest. The state of each tile follows once it has been swept.
    void swap_fields()
    {
      std::swap(fields.E, fields.E_before);
      std::swap(fields.P, fields.P_before);
    }

    static void swap_levels(TileState<dim> &state)
    {
      std::swap(state.fields.E, state.fields.E_before);
      std::swap(state.fields.P, state.fields.P_before);
    }

    /// Returns the sum of the squares of E before the sweep.
    double sweep_tile(const unsigned int t)
    {
      double squares = 0;
      if (front.has_reached(mesh.tiles[t].lowest_x))
        dispatch(
          [&](auto set)
          {
            squares = states[t].has_one_stencil() ? sweep_bulk<set()>(states[t], work.arrays)
                                                  : sweep<set()>(states[t], work.arrays);
          });
      if (layers)
        layers->sweep(t, states[t]);
      if (states[t].has_one_stencil() && states[t].forces != nullptr)
        DipoleForces<dim>::push(states[t]);
      swap_levels(states[t]);
      return squares;
    }

    /// Brings the discretization points of some tiles to the new level.
    double update(const Part part)
    {
      double squares = 0;
      for (const unsigned int t : mesh.own_tiles)
        if (mesh.tiles[t].part == part)
        {
          error.attempt([&] { squares += sweep_tile(t); });
          mesh.processes.make_progress();
        }
      charges->push(fields, part);
      damper->push(fields, part);
      friction->push(fields, part);
      interfaces->project(part, front);
      return squares;
    }

    /// From the discretization points to all other points that the next step reads. The halos are on their way.
    void complete_level()
    {
      const Interpolation<dim> &first_layer  = coupling.interpolation(Receivers::first_layer),
                               &outer_layers = coupling.interpolation(Receivers::outer_layers),
                               &overlap      = coupling.interpolation(Receivers::overlap);
      const FunctionList wide                = {{&fields.E}, {&fields.P, &with_charge}},
                         changes             = {{&fields.E, nullptr, &fields.E_before},
                                                {&fields.P, &with_charge, &fields.P_before}};

      const auto for_open_ends = [&](const auto &function)
      {
        for (OpenEnd<dim> &end : open_ends)
          if (end.is_behind(front))
            function(end);
      };

      mesh.exchange_halos.finish(level(), front);
      for_open_ends([&](OpenEnd<dim> &end) { end.prepare(fields); });

      first_layer.send(level(), front);
      outer_layers.send(wide, front);
      overlap.send_changes(changes, overlap_shares, front);
      first_layer.apply_own(level(), front);
      outer_layers.apply_own(wide, front);
      first_layer.receive(level(), front);
      outer_layers.receive(wide, front);

      extrapolate_to_ghosts(mesh, fields.E, n_ghost_lines(), front);
      extrapolate_to_ghosts(mesh, fields.P, n_ghost_lines(), front, &with_charge);
      extrapolate_to_ghosts(mesh, fields.N, 1, front);
      for_open_ends([&](OpenEnd<dim> &end) { end.start(fields); });
      overlap.relax(changes, overlap_shares, front);

      for_open_ends([&](OpenEnd<dim> &end) { end.solve(fields); });
      for_open_ends([&](OpenEnd<dim> &end) { end.finish(fields); });
      interfaces->solve_for_ghosts(fields.E, work.arrays, front, error);
      error.raise();
    }

    int n_ghost_lines() const { return static_cast<int>(mesh.discretization.order) / 2; }

    /// Fills halos, interpolated points and ghost lines.
    void extend(GridFunction &function) const
    {
      coupling.synchronize(function);
      extrapolate_to_ghosts(mesh, function, n_ghost_lines());
    }

    const std::vector<DipoleSite<dim>>  sites;
    const std::vector<std::vector<Run>> undisturbed;

    const Magnitudes magnitudes;

    /// For each material, whether F has the term in ∇·P.
    const std::vector<bool> with_charge;

    /// The lowest angular frequency that matters in the run. It is infinite if none is known.
    const double lowest_frequency;

    const WorkspaceMemory work;

    /// It owns the dipoles.
    const Excitation<dim> excitation;
    DipoleForces<dim>     dipoles;

    std::vector<std::unique_ptr<Response>> responses;
    std::vector<TileState<dim>>            states;
    typename Interpolation<dim>::Shares    overlap_shares;
    std::optional<Interfaces<dim>>         interfaces;
    std::list<OpenEnd<dim>>                open_ends;
    std::optional<AbsorbingLayers<dim>>    layers;
    std::optional<ChargeKeeper<dim>>       charges;
    std::optional<FluxKeeper<dim>>         fluxes;
    std::optional<DivergenceDamper<dim>>   damper;
    std::optional<SurfaceFriction<dim>>    friction;
    std::optional<ForceBalance<dim>>       balance;
    DeferredError                          error;

    std::map<unsigned int, BulkRuns> bulk;
    bool                             damps_everywhere = false;

    /// The set-up covers all tiles, and a step those behind the front.
    std::optional<WaveFront> wave_front;
    Front                    front;
  };

  template <int dim>
  Integrator<dim>::Integrator(const Overset::Coupling<dim> &coupling, const Materials &materials,
                              const Excitation<dim> &excitation, const double step_factor)
  {
    coupling.grid().mesh().processes.together(
      [&] { implementation = std::make_unique<Implementation>(coupling, materials, excitation, step_factor); });
  }

  template <int dim>
  Integrator<dim>::~Integrator() = default;

  template <int dim>
  void Integrator<dim>::advance()
  {
    implementation->mesh.processes.together([this] { implementation->advance(); });
  }

  template <int dim>
  void Integrator<dim>::serialize(Archive &archive)
  {
    implementation->mesh.processes.together([&] { implementation->serialize(archive); });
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
