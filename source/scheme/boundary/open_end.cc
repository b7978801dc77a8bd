#include "base/simd/dispatch.h"
#include "scheme/boundary/open_end.h"

#include <fftw3.h>

namespace hime::internal
{
  KernelPoles bessel_kernel_poles()
  {
    // J1(t)/t is the integral of sqrt(1 - s²) exp(ist)/π over [-1, 1]. With s = tanh ζ, on a path above the real
    // axis, every exponential decays and the trapezoidal rule converges geometrically. The left half mirrors the right.
    constexpr double spacing = 0.28, height = 0.68;

    KernelPoles poles;
    for (int j = 0; j < KernelPoles::count; ++j)
    {
      const std::complex<double> zeta((j + 0.5) * spacing, height);
      poles.rates[j]   = std::complex<double>(0, 1) * std::tanh(zeta);
      poles.weights[j] = 2 * spacing / dealii::numbers::PI / std::pow(std::cosh(zeta), 3);
    }
    return poles;
  }

  template <int dim>
  OpenEnd<dim>::OpenEnd(const Setting<dim> &setting, const unsigned int side, const Fields &fields)
    : mesh(setting.mesh)
    , side(side)
    , grid(mesh.grids[mesh.regions.stratum_at_end(side)])
    , speed(setting.materials[mesh.regions.material_at_end(side)]->speed())
    , wave(setting.incident)
    , plane(mesh, side, fields.n_components)
  {
    modes.spacing = grid.cartesian_step(dim - 1);
    for (unsigned int c = 0; c < fields.n_components; ++c)
      if (plane.solves(c))
      {
        if (states.empty())
          set_up_modes(speed * fields.time_step);
        states[c] = {pool.allocate(5, modes.n_modes), pool.allocate(3, modes.n_modes),
                     pool.allocate(2 * KernelPoles::count, modes.n_modes).data, pool.allocate(2, modes.n_modes)};
      }
    if (!states.empty())
      make_plans();

    incident = incident_field(-fields.time_step);
    mesh.processes.check();
    plane.start_gathering(fields.E_before, 1);
    plane.finish_gathering();
    for (const auto &[c, state] : states)
      for (int i = 0; i < 3; ++i)
        read(c, i, incident[1 + i][fields.first_axis + c], state.before[i]);
  }

  template <int dim>
  void OpenEnd<dim>::make_plans()
  {
    in_space = pool.allocate(1, modes.n_modes)[0];

    // The condition is even in each wave number, so sines and cosines serve as its modes.
    const auto plan = [&](const fftw_r2r_kind kind)
    {
      const std::vector<int>           sizes(grid.size.rbegin() + 1, grid.size.rend());
      const std::vector<fftw_r2r_kind> kinds(dim - 1, kind);

      return Plan(
        fftw_plan_r2r(dim - 1, sizes.data(), in_space, states.begin()->second.lines[0], kinds.data(), FFTW_ESTIMATE),
        fftw_destroy_plan);
    };
    forward  = plan(FFTW_R2HC);
    backward = plan(FFTW_HC2R);
  }

  template <int dim>
  void OpenEnd<dim>::set_up_modes(const double step)
  {
    Index<dim - 1> sizes;
    std::copy_n(grid.size.begin(), dim - 1, sizes.begin());

    modes.n_modes = std::accumulate(sizes.begin(), sizes.end(), 1, std::multiplies<>());
    modes.order   = mesh.discretization.order;
    modes.step    = step;
    modes.symbols = pool.allocate(2, modes.n_modes);
    modes.decay   = pool.allocate(2 * KernelPoles::count, modes.n_modes).data;

    const KernelPoles poles = bessel_kernel_poles();
    for (int j = 0; j < KernelPoles::count; ++j)
      modes.weights[j] = {{poles.weights[j].real(), poles.weights[j].imag()}};

    int        i   = 0;
    const auto add = [&](const Index<dim - 1> &mode)
    {
      for (unsigned int d = 0; d < dim - 1; ++d)
      {
        const double s  = std::pow(std::sin(dealii::numbers::PI * mode[d] / sizes[d]), 2);
        const double k2 = 4 * s / std::pow(grid.cartesian_step(d), 2);
        modes.symbols[0][i] += k2;
        modes.symbols[1][i] += modes.order == 2 ? k2 : k2 * (1 + s / 3);
      }
      for (int j = 0; j < KernelPoles::count; ++j)
      {
        const std::complex<double> decay = std::exp(poles.rates[j] * std::sqrt(modes.symbols[1][i]) * step);
        modes.decay[place_of_pole(i, j)] = decay.real();
        modes.decay[place_of_pole(i, j) + max_simd_width] = decay.imag();
      }
      ++i;
    };
    for_each_index(sizes, add);
  }

