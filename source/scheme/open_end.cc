#include "base/dispatch.h"
#include "scheme/open_end.h"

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
  OpenEnd<dim>::OpenEnd(const Mesh<dim> &mesh, const unsigned int side, const double speed,
                        const Excitation<dim> &excitation, const Fields &fields)
    : mesh(mesh)
    , side(side)
    , grid(mesh.grids[side == 0 ? 0 : mesh.regions.strata.size() - 1])
    , speed(speed)
    , excitation(side == 0 ? excitation : Excitation<dim>())
  {
    for (const Tile<dim> &tile : mesh.tiles)
      if (&mesh.grids[tile.grid] == &grid && mesh.face_line(tile, side))
        tiles.push_back(&tile);

    set_up_modes(speed * fields.time_step);
    for (unsigned int c = 0; c < fields.n_components; ++c)
      states.push_back({pool.allocate(5, modes.n_modes), pool.allocate(3, modes.n_modes),
                        pool.allocate(2 * KernelPoles::count, modes.n_modes).data, pool.allocate(2, modes.n_modes)});

    in_space = pool.allocate(1, modes.n_modes)[0];

    // The condition is even in each wave number, so sines and cosines serve as its modes.
    const auto plan = [&](const fftw_r2r_kind kind)
    {
      const std::vector<int>           sizes(grid.size.rbegin() + 1, grid.size.rend());
      const std::vector<fftw_r2r_kind> kinds(dim - 1, kind);

      return Plan(fftw_plan_r2r(dim - 1, sizes.data(), in_space, states[0].lines[0], kinds.data(), FFTW_ESTIMATE),
                  fftw_destroy_plan);
    };
    forward  = plan(FFTW_R2HC);
    backward = plan(FFTW_HC2R);

    const auto incident = incident_field(-fields.time_step);
    for (unsigned int c = 0; c < fields.n_components; ++c)
      for (int line = 1; line <= 3; ++line)
        read(fields.E_before, c, line, incident[line][fields.first_axis + c], states[c].before[line - 1]);
  }

  template <int dim>
  void OpenEnd<dim>::set_up_modes(const double step)
  {
    Index<dim - 1> sizes;
    std::copy_n(grid.size.begin(), dim - 1, sizes.begin());

    modes.n_modes = std::accumulate(sizes.begin(), sizes.end(), 1, std::multiplies<>());
    modes.order   = mesh.discretization.order;
    modes.spacing = grid.cartesian_step(dim - 1);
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
    for (int line = 0; line < 5; ++line)
      values[line] = excitation.incident_field(time - (grid.box.lower[0] - (line - 2) * modes.spacing) / speed);
    return values;
  }

  template <int dim>
  template <typename Function>
  void OpenEnd<dim>::for_each_row(const GridFunction &E, const unsigned int component, const int line,
                                  const Function &function) const
  {
    for (const Tile<dim> *tile : tiles)
    {
      Index<dim> local     = {};
      local[dim - 1]       = side == 0 ? 2 - line : tile->size[dim - 1] - 3 + line;
      double *const values = tile->part_of(E)[component] + tile->offset(local);
      if constexpr (dim == 2)
        function(values, tile->first[0], tile->size[0]);
      else
        for (int j = 0; j < tile->size[1]; ++j)
          function(values + j * tile->strides[1], (tile->first[1] + j) * grid.size[0] + tile->first[0], tile->size[0]);
    }
  }

  template <int dim>
  void OpenEnd<dim>::read(const GridFunction &E, const unsigned int component, const int line, const double incident,
                          double *const result) const
  {
    for_each_row(E, component, line,
                 [&](const double *row, const int first, const int count)
                 { std::copy_n(row, count, in_space + first); });
    fftw_execute_r2r(forward.get(), in_space, result);
    result[0] -= modes.n_modes * incident;
  }

  template <int dim>
  void OpenEnd<dim>::apply(Fields &fields)
  {
    const auto incident = incident_field(fields.time());
    for (unsigned int c = 0; c < fields.n_components; ++c)
    {
      const OpenState &state = states[c];
      for (int line = 0; line < 3; ++line)
        read(fields.E, c, line, incident[line][fields.first_axis + c], state.lines[line]);

      dispatch([&](auto set) { solve_open_modes<set()>(modes, state); });

      for (int line = 3; line < 3 + static_cast<int>(modes.order) / 2; ++line)
      {
        fftw_execute_r2r(backward.get(), state.lines[line], in_space);
        for_each_row(fields.E, c, line,
                     [scale = 1. / modes.n_modes, values = in_space,
                      shift = incident[line][fields.first_axis + c]](double *row, const int first, const int count)
                     {
                       for (int i = 0; i < count; ++i)
                         row[i] = scale * values[first + i] + shift;
                     });
      }
    }
  }

  template class OpenEnd<2>;
  template class OpenEnd<3>;
}
