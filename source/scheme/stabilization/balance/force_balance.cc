#include "mesh/layout/layout.h"
#include "scheme/stabilization/balance/force_balance.h"

#include <deal.II/lac/la_parallel_vector.h>

namespace hime::internal
{
  namespace
  {
    /// The pace of a hole, in cells of the Cartesian grid that a wave crosses. The waves that cannot leave a collar are
    /// twenty times faster.
    constexpr double pace_in_cells = 0.12;

    /// A pull stays the same for this share of the time in which it acts.
    constexpr double longest_hold = 0.05;
  }

  template <int dim>
  ForceBalance<dim>::ForceBalance(const Setting<dim> &setting, const std::vector<Hole<dim>> &holes,
                                  const std::vector<TileState<dim>> &states, const Fields &fields)
    : processes(setting.mesh.processes)
    , numerov_share(setting.mesh.discretization.order == 4 ? fields.time_step * fields.time_step / 12 : 0)
  {
    const Overset::Coupling<dim> &coupling  = setting.coupling;
    const Mesh<dim>              &mesh      = setting.mesh;
    const Materials              &materials = setting.materials;

    std::vector<FilledHole<dim>> filled_holes;
    for (const Hole<dim> &hole : holes)
    {
      filled_holes.push_back({&hole, {}});
      for (const unsigned int particle : hole.particles)
        for (const Face &face : faces_in(mesh, particle))
          if (!mesh.regions.is_conductor(mesh.regions.surface(face).inside))
            filled_holes.back().surfaces.push_back(&mesh.regions.surface(face));
    }
    const std::vector<std::vector<WeightedPoint>> weights = hole_weights(coupling, filled_holes);

    std::size_t n_sums    = 0;
    const auto  make_part = [&](ConservedSums<dim> sums)
    {
      const std::size_t first = std::exchange(n_sums, n_sums + sums.size());
      return HeldSums{std::move(sums), first};
    };
    for (std::size_t h = 0; h < holes.size(); ++h)
    {
      const ComponentGrid<dim> &grid = mesh.grids[holes[h].grid];
      const Material           &host = *materials[mesh.regions.materials[grid.region]];
      const HoleContents<dim>   contents(coupling, materials, holes[h], weights[h], setting.sites, fields);

      const std::vector<Moments<dim>> tests   = test_fields(contents, holes[h], mesh.regions, materials, fields);
      const double                    spacing = grid.smallest_hole / OverlapRules<dim>::cartesian_hole,
                   pace                       = pace_in_cells * host.speed() / spacing;
      groups.push_back({make_part(sums_of_hole<dim>(contents, tests, materials, fields.first_axis)), tests,
                        HoleFlux<dim>(coupling, holes[h], host, states, fields), pace,
                        static_cast<std::size_t>(std::max(1., longest_hold / (pace * fields.time_step)))});

      // With E out of the plane, a static field is uniform and has no error.
      for (const std::vector<SurfaceNodes<dim>> &surfaces : contents.bodies)
        if (fields.first_axis == 0)
        {
          std::vector<Shell<dim>> shells;
          shells.reserve(surfaces.size());
          for (const SurfaceNodes<dim> &nodes : surfaces)
            shells.emplace_back(coupling, *materials[mesh.regions.materials[nodes.surface.outside]], nodes,
                                contents.frame, spacing);
          bodies.push_back({make_part(sums_of_body(contents, surfaces, shells, materials)), shells, h});
        }
    }
    for (std::vector<double> *list :
         {&wanted, &wanted_before, &mean_errors, &pulls, &coming_charge_forces, &changes, &amplitudes})
      list->resize(n_sums);
    shares.resize(2 * n_sums);

    find_responses(coupling.grid(), fields);
    start_from(fields);
  }

