#include "base/simd/dispatch.h"
#include "patch/implicit_curl.h"

namespace hime::internal
{
  namespace
  {
    /// With this share of dt² u_tt, the sum of the losses over the steps is their integral to fourth order.
    constexpr double kappa = ImplicitCurl::gamma - 1. / 12;

    /// In c/h: the rate of the loss on the highest degree, and that at which the memory fades.
    constexpr double loss_rate = 2, fading_rate = 1. / 40;

    double speed_of(const PatchMedium &medium)
    {
      return 1 / std::sqrt(medium.permittivity * medium.permeability);
    }
  }

  void combine(const std::ptrdiff_t count, const double a, const double *const x, const double b, const double *const y,
               double *const result)
  {
    dispatch([&](auto set) { CellKernels<set()>::combine(count, a, x, b, y, result); });
  }

  ImplicitCurl::ImplicitCurl(std::unique_ptr<CurlSpace> given, const std::vector<PatchMedium> &media,
                             const double time_step, const std::optional<Vector3> &phases)
    : space(std::move(given))
    , dt(time_step)
    , length_of_batch(space->layout.places_of_cell * max_simd_width)
    , states(phases ? 2 : 1)
    , scratch(space->layout.size(std::max(space->layout.places_of_cell, space->n_components * space->points_of_cell)))
  {
    // This is the highest c/h in the patch.
    double crossing_rate = 0;
    for (const MaterialId material : space->all_materials)
      crossing_rate = std::max(crossing_rate, speed_of(media[material]) / space->grid_spacing);

    for (unsigned int c = 0; c < space->materials.size(); ++c)
      if (space->layout.lane(c) == 0)
      {
        batch_media.push_back(media[space->materials[c]]);
        first_terms.push_back(space->first_term(c));
      }
    first_terms.push_back(space->boundary.size());
    fading = 1 / (1 + fading_rate * crossing_rate * dt);
    intake = fading * dt;

    for (const CurlSpace::BoundaryTerm &term : space->boundary)
    {
      const PatchMedium &medium = media[space->materials[term.cell]];
      speeds.push_back(speed_of(medium));
      impedances.push_back(medium.permeability * speeds.back());
    }

    std::vector<MatrixFactors> factors(media.size());
    for (const MaterialId material : space->all_materials)
    {
      const PatchMedium &medium = media[material];
      factors[material]         = {medium.permeability, gamma * dt * dt * medium.inertia / medium.permittivity,
                                   intake * loss_rate * crossing_rate * medium.permeability,
                                   intake * medium.permeability * speed_of(medium)};
    }
    space->factor(factors, phases);
    for (auto &[u, u_t, u_tt, u_before, memory, integral] : states)
      for (Vector *vector : {&u, &u_t, &u_tt, &u_before, &memory, &integral})
        vector->resize(space->layout.size());
  }

  template <typename Function>
  void ImplicitCurl::add_on_boundary(const Batches batches, Vector &sums, const Function &density) const
  {
    for (std::size_t p = first_terms[batches.first]; p < first_terms[batches.first + batches.count]; ++p)
    {
      const CurlSpace::BoundaryTerm &point = space->boundary[p];
      const double                   value = point.weight * density(p);
      double *const                  own   = &sums[space->layout.place(point.cell, 0)];
      for (const auto &[unknown, factor] : point.trace)
        own[unknown * max_simd_width] += factor * value;
    }
  }

  void ImplicitCurl::remember_loss(const Batches batches, Vector &memory)
  {
    space->subtract_loss(batches, scratch.data(), &memory[first_of(batches)]);
    add_on_boundary(batches, memory,
                    [&](const std::size_t p)
                    {
                      const double *const own =
                        &scratch[space->layout.place(space->boundary[p].cell, 0) - first_of(batches)];
                      double sum = 0;
                      for (const auto &[unknown, factor] : space->boundary[p].trace)
                        sum += factor * own[unknown * max_simd_width];
                      return -intake * impedances[p] * sum;
                    });
  }

  ImplicitCurl::Trace ImplicitCurl::second_derivative(const Levels &levels, const std::size_t p) const
  {
    return {(levels[0][p].E - 2 * levels[1][p].E + levels[2][p].E) / (dt * dt),
            (levels[0][p].curl - 2 * levels[1][p].curl + levels[2][p].curl) / (dt * dt)};
  }

  ImplicitCurl::Trace ImplicitCurl::look_ahead(const Levels &levels, const std::size_t p) const
  {
    const Trace second = second_derivative(levels, p);
    return {levels[1][p].E + gamma * dt * dt * second.E, levels[1][p].curl + gamma * dt * dt * second.curl};
  }

  void ImplicitCurl::solve_for(Vector State::*const vector)
  {
    VectorParts parts;
    for (State &state : states)
      parts.push_back(&(state.*vector));
    space->solve(parts);
  }

