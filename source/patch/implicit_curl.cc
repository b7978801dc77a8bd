#include "base/simd/dispatch.h"
#include "patch/implicit_curl.h"

#include <numeric>

namespace hime::internal
{
  namespace
  {
    /// With this share of dt² u_tt, the sum of the losses over the steps is their integral to fourth order.
    constexpr double kappa = ImplicitCurl::gamma - 1. / 12;

    /// In c/h: the rate of the loss on the highest degree, and that at which the memory fades.
    constexpr double loss_rate = 2, fading_rate = 1. / 40;

    /// In a tiny cell, the gradients among the vectors have almost no mass, and round-off would swamp them. More μ in
    /// so small a place changes nothing else.
    constexpr double least_mass = 1e-6;

    void combine(const double a, const CurlSpace::Vector &x, const double b, const CurlSpace::Vector &y,
                 CurlSpace::Vector &result)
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

  ImplicitCurl::ImplicitCurl(const Patch<2> &patch, const bool is_in_plane, const std::vector<PatchMedium> &media,
                             const double time_step, const std::optional<double> phase)
    : space(patch, is_in_plane)
    , media(media)
    , dt(time_step)
    , to_F(space.n_batches)
    , to_E_tt(space.n_batches)
    , first_points(patch.cells.size() + 1)
    , states(phase ? 2 : 1)
    , scratch(space.size())
  {
    for (unsigned int c = 0; c < patch.cells.size(); ++c)
    {
      const PatchMedium &medium = media[patch.cells[c].material];
      const std::size_t  batch  = space.slots[c] / max_simd_width;
      to_F[batch]               = -1 / medium.permittivity;
      to_E_tt[batch]            = medium.inertia * to_F[batch];
      crossing_rate             = std::max(crossing_rate, speed_of(medium) / patch.grid_spacing);
    }
    fading = 1 / (1 + fading_rate * crossing_rate * dt);
    intake = fading * dt;

    for (const CurlSpace::BoundaryPoint &point : space.boundary)
    {
      const PatchMedium &medium = media[patch.cells[point.cell].material];
      speeds.push_back(speed_of(medium));
      impedances.push_back(medium.permeability * speeds.back());
      ++first_points[point.cell + 1];
    }
    std::partial_sum(first_points.begin(), first_points.end(), first_points.begin());

    for (Vector &factors : losses)
      factors.resize(std::size_t(space.n_batches) * max_simd_width);
    solver.emplace(
      space, [this](const unsigned int cell) { return cell_matrix(cell); }, phase);
    for (auto &[u, u_t, u_tt, u_before, memory, integral] : states)
      for (Vector *vector : {&u, &u_t, &u_tt, &u_before, &memory, &integral})
        vector->resize(space.size());
  }

  dealii::FullMatrix<double> ImplicitCurl::cell_matrix(const unsigned int c)
  {
    const Patch<2>::Cell &cell   = space.patch.cells[c];
    const PatchMedium    &medium = media[cell.material];
    const int             size   = space.n_blocks * values_of_cell;

    // Each row holds a basis function or its curl at all Gauss points, times the root of their weights.
    dealii::FullMatrix<double> values(size, space.n_blocks * values_of_cell),
      curls(size, space.n_components * values_of_cell);
    std::array<double, 2> scales = {};
    for (int q = 0; q < values_of_cell; ++q)
    {
      const auto [unit, weight]   = Patch<2>::gauss_point(q);
      const Tensor<2, 2> tangents = cell.tangents(unit), inverse = invert(tangents);
      const double       area = determinant(tangents), root = std::sqrt(weight * area);
      for (int i = 0; i < size; ++i)
      {
        const Tensor<1, 2> value = space.value(i, q, inverse), curl = space.curl_times_area(i, q, tangents);
        for (int k = 0; k < space.n_blocks; ++k)
          values(i, k * values_of_cell + q) = root * value[k];
        for (int k = 0; k < space.n_components; ++k)
          curls(i, k * values_of_cell + q) = root / area * curl[k];
      }
      for (int block = 0; block < space.n_blocks; ++block)
        scales[block] += weight * area * (space.curl.is_in_plane ? 1 : transpose(inverse)[block].norm_square());
    }

    dealii::FullMatrix<double> matrix(size), mass(size);
    curls.mTmult(matrix, curls);
    values.mTmult(mass, values);
    matrix *= gamma * dt * dt * medium.inertia / medium.permittivity;
    matrix.add(std::max(medium.permeability, space.curl.is_in_plane ? 0 : least_mass * matrix.trace() / mass.trace()),
               mass);

    for (int block = 0; block < space.n_blocks; ++block)
    {
      const double loss             = intake * loss_rate * crossing_rate * medium.permeability * scales[block];
      losses[block][space.slots[c]] = -loss;
      for (int i = 0; i < values_of_cell; ++i)
        for (int j = 0; j < values_of_cell; ++j)
          matrix(block * values_of_cell + i, block * values_of_cell + j) +=
            loss * (space.masses[block][0](i, j) - space.masses[block][1](i, j));
    }
    for (std::size_t p = first_points[c]; p < first_points[c + 1]; ++p)
      for (const auto &[i, own] : space.boundary[p].trace)
        for (const auto &[j, other] : space.boundary[p].trace)
          matrix(i, j) += intake * impedances[p] * space.boundary[p].weight * own * other;
    return matrix;
  }