  template <int dim>
  void ForceBalance<dim>::find_responses(const CompositeGrid<dim> &grid, const Fields &fields)
  {
    const std::size_t n_materials = grid.mesh().block_lengths.size();
    GridFunction      E(grid, std::vector<unsigned int>(n_materials, fields.n_components));
    GridFunction      no_P(grid, std::vector<unsigned int>(n_materials, 0));

    // No push reaches another hole or another body, so those of one kind can be tried at once.
    const auto try_pushes = [&](auto &parts, const auto &use)
    {
      std::size_t most = 0;
      for (HeldSums &part : parts)
      {
        part.sums.inverse.reinit(part.sums.size(), part.sums.size());
        most = std::max(most, part.sums.size());
      }
      for (std::size_t k = 0; k < most; ++k)
      {
        std::vector<double> unit(most), sums(wanted.size());
        unit[k]    = 1;
        E.vector() = 0;
        for (const HeldSums &part : parts)
          part.sums.push(unit.data(), fields.time_step, E, no_P);
        for (const HeldSums &part : groups)
          part.sums.evaluate(E, no_P, std::nullopt, sums.data() + part.first);
        for (const HeldSums &part : bodies)
          part.sums.evaluate(E, no_P, std::nullopt, sums.data() + part.first);
        processes.sum(sums.data(), sums.size());

        for (HeldSums &part : parts)
          for (std::size_t i = 0; i < part.sums.size() && k < part.sums.size(); ++i)
            part.sums.inverse(i, k) = sums[part.first + i];
        use(sums);
      }
      for (HeldSums &part : parts)
        if (part.sums.size() > 0)
          part.sums.inverse.gauss_jordan();
    };

    try_pushes(bodies, [](const std::vector<double> & /*sums*/) {});
    try_pushes(groups,
               [&](const std::vector<double> &sums)
               {
                 for (Body &body : bodies)
                   body.responses.emplace_back(sums.data() + body.first, sums.data() + body.first + body.n_integrals());
               });
  }

  template <int dim>
  void ForceBalance<dim>::evaluate(const Group &group, const GridFunction &E, const GridFunction &P, const double time,
                                   double *const sums) const
  {
    group.sums.evaluate(E, P, time, sums);
    const Moments<dim> of_host = group.flux.of_polarization(P);
    for (std::size_t k = 0; k < group.tests.size(); ++k)
      sums[k] -= paired<dim>(group.tests[k], of_host);
  }

  template <int dim>
  template <typename Function>
  void ForceBalance<dim>::for_each_shell(const Function &function) const
  {
    for (const Body &body : bodies)
      for (std::size_t s = 0, first = 0; s < body.shells.size(); first += body.shells[s++].axes.size())
        function(body, body.shells[s], first);
  }

  template <int dim>
  void ForceBalance<dim>::start_from(const Fields &fields)
  {
    const auto all_sums = [&](const GridFunction &E, const GridFunction &P, const double time)
    {
      std::vector<double> sums(wanted.size());
      for (const Group &group : groups)
        evaluate(group, E, P, time, sums.data() + group.first);
      for (const Body &body : bodies)
        body.sums.evaluate(E, P, time, sums.data() + body.first);
      for_each_shell(
        [&](const Body &body, const Shell<dim> &shell, const std::size_t first)
        {
          const Vector3 force = shell.force_of_field(E) + shell.force_of_charge(P, fields.n_components);
          for (std::size_t a = 0; a < shell.axes.size(); ++a)
            sums[body.first + first + a] -= numerov_share * force[shell.axes[a]];
        });
      processes.sum(sums.data(), sums.size());
      return sums;
    };
    wanted_before = all_sums(fields.E_before, fields.P_before, fields.time() - fields.time_step);
    wanted        = all_sums(fields.E, fields.P, fields.time());

    // A charge stays as it is.
    for (const Body &body : bodies)
      for (std::size_t i = body.first + body.n_integrals(); i < body.first + body.sums.size(); ++i)
        wanted_before[i] = wanted[i];
  }

