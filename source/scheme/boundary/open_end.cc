#include "base/simd/dispatch.h"
#include "scheme/boundary/open_end.h"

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
    , plane(mesh, side, fields.E)
  {
    modes.spacing = grid.cartesian_step(dim - 1);
    if (side == 0 && setting.bare)
    {
      bare.emplace(*setting.bare);
      for (int line = 0; line < 5; ++line)
        for (const bool is_imaginary : {false, true})
          bare->add(0, in_space(grid.box.lower) + on_x_axis<3>((2 - line) * modes.spacing), BareQuantity::electric,
                    is_imaginary);
    }
    for (unsigned int c = 0; c < fields.n_components; ++c)
      if (plane.solves(c))
      {
        const EndModes<dim> &transform = transforms.try_emplace(c, mesh, grid, fields.E, c).first->second;
        if (states.empty())
          set_up_modes(transform, speed * fields.time_step);
        states[c] = {pool.allocate(5, modes.n_modes), pool.allocate(3, modes.n_modes),
                     pool.allocate(2 * KernelPoles::count, modes.n_modes).data, pool.allocate(2, modes.n_modes)};
      }

    incident = incident_field(-fields.time_step);
    mesh.processes.check();
    plane.start_gathering(fields.E_before, 1);
    plane.finish_gathering();
    for (const auto &[c, state] : states)
      for (int i = 0; i < 3; ++i)
        read(c, i, incident[1 + i][fields.first_axis + c], state.before[i]);
  }

  template <int dim>
  void OpenEnd<dim>::set_up_modes(const EndModes<dim> &transform, const double step)
  {
    modes.n_modes = transform.size();
    modes.order   = mesh.discretization.order;
    modes.step    = step;
    modes.symbols = pool.allocate(2, modes.n_modes);
    modes.decay   = pool.allocate(2 * KernelPoles::count, modes.n_modes).data;

    const KernelPoles poles = bessel_kernel_poles();
    for (int j = 0; j < KernelPoles::count; ++j)
      modes.weights[j] = {{poles.weights[j].real(), poles.weights[j].imag()}};

    for (int i = 0; i < modes.n_modes; ++i)
    {
      for (unsigned int d = 0; d < dim - 1; ++d)
      {
        const double s  = std::pow(std::sin(transform.phase_step(i, d) / 2), 2);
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
    }
  }

  template <int dim>
  auto OpenEnd<dim>::incident_field(const double time) -> std::array<Amplitude, 5>
  {
    std::array<Amplitude, 5> values = {};
    if (bare)
      bare->move_to(time);
    for (int line = 0; line < 5 && bare; ++line)
      for (unsigned int axis = 0; axis < 3; ++axis)
        values[line][axis] = {(*bare)[2 * line][axis], (*bare)[2 * line + 1][axis]};
    for (int line = 0; line < 5 && side == 0 && !bare; ++line)
    {
      const Vector3 E = wave.electric(on_x_axis<dim>(grid.box.lower[0] - (line - 2) * modes.spacing), time);
      std::copy_n(&E[0], 3, values[line].begin());
    }
    return values;
  }

  template <int dim>
  void OpenEnd<dim>::read(const unsigned int component, const int line_from_first,
                          const std::complex<double> wave_on_line, double *const result) const
  {
    const EndModes<dim> &transform = transforms.at(component);
    plane.get(component, line_from_first, transform.plane);
    transform.decompose(wave_on_line);
    std::copy_n(transform.plane, modes.n_modes, result);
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
        const EndModes<dim> &transform = transforms.at(c);
        std::copy_n(state.lines[3 + i], modes.n_modes, transform.plane);
        transform.compose(incident[3 + i][fields.first_axis + c]);
        plane.put(c, i, transform.plane);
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
