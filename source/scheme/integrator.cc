#include <hime/scheme/integrator.h>

#include "base/simd/denormals.h"
#include "input/subjects.h"
#include "scheme/blow_up.h"
#include "scheme/forcing/atom_forcing.h"
#include "scheme/patches/patches.h"
#include "scheme/real_fields.h"
#include "scheme/stabilization/stabilizers.h"
#include "scheme/start/gauss_law.h"
#include "scheme/start/initial_fields.h"
#include "scheme/start/initial_wave.h"
#include "scheme/start/suited_to.h"
#include "scheme/structured_grids.h"
#include "scheme/wave_front.h"

namespace hime
{
  using namespace internal;

  template <int dim>
  class Integrator<dim>::Implementation
  {
  public:
    Implementation(const Overset::Coupling<dim> &coupling, const Materials &materials,
                   const Excitation<dim> &excitation, double step_factor);

    void advance();
    void serialize(Archive &archive);

    const std::shared_ptr<const Setting<dim>> setting;
    const Processes                          &processes;
    Fields                                    fields;
    AuxiliaryValues<dim>                      auxiliary;
    std::vector<std::string>                  warnings;

  private:
    /// Lets all parts look at the present level, and then makes room for the next.
    void begin_step();

    /// Steps 1 and 2, on some of the tiles. Returns the sum of the squares of E there.
    double update_and_project(Part part);

    const Magnitudes magnitudes;

    /// For each material, whether F has the term in ∇·P.
    const std::vector<bool> with_charge;

    std::vector<std::unique_ptr<Component<dim>>> components;
    std::optional<Stabilizers<dim>>              stabilizers;
    std::optional<AtomForcing<dim>>              forcing;
    std::optional<WaveFront>                     wave_front;
  };

  template <int dim>
  void Integrator<dim>::Implementation::advance()
  {
    const FlushDenormals flush;
    const auto           on_all = [this](void (Component<dim>::*const work)())
    {
      for (const auto &component : components)
        (*component.*work)();
    };
    begin_step();

    // 1. Update, and 2. project. The border comes first, so that its values can travel during the rest.
    const bool waits   = stabilizers->need_all_tiles();
    double     squares = update_and_project(Part::border);
    if (!waits)
      on_all(&Component<dim>::share_border);
    squares += update_and_project(Part::inner);
    if (waits)
    {
      stabilizers->apply_to_all(fields);
      on_all(&Component<dim>::share_border);
    }

    // 3. Interpolate, once the patches have followed the grids to the new level.
    on_all(&Component<dim>::catch_up);
    for (const unsigned int t : setting->mesh.own_patch_tiles)
      forcing->apply(setting->mesh.tiles[t], fields);
    on_all(&Component<dim>::donate);
    on_all(&Component<dim>::receive);

    // 4. Set the ghost values.
    on_all(&Component<dim>::set_ghost_values);

    if (has_blown_up(processes.sum(squares), magnitudes))
      report_blow_up(setting->coupling, fields);
  }

  template <int dim>
  void Integrator<dim>::Implementation::begin_step()
  {
    const ActiveTiles active  = stabilizers->need_all_tiles() || !forcing->is_idle()
                                  ? ActiveTiles()
                                  : wave_front->tiles_behind(fields.time() + fields.time_step);
    const Demands     demands = stabilizers->measure(fields, active);
    for (const auto &component : components)
      component->prepare(active, demands);
    forcing->prepare(fields);

    processes.check();
    swap_levels(fields);
    for (Fields *const part : real_fields(fields))
      ++part->n_steps;
  }

  template <int dim>
  double Integrator<dim>::Implementation::update_and_project(const Part part)
  {
    double squares = 0;
    for (const auto &component : components)
      squares += component->update(part);
    for (const unsigned int t : setting->mesh.own_tiles)
      if (const Tile<dim> &tile = setting->mesh.tiles[t]; tile.part == part)
        forcing->apply(tile, fields);
    stabilizers->apply(fields, part);
    for (const auto &component : components)
      component->project(part);
    return squares;
  }

