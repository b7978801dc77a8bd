#include "base/simd/dispatch.h"
#include "patch/cell_kernels.h"
#include "patch/implicit_curl.h"

namespace hime::internal
{
  namespace
  {
    /// With this share of dt² u_tt, the sum of the losses over the steps is their integral to fourth order.
    constexpr double kappa = ImplicitCurl::gamma - 1. / 12;

    /// In c/h: the rate of the loss on the highest degree, and that at which the memory fades.
    constexpr double loss_rate = 2, fading_rate = 1. / 40;

    void combine(const double a, const CellVector &x, const double b, const CellVector &y, CellVector &result)
    {
      internal::combine(x.size(), a, x.data(), b, y.data(), result.data());
    }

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
    , to_F(space->layout.n_batches)
    , to_F_t(space->layout.n_batches)
    , to_E_tt(space->layout.n_batches)
    , states(phases ? 2 : 1)
    , scratch(space->layout.size())
  {
    // This is the highest c/h in the patch.
    double crossing_rate = 0;
    for (const MaterialId material : space->all_materials)
      crossing_rate = std::max(crossing_rate, speed_of(media[material]) / space->grid_spacing);

    for (unsigned int c = 0; c < space->materials.size(); ++c)
    {
      const PatchMedium &medium = media[space->materials[c]];
      const std::size_t  batch  = space->layout.batch(c);
      to_F[batch]               = -1 / medium.permittivity;
      to_F_t[batch]             = medium.is_plain ? 0 : to_F[batch];
      has_matter |= !medium.is_plain;
      to_E_tt[batch] = medium.inertia * to_F[batch];
    }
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
  void ImplicitCurl::add_on_boundary(Vector &sums, const Function &density) const
  {
    for (std::size_t p = 0; p < space->boundary.size(); ++p)
    {
      const CurlSpace::BoundaryTerm &point = space->boundary[p];
      const double                   value = point.weight * density(p);
      double *const                  own   = &sums[space->layout.place(point.cell, 0)];
      for (const auto &[unknown, factor] : point.trace)
        own[unknown * max_simd_width] += factor * value;
    }
  }

  void ImplicitCurl::remember_loss(const Vector &values, Vector &memory)
  {
    space->subtract_loss(values, memory);
    add_on_boundary(memory,
                    [&](const std::size_t p)
                    {
                      const double *const own = &values[space->layout.place(space->boundary[p].cell, 0)];
                      double              sum = 0;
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

  void ImplicitCurl::solve(const Inputs &inputs)
  {
    for (std::size_t part = 0; part < states.size(); ++part)
    {
      const Input &input = inputs[part];
      State       &state = states[part];
      for (int c = 0; c < space->n_components; ++c)
        internal::combine(space->layout.size(space->points_of_cell), 1, input.E[c], gamma * dt * dt, input.W[c],
                          input.E[c]);
      space->integrate_curl(input.E, state.u);
      combine(1, state.u, fading, state.memory, state.u);
      add_on_boundary(state.u, [&](const std::size_t p) { return inflow(look_ahead(*input.levels, p), p); });
    }
    solve_for(&State::u);

    for (std::size_t part = 0; part < states.size(); ++part)
    {
      const Input &input = inputs[part];
      space->add_curl(to_E_tt, states[part].u, input.W);
      space->integrate_curl(input.W, states[part].u_tt);
      add_on_boundary(states[part].u_tt,
                      [&](const std::size_t p) { return inflow(second_derivative(*input.levels, p), p); });
    }
    solve_for(&State::u_tt);

    for (std::size_t part = 0; part < states.size(); ++part)
    {
      const Levels &levels = *inputs[part].levels;
      Vector       &memory = states[part].memory;
      dispatch(
        [&, &state = states[part]](auto set)
        {
          CellKernels<set()>::finish_solves(scratch.size(), {dt, fading, kappa * dt * dt, gamma * dt * dt},
                                            state.u.data(), state.u_t.data(), state.u_tt.data(), state.u_before.data(),
                                            state.memory.data(), scratch.data());
        });
      add_on_boundary(memory,
                      [&](const std::size_t p) {
                        return intake * speeds[p] *
                               (look_ahead(levels, p).curl - kappa * dt * dt * second_derivative(levels, p).curl);
                      });
      remember_loss(scratch, memory);
    }
  }

  void ImplicitCurl::start(const Inputs &rates)
  {
    for (std::size_t part = 0; part < states.size(); ++part)
    {
      space->integrate_curl(rates[part].E, states[part].u_t);
      add_on_boundary(states[part].u_t, [&](const std::size_t p) { return inflow((*rates[part].levels)[0][p], p); });
    }
    solve_for(&State::u_t);
    for (auto &[u, u_t, u_tt, u_before, memory, integral] : states)
      for (std::size_t i = 0; i < u.size(); ++i)
      {
        u_before[i] = u[i] - dt * (u_t[i] - dt / 2 * u_tt[i]);
        integral[i] = -dt / 2 * (u[i] - dt / 4 * (u_t[i] - dt / 6 * u_tt[i]));
        memory[i]   = 0;
      }
  }

  void ImplicitCurl::add_drive(const unsigned int part, const Components &F, const Components &F_t,
                               const Components &F_tt, const bool is_start)
  {
    space->add_curl(to_F, states[part].u, F);
    if (is_start || has_matter)
      space->add_curl(is_start ? to_F : to_F_t, states[part].u_t, F_t);
    space->add_curl(to_F, states[part].u_tt, F_tt);
  }

  void ImplicitCurl::move_on()
  {
    for (State &state : states)
    {
      combine(1, state.integral, dt, state.u, state.integral);
      combine(1, state.integral, dt * dt * dt / 24, state.u_tt, state.integral);
      state.u_before.swap(state.u);
    }
  }

  const CellVector &ImplicitCurl::change_of_H(const unsigned int part) const
  {
    // H_t = -u, and a Taylor series covers the last half of the step.
    const auto &[u, u_t, u_tt, u_before, memory, integral] = states[part];
    for (std::size_t i = 0; i < scratch.size(); ++i)
      scratch[i] = -integral[i] - dt * (u_before[i] / 2 + dt * (3. / 8 * u_t[i] + dt * 7. / 48 * u_tt[i]));
    return scratch;
  }

  void ImplicitCurl::serialize(const unsigned int first, const unsigned int end, std::vector<Archive::Piece::Row> &rows)
  {
    const CellLayout &layout = space->layout;
    const std::size_t count =
      (layout.batch(end - 1) + 1 - layout.batch(first)) * layout.places_of_cell * max_simd_width;
    for (State &state : states)
      for (Vector *vector : {&state.u_before, &state.memory, &state.integral})
        rows.push_back({&(*vector)[layout.place(first, 0)], count});
  }
}