  ImplicitCurl::Trace ImplicitCurl::trace_of(const std::size_t point, const Vector3 &value, const Vector3 &along_x,
                                             const Vector3 &along_y) const
  {
    const Tensor<1, 2> &t = space.boundary[point].tangent;
    if (space.curl.is_in_plane)
      return {t[0] * value[0] + t[1] * value[1], along_x[1] - along_y[0]};
    return {-value[2], t[0] * along_y[2] - t[1] * along_x[2]};
  }

  template <typename Function>
  void ImplicitCurl::add_on_boundary(Vector &sums, const Function &density) const
  {
    for (std::size_t p = 0; p < space.boundary.size(); ++p)
    {
      const CurlSpace::BoundaryPoint &point = space.boundary[p];
      const double                    value = point.weight * density(p);
      double *const                   own   = &sums[space.place(point.cell, 0)];
      for (const auto &[unknown, factor] : point.trace)
        own[unknown * max_simd_width] += factor * value;
    }
  }

  void ImplicitCurl::integrate_curl(const Components &E, Vector &integrals) const
  {
    dispatch([&](auto set) { CellKernels<set()>::integrate_curl(space.curl, space.n_batches, E, integrals.data()); });
  }

  void ImplicitCurl::add_curl(const std::vector<double> &factors, const Vector &values, const Components &sums) const
  {
    dispatch([&](auto set)
             { CellKernels<set()>::add_curl(space.curl, space.n_batches, factors.data(), values.data(), sums); });
  }

  void ImplicitCurl::remember_loss(const Vector &values, Vector &memory)
  {
    for (int block = 0; block < space.n_blocks; ++block)
      dispatch(
        [&](auto set)
        {
          CellKernels<set()>::add_difference(space.masses[block], space.n_batches, space.n_blocks * values_of_batch,
                                             losses[block].data(), &values[block * values_of_batch],
                                             &memory[block * values_of_batch]);
        });
    add_on_boundary(memory,
                    [&](const std::size_t p)
                    {
                      const double *const own = &values[space.place(space.boundary[p].cell, 0)];
                      double              sum = 0;
                      for (const auto &[unknown, factor] : space.boundary[p].trace)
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
    CondensedSolver::Parts parts;
    for (State &state : states)
      parts.push_back(&(state.*vector));
    solver->solve(parts);
  }

  void ImplicitCurl::solve(const Inputs &inputs)
  {
    for (std::size_t part = 0; part < states.size(); ++part)
    {
      const Input &input = inputs[part];
      State       &state = states[part];
      for (int c = 0; c < space.n_components; ++c)
        internal::combine(std::ptrdiff_t(space.n_batches) * values_of_batch, 1, input.E[c], gamma * dt * dt, input.W[c],
                          input.E[c]);
      integrate_curl(input.E, state.u);
      combine(1, state.u, fading, state.memory, state.u);
      add_on_boundary(state.u, [&](const std::size_t p) { return inflow(look_ahead(*input.levels, p), p); });
    }
    solve_for(&State::u);

    for (std::size_t part = 0; part < states.size(); ++part)
    {
      const Input &input = inputs[part];
      add_curl(to_E_tt, states[part].u, input.W);
      integrate_curl(input.W, states[part].u_tt);
      add_on_boundary(states[part].u_tt,
                      [&](const std::size_t p) { return inflow(second_derivative(*input.levels, p), p); });
    }
    solve_for(&State::u_tt);

    for (std::size_t part = 0; part < states.size(); ++part)
    {
      const Levels &levels                             = *inputs[part].levels;
      auto &[u, u_t, u_tt, u_before, memory, integral] = states[part];
      combine(fading, memory, 0, memory, memory);
      add_on_boundary(memory,
                      [&](const std::size_t p) {
                        return intake * speeds[p] *
                               (look_ahead(levels, p).curl - kappa * dt * dt * second_derivative(levels, p).curl);
                      });
      combine(1, u, -kappa * dt * dt, u_tt, scratch);
      remember_loss(scratch, memory);

      combine(1, u, -gamma * dt * dt, u_tt, u);
      combine(1 / dt, u, -1 / dt, u_before, u_t);
      combine(1, u_t, dt / 2, u_tt, u_t);
    }
  }

  void ImplicitCurl::start(const Inputs &rates)
  {
    for (std::size_t part = 0; part < states.size(); ++part)
    {
      integrate_curl(rates[part].E, states[part].u_t);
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
                               const Components &F_tt)
  {
    add_curl(to_F, states[part].u, F);
    if (F_t.data != nullptr)
      add_curl(to_F, states[part].u_t, F_t);
    add_curl(to_F, states[part].u_tt, F_tt);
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

  std::array<Vector3, values_of_cell> ImplicitCurl::change_of_H(const unsigned int part, const unsigned int cell) const
  {
    // H_t = -u, and a Taylor series covers the last half of the step.
    const auto &[u, u_t, u_tt, u_before, memory, integral] = states[part];
    std::array<double, 2 *values_of_cell> unknowns         = {};
    for (int unknown = 0; unknown < space.n_blocks * values_of_cell; ++unknown)
    {
      const std::ptrdiff_t i = space.place(cell, unknown);
      unknowns[unknown]      = -integral[i] - dt * (u_before[i] / 2 + dt * (3. / 8 * u_t[i] + dt * 7. / 48 * u_tt[i]));
    }
    return space.at_gauss_points(cell, unknowns);
  }

  void ImplicitCurl::serialize(std::vector<Archive::Piece::Row> &rows)
  {
    for (State &state : states)
      for (Vector *vector : {&state.u_before, &state.memory, &state.integral})
        rows.push_back({vector->data(), vector->size()});
  }
}