  template <int dim>
  Integrator<dim>::Implementation::Implementation(const Overset::Coupling<dim> &coupling, const Materials &materials,
                                                  const Excitation<dim> &excitation, const double step_factor)
    : setting(std::make_shared<const Setting<dim>>(coupling, materials, excitation))
    , processes(setting->mesh.processes)
    , fields(initial_fields(*setting))
    , auxiliary(*setting)
    , magnitudes(expected_magnitudes(*setting, fields))
    , with_charge(find_charge_terms(setting->mesh, setting->materials, fields))
  {
    AssertThrow(step_factor > 0 && step_factor <= 1, Fault(Subjects::step_factor, "must lie in (0, 1]."));
    const FlushDenormals flush;
    const double         stable =
      stable_time_step(setting->mesh, setting->inverse_spacings, setting->materials, magnitudes, with_charge);
    for (Fields *const part : real_fields(fields))
      part->time_step = step_factor * stable;
    if (const auto warning = check_suitability(*setting))
      warnings.push_back(*warning);

    // Until the grids start, the fields hold rates in place of the level before.
    auto grids   = std::make_unique<StructuredGrids<dim>>(*setting, with_charge, auxiliary, fields);
    auto patches = Patches<dim>::create(*setting, auxiliary, fields);
    if (has_initial_fields(excitation.initial_values))
      if (const auto warning = check_gauss_law(coupling, setting->undisturbed, materials, fields))
        warnings.push_back(*warning);
    stabilizers.emplace(*setting, fields);

    const auto start_patches = [&]
    {
      if (patches)
        patches->find_level_before();
    };
    const double jump = std::max(grids->start(start_patches), InitialWave<dim>(*setting).largest_on_patched_bodies());
    check_sources(*setting, fields.time_step, warnings);
    if (jump > 1e-4 * magnitudes.field)
      warnings.push_back(
        concatenate("At t = 0, tangential E or normal D jumps by about ", jump,
                    " across an interface or on a conductor. Does the incident wave already reach a body?"));
    stabilizers->complete(grids->states(), fields, warnings);
    forcing.emplace(*setting, fields);
    wave_front.emplace(*setting, fields, magnitudes.field);
    components.push_back(std::move(grids));
    for (Fields *const part : real_fields(fields))
      part->patch_integrals = patches.get();
    if (patches)
      components.push_back(std::move(patches));
  }

  template <int dim>
  void Integrator<dim>::Implementation::serialize(Archive &archive)
  {
    double time_step = fields.time_step;
    archive.number("time step", time_step);
    AssertThrow(
      std::abs(time_step / fields.time_step - 1) < 1e-12,
      Error("The checkpoint has a time step of ", time_step, ", and this run one of ", fields.time_step, "."));
    archive.count("steps", fields.n_steps);

    const CompositeGrid<dim> &grid = setting->coupling.grid();
    for (Fields *const part : real_fields(fields))
    {
      part->n_steps = fields.n_steps;
      part->E.serialize(archive, "E", grid);
      part->E_before.serialize(archive, "E before", grid);
      part->P.serialize(archive, "P", grid);
      part->P_before.serialize(archive, "P before", grid);
      part->N.serialize(archive, "N", grid);
    }
    auxiliary.serialize(archive);
    for (const auto &component : components)
      component->serialize(archive);
    stabilizers->serialize(archive, fields);
  }

  template <int dim>
  Integrator<dim>::Integrator(const Scene<dim> &scene, const Materials &materials, const Excitation<dim> &excitation,
                              const Discretization &discretization, const MPI_Comm communicator,
                              const double step_factor)
    : Integrator(Overset::Coupling<dim>(
                   CompositeGrid<dim>(scene, suited_to(materials, discretization, scene, excitation), communicator)),
                 materials, excitation, step_factor)
  {
  }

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
    implementation->processes.together([this] { implementation->advance(); });
  }

  template <int dim>
  void Integrator<dim>::serialize(Archive &archive)
  {
    implementation->processes.together([&] { implementation->serialize(archive); });
  }

  template <int dim>
  const Fields &Integrator<dim>::fields() const
  {
    return implementation->fields;
  }

  template <int dim>
  const Overset::Coupling<dim> &Integrator<dim>::coupling() const
  {
    return implementation->setting->coupling;
  }

  template <int dim>
  const std::vector<std::string> &Integrator<dim>::warnings() const
  {
    return implementation->warnings;
  }

  template <int dim>
  const std::shared_ptr<const Setting<dim>> &Integrator<dim>::setting() const
  {
    return implementation->setting;
  }

  template <int dim>
  AuxiliaryValues<dim> &Integrator<dim>::auxiliary()
  {
    return implementation->auxiliary;
  }

  template class Integrator<2>;
  template class Integrator<3>;
}