  template <int dim>
  void ForceBalance<dim>::measure(const Fields &fields, const ActiveTiles /*active*/, Demands &demands)
  {
    const Vector3 &uniform_force = demands.uniform_force;

    std::fill(shares.begin(), shares.end(), 0);
    const auto of_uniform_force = [&](const HeldSums &part, const std::size_t k)
    { return uniform_force.norm() > 0 ? part.sums.of_uniform_field(uniform_force, k) : 0; };

    for (const Group &group : groups)
    {
      const Moments<dim> flux = group.flux(fields);
      for (std::size_t k = 0; k < group.tests.size(); ++k)
        shares[group.first + k] = paired<dim>(group.tests[k], flux) + of_uniform_force(group, k);
      if (fields.n_steps % group.interval == 0)
        evaluate(group, fields.E, fields.P, fields.time(), shares.data() + wanted.size() + group.first);
    }
    for_each_shell(
      [&](const Body &body, const Shell<dim> &shell, const std::size_t first)
      {
        const Vector3 of_field         = shell.force_of_field(fields.E),
                      of_charge        = shell.force_of_charge(fields.P, fields.n_components);
        const Vector3 of_charge_before = shell.force_of_charge(fields.P_before, fields.n_components);
        for (std::size_t a = 0; a < shell.axes.size(); ++a)
        {
          const unsigned int axis        = shell.axes[a];
          shares[body.first + first + a] = of_field[axis] + of_charge[axis] + of_uniform_force(body, first + a);
          coming_charge_forces[body.first + first + a] = 2 * of_charge[axis] - of_charge_before[axis];
        }
      });
  }

  template <int dim>
  void ForceBalance<dim>::apply_to_all(Fields &fields)
  {
    const double  dt   = fields.time_step;
    double *const sums = shares.data() + wanted.size();
    for (const Body &body : bodies)
      body.sums.evaluate(fields.E, fields.P, fields.time(), sums + body.first);
    for_each_shell(
      [&](const Body &body, const Shell<dim> &shell, const std::size_t first)
      {
        const Vector3 of_field = shell.force_of_field(fields.E);
        for (std::size_t a = 0, i = body.first + first; a < shell.axes.size(); ++a, ++i)
          sums[i] -= numerov_share * (of_field[shell.axes[a]] + coming_charge_forces[i]);
      });
    processes.sum(shares.data(), shares.size());

    // With this pull, the error of a hole dies away as (1 + pace t + ...) exp(-pace t).
    for (const Group &group : groups)
    {
      if ((fields.n_steps - 1) % group.interval == 0)
      {
        for (std::size_t i = group.first; i < group.first + group.tests.size(); ++i)
        {
          const double error = wanted[i] - sums[i], share = 3 * group.pace * dt * static_cast<double>(group.interval);
          mean_errors[i] += share * (error - mean_errors[i]);
          changes[i] = std::pow(group.pace * dt, 2) * (3 * error - 8. / 3 * mean_errors[i]);
        }
        group.sums.solve(changes.data() + group.first, pulls.data() + group.first);
      }
      group.sums.push(pulls.data() + group.first, dt, fields.E, fields.P);
    }

    for (std::size_t i = 0; i < wanted.size(); ++i)
      wanted_before[i] = 2 * wanted[i] - wanted_before[i] + dt * dt * shares[i];
    std::swap(wanted, wanted_before);

    for (const Body &body : bodies)
    {
      for (std::size_t i = body.first; i < body.first + body.sums.size(); ++i)
        changes[i] = wanted[i] - sums[i];
      body.sums.solve(changes.data() + body.first, amplitudes.data() + body.first);
      body.sums.push(amplitudes.data() + body.first, dt, fields.E, fields.P);

      // The pull of its hole is a force on the body too.
      const Group &group = groups[body.group];
      for (std::size_t k = 0; k < group.tests.size(); ++k)
        for (std::size_t i = 0; i < body.n_integrals(); ++i)
          wanted[body.first + i] += pulls[group.first + k] * body.responses[k][i];
    }
  }

  template <int dim>
  void ForceBalance<dim>::serialize(Archive &archive, const Fields &fields)
  {
    // A driver may have stored its run with a version that had no balance.
    if (!archive.holds("balanced sums"))
      return start_from(fields);
    archive.numbers("balanced sums", wanted.data(), wanted.size());
    archive.numbers("balanced sums before", wanted_before.data(), wanted_before.size());
    archive.numbers("mean errors", mean_errors.data(), mean_errors.size());
    archive.numbers("pulls", pulls.data(), pulls.size());
  }

  template class ForceBalance<2>;
  template class ForceBalance<3>;
}