  template <int dim>
  std::array<Vector3, 5> OpenEnd<dim>::incident_field(const double time) const
  {
    std::array<Vector3, 5> values;
    for (int line = 0; line < 5 && side == 0; ++line)
      values[line] = wave.electric(on_x_axis<dim>(grid.box.lower[0] - (line - 2) * modes.spacing), time);
    return values;
  }

  template <int dim>
  void OpenEnd<dim>::read(const unsigned int component, const int line_from_first, const double constant,
                          double *const result) const
  {
    plane.get(component, line_from_first, in_space);
    fftw_execute_r2r(forward.get(), in_space, result);
    result[0] -= modes.n_modes * constant;
  }

  template <int dim>
  void OpenEnd<dim>::solve(const Fields &fields)
  {
    plane.finish_gathering();
    for (const auto &[c, state] : states)
    {
      for (int line = 0; line < 3; ++line)
        read(c, line, incident[line][fields.first_axis + c], state.lines[line]);

      dispatch([&, &state = state](auto set) { solve_open_modes<set()>(modes, state); });

      for (unsigned int i = 0; i < plane.n_ghost_lines; ++i)
      {
        fftw_execute_r2r(backward.get(), state.lines[3 + i], in_space);
        std::transform(in_space, in_space + modes.n_modes, in_space,
                       [scale = 1. / modes.n_modes, shift = incident[3 + i][fields.first_axis + c]](const double value)
                       { return scale * value + shift; });
        plane.put(c, i, in_space);
      }
    }
    plane.start_scattering();
  }

  template <int dim>
  void OpenEnd<dim>::serialize(Archive &archive)
  {
    std::vector<Archive::Piece> pieces;
    for (const auto &[c, state] : states)
    {
      auto             &rows = pieces.emplace_back(Archive::Piece{c, {}}).rows;
      const std::size_t n    = modes.n_modes;

      rows = {
        {state.before[0], n}, {state.before[1], n}, {state.before[2], n}, {state.totals[0], n}, {state.totals[1], n}};
      for (int pole = 0; pole < KernelPoles::count; ++pole)
        for (const int part : {0, max_simd_width})
          for (std::size_t mode = 0; mode < n; mode += max_simd_width)
            rows.push_back(
              {state.memory + place_of_pole(mode, pole) + part, std::min<std::size_t>(max_simd_width, n - mode)});
    }
    archive.pieces(side == 0 ? "lower end" : "upper end", pieces);
  }

  template <int dim>
  OpenEnds<dim>::OpenEnds(const Setting<dim> &setting, const Fields &fields)
  {
    for (const unsigned int side : {0, 1})
      if (setting.mesh.has_exact_end(side))
        ends.emplace_back(setting, side, fields);
  }

  template <int dim>
  template <typename Function>
  void OpenEnds<dim>::for_each_end(const ActiveTiles active, const Function &function)
  {
    for (OpenEnd<dim> &end : ends)
      if (end.is_active(active))
        function(end);
  }

  template <int dim>
  void OpenEnds<dim>::prepare_ghosts(const Fields &fields, const ActiveTiles active)
  {
    for_each_end(active, [&](OpenEnd<dim> &end) { end.prepare(fields); });
  }

  template <int dim>
  void OpenEnds<dim>::start_ghosts(const Fields &fields, const ActiveTiles active)
  {
    for_each_end(active, [&](OpenEnd<dim> &end) { end.start(fields); });
  }

  template <int dim>
  void OpenEnds<dim>::finish_ghosts(Fields &fields, const ActiveTiles active)
  {
    for_each_end(active, [&](OpenEnd<dim> &end) { end.solve(fields); });
    for_each_end(active, [&](OpenEnd<dim> &end) { end.finish(fields); });
  }

  template <int dim>
  void OpenEnds<dim>::serialize(Archive &archive)
  {
    for (OpenEnd<dim> &end : ends)
      end.serialize(archive);
  }

  template class OpenEnds<2>;
  template class OpenEnds<3>;
}