  void ImplicitCurl::load_first(const unsigned int part, const Batches batches, const Components &E,
                                const Components &W, const Levels &levels)
  {
    const std::ptrdiff_t n_points = std::ptrdiff_t(batches.count) * space->points_of_cell * max_simd_width;
    const Components     ahead    = {scratch.data(), n_points};
    for (int c = 0; c < space->n_components; ++c)
      combine(n_points, 1, E[c], gamma * dt * dt, W[c], ahead[c]);

    State        &state = states[part];
    double *const own   = &state.u[first_of(batches)];
    space->integrate_curl(batches, ahead, own);
    combine(count_of(batches), 1, own, fading, &state.memory[first_of(batches)], own);
    add_on_boundary(batches, state.u, [&](const std::size_t p) { return inflow(look_ahead(levels, p), p); });
  }

  void ImplicitCurl::load_second(const unsigned int part, const Batches batches, const Components &W,
                                 const Levels &levels)
  {
    State             &state  = states[part];
    const PatchMedium &medium = batch_media[batches.first];
    space->add_curl(batches, -medium.inertia / medium.permittivity, &state.u[first_of(batches)], W);
    space->integrate_curl(batches, W, &state.u_tt[first_of(batches)]);
    add_on_boundary(batches, state.u_tt, [&](const std::size_t p) { return inflow(second_derivative(levels, p), p); });
  }

  void ImplicitCurl::finish(const unsigned int part, const Batches batches, const Levels &levels, const Drive &drive)
  {
    State               &state = states[part];
    const std::ptrdiff_t first = first_of(batches);
    dispatch(
      [&](auto set)
      {
        CellKernels<set()>::finish_solves(
          count_of(batches), {dt, fading, kappa * dt * dt, gamma * dt * dt}, &state.u[first], &state.u_t[first],
          &state.u_tt[first], &state.u_before[first], &state.memory[first], &state.integral[first], scratch.data());
      });
    add_on_boundary(batches, state.memory,
                    [&](const std::size_t p) {
                      return intake * speeds[p] *
                             (look_ahead(levels, p).curl - kappa * dt * dt * second_derivative(levels, p).curl);
                    });
    remember_loss(batches, state.memory);

    if (const PatchMedium &medium = batch_media[batches.first]; medium.is_plain)
    {
      combine(count_of(batches), 1, &state.u[first], dt * dt / 12, &state.u_tt[first], scratch.data());
      space->add_curl(batches, -1 / medium.permittivity, scratch.data(), drive.F);
    }
    else
      add_drive(part, batches, drive);
  }

  void ImplicitCurl::move_on()
  {
    for (State &state : states)
      state.u_before.swap(state.u);
  }

  void ImplicitCurl::load_rates(const unsigned int part, const Batches batches, const Components &E_t,
                                const Traces &rates)
  {
    space->integrate_curl(batches, E_t, &states[part].u_t[first_of(batches)]);
    add_on_boundary(batches, states[part].u_t, [&](const std::size_t p) { return inflow(rates[p], p); });
  }

  void ImplicitCurl::solve_rates()
  {
    solve_for(&State::u_t);
    for (auto &[u, u_t, u_tt, u_before, memory, integral] : states)
      for (std::size_t i = 0; i < u.size(); ++i)
      {
        u[i] -= gamma * dt * dt * u_tt[i];
        u_before[i] = u[i] - dt * (u_t[i] - dt / 2 * u_tt[i]);
        integral[i] = -dt / 2 * (u[i] - dt / 4 * (u_t[i] - dt / 6 * u_tt[i]));
        memory[i]   = 0;
      }
  }

  void ImplicitCurl::add_drive(const unsigned int part, const Batches batches, const Drive &drive) const
  {
    const State &state  = states[part];
    const double factor = -1 / batch_media[batches.first].permittivity;
    space->add_curl(batches, factor, &state.u[first_of(batches)], drive.F);
    space->add_curl(batches, factor, &state.u_t[first_of(batches)], drive.F_t);
    space->add_curl(batches, factor, &state.u_tt[first_of(batches)], drive.F_tt);
  }

  const CellVector &ImplicitCurl::change_of_H(const unsigned int part) const
  {
    // H_t = -u, and a Taylor series covers the last half of the step.
    const auto &[u, u_t, u_tt, u_before, memory, integral] = states[part];
    for (std::size_t i = 0; i < u.size(); ++i)
      scratch[i] = -integral[i] - dt * (u_before[i] / 2 + dt * (3. / 8 * u_t[i] + dt * 7. / 48 * u_tt[i]));
    return scratch;
  }

  void ImplicitCurl::serialize(const unsigned int first, const unsigned int end, std::vector<Archive::Piece::Row> &rows)
  {
    const CellLayout &layout = space->layout;
    const std::size_t count  = (layout.batch(end - 1) + 1 - layout.batch(first)) * length_of_batch;
    for (State &state : states)
      for (Vector *vector : {&state.u_before, &state.memory, &state.integral})
        rows.push_back({&(*vector)[layout.place(first, 0)], count});
  }
}
