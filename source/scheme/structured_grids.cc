#include "scheme/interface/ghost_lines.h"
#include "scheme/structured_grids.h"

namespace hime::internal
{
  namespace
  {
    /// Overlapping solutions are drawn together at this many times c/h, as far as a step can bear that.
    constexpr double overlap_rate = 3, largest_overlap_share = 0.25;
  }

  template <int dim>
  StructuredGrids<dim>::StructuredGrids(const Setting<dim> &setting, const std::vector<bool> &with_charge,
                                        const AuxiliaryValues<dim> &auxiliary, Fields &fields)
    : setting(setting)
    , mesh(setting.mesh)
    , with_charge(with_charge)
    , fields(fields)
    , jump_on_mirrors(mesh.exchange_halos.largest_odd_value(fields.E))
    , parts(make_parts(setting, with_charge, auxiliary, fields))
    , interfaces(mesh, states())
    , inlet(setting)
  {
    for (const auto &material : setting.materials)
    {
      const double share = std::min(largest_overlap_share, overlap_rate * material->speed() * fields.time_step /
                                                             mesh.discretization.largest_spacing());
      overlap_shares[0].push_back(share);
      overlap_shares[1].push_back(share / material->permittivity);
    }

    const double moment = fields.time_step / 256;
    extend(&Fields::E, &Fields::P, {{0, 1}});
    extend(&Fields::E_before, &Fields::P_before, {{-moment, -0.5 / moment}, {moment, 0.5 / moment}});
    for (RealField &part : parts)
    {
      setting.coupling.synchronize(part.fields.N);
      extrapolate_to_ghosts(mesh, part.fields.N, n_ghost_lines());
    }
  }

  template <int dim>
  auto StructuredGrids<dim>::make_parts(const Setting<dim> &setting, const std::vector<bool> &with_charge,
                                        const AuxiliaryValues<dim> &auxiliary, Fields &fields) -> std::list<RealField>
  {
    std::list<RealField> parts;
    for (Fields *const part : real_fields(fields))
      parts.emplace_back(setting, with_charge, auxiliary, *part);
    return parts;
  }

  template <int dim>
  StatesOfFields<dim> StructuredGrids<dim>::states() const
  {
    StatesOfFields<dim> all;
    for (const RealField &part : parts)
      all.push_back(&part.sweeps.states());
    return all;
  }

  template <int dim>
  double StructuredGrids<dim>::start(const std::function<void()> &follow)
  {
    find_level_before(follow);
    inlet.move_to(0);
    for (RealField &part : parts)
      part.boundaries = make_outer_boundaries(setting, part.fields);
    const double jump = mesh.processes.max(std::max(jump_on_mirrors, project_all()));
    share_border();
    catch_up();
    donate();
    receive();
    set_ghost_values();
    return jump;
  }

  template <int dim>
  void StructuredGrids<dim>::find_level_before(const std::function<void()> &follow)
  {
    // This step is a Taylor series, backwards, whose derivatives come from the equations.
    for (RealField &part : parts)
      part.sweeps.choose_step(true);
    swap_levels(fields);
    for (RealField &part : parts)
      for (const unsigned int t : mesh.own_tiles)
      {
        part.sweeps.sweep(t);
        part.sweeps.swap_levels(t);
      }
    project_all();
    mesh.processes.check();
    mesh.exchange_halos(fields.E);
    follow();
    extend(&Fields::E, &Fields::P, {{-fields.time_step, 1}});

    swap_levels(fields);
    for (RealField &part : parts)
      part.sweeps.choose_step(false);
  }

  template <int dim>
  void StructuredGrids<dim>::extend(GridFunction Fields::*const E, GridFunction Fields::*const P,
                                    const std::vector<std::pair<double, double>> &times_and_factors)
  {
    setting.coupling.synchronize(fields.*E);
    setting.coupling.synchronize(fields.*P);
    for (const auto &[time, factor] : times_and_factors)
    {
      inlet.move_to(time);
      inlet.complete_halos(fields.*E, fields.*P, factor);
    }
    for (RealField &part : parts)
    {
      extrapolate_to_ghosts(mesh, part.fields.*E, n_ghost_lines());
      extrapolate_to_ghosts(mesh, part.fields.*P, n_ghost_lines());
    }
  }

  template <int dim>
  double StructuredGrids<dim>::project_all() const
  {
    return std::max(interfaces.project(Part::border), interfaces.project(Part::inner));
  }

  template <int dim>
  void StructuredGrids<dim>::prepare(const ActiveTiles active_tiles, const Demands &demands)
  {
    active = active_tiles;
    for_each_boundary([&](OuterBoundary<dim> &boundary, Fields &own) { boundary.prepare_update(own); });
    inlet.move_to(fields.time_step * static_cast<double>(fields.n_steps + 1));
    for (RealField &part : parts)
      part.sweeps.prepare(demands);
  }

  template <int dim>
  double StructuredGrids<dim>::update(const Part part)
  {
    double squares = 0;
    for (const unsigned int t : mesh.own_tiles)
      for (RealField &own : parts)
        if (mesh.tiles[t].part == part)
        {
          // A plugin's material may throw.
          if (active.includes(mesh.tiles[t].turn))
            error.attempt([&] { squares += own.sweeps.sweep(t); });
          for (const auto &boundary : own.boundaries)
            boundary->update(t, own.sweeps.states()[t]);
          own.sweeps.swap_levels(t);
          mesh.processes.make_progress();
        }
    return squares;
  }

  template <int dim>
  void StructuredGrids<dim>::catch_up()
  {
    mesh.exchange_halos.finish(level(), active);
    inlet.complete_halos(fields.E, fields.P);
  }

  template <int dim>
  void StructuredGrids<dim>::donate()
  {
    for_each_boundary([&](OuterBoundary<dim> &boundary, Fields &own) { boundary.prepare_ghosts(own, active); });

    into(Receivers::inner_fringe).send(level(), active);
    into(Receivers::outer_fringe).send(wide(), active);
    into(Receivers::overlap).send_changes(changes(), overlap_shares, active);
  }

  template <int dim>
  void StructuredGrids<dim>::receive()
  {
    into(Receivers::inner_fringe).apply_own(level(), active);
    into(Receivers::outer_fringe).apply_own(wide(), active);
    into(Receivers::inner_fringe).receive(level(), active);
    into(Receivers::outer_fringe).receive(wide(), active);
  }

  template <int dim>
  void StructuredGrids<dim>::set_ghost_values()
  {
    for (RealField &part : parts)
    {
      extrapolate_to_ghosts(mesh, part.fields.E, n_ghost_lines(), active);
      extrapolate_to_ghosts(mesh, part.fields.P, n_ghost_lines(), active, &with_charge);
    }
    extrapolate_to_ghosts(mesh, fields.N, 1, active);

    // The overlaps are drawn together while the values of the boundaries travel.
    for_each_boundary([&](OuterBoundary<dim> &boundary, Fields &own) { boundary.start_ghosts(own, active); });
    into(Receivers::overlap).relax(changes(), overlap_shares, active);
    for_each_boundary([&](OuterBoundary<dim> &boundary, Fields &own) { boundary.finish_ghosts(own, active); });

    interfaces.solve_for_ghosts(fields.E, inlet, parts.front().sweeps.workspace(), active, error);
    error.raise();
  }

  template <int dim>
  void StructuredGrids<dim>::serialize(Archive &archive)
  {
    for_each_boundary([&](OuterBoundary<dim> &boundary, Fields & /*own*/) { boundary.serialize(archive); });
  }

  template class StructuredGrids<2>;
  template class StructuredGrids<3>;
}
