#include "geometry/angles.h"
#include "scheme/boundary/end_modes.h"

#include <fftw3.h>

namespace hime::internal
{
  template <int dim>
  EndModes<dim>::EndModes(const Mesh<dim> &mesh, const ComponentGrid<dim> &grid, const GridFunction &E,
                          const unsigned int component)
    : grid(grid)
    , phases(mesh.phases)
    , n_parts(E.is_complex() ? 2 : 1)
    , n_points(std::accumulate(grid.size.begin(), grid.size.end() - 1, 1, std::multiplies<>()))
  {
    plane = pool.allocate(1, size())[0];
    for (unsigned int d = 0; d < dim - 1; ++d)
      add_plans(d, grid.is_cut[d][0] && grid.reflections[d][0].sign(E, component) < 0);

    for (int i = 0; i < n_points && E.is_complex(); ++i)
    {
      double phase = 0;
      for (unsigned int d = 0; d < dim - 1; ++d)
        phase += phases[axis_of<dim>(d)] * (d == 0 ? i % grid.size[0] : i / grid.size[0]) / grid.size[d];
      factors.push_back(std::polar(1., phase));
    }
  }

  template <int dim>
  void EndModes<dim>::add_plans(const unsigned int direction, const bool is_odd)
  {
    // An odd component is zero on the mirrors, so its first and last mode stay empty.
    const int        n = grid.size[direction], stride = direction == 0 ? 1 : grid.size[0], skipped = is_odd ? 1 : 0;
    const int        other_stride         = direction == 0 ? grid.size[0] : 1;
    const fftw_iodim along                = {n - 2 * skipped, stride, stride};
    const std::array<fftw_iodim, 2> loops = {
      {{n_points / n, other_stride, other_stride}, {n_parts, n_points, n_points}}};
    double *const first = plane + skipped * stride;

    gain *= grid.is_periodic(direction) ? n : 2 * (n - 1);
    for (const bool is_forward : {true, false})
    {
      const fftw_r2r_kind kind =
        grid.is_periodic(direction) ? (is_forward ? FFTW_R2HC : FFTW_HC2R) : (is_odd ? FFTW_RODFT00 : FFTW_REDFT00);

      // The transform back is the one forth, with the two parts swapped.
      double *const real = is_forward ? plane : plane + n_points, *const imaginary =
                                                                    is_forward ? plane + n_points : plane;
      if (along.n > 0)
        (is_forward ? forward : backward)
          .emplace_back(
            grid.has_phase[direction]
              ? fftw_plan_guru_split_dft(1, &along, 1, loops.data(), real, imaginary, real, imaginary, FFTW_ESTIMATE)
              : fftw_plan_guru_r2r(1, &along, 2, loops.data(), first, first, &kind, FFTW_ESTIMATE),
            fftw_destroy_plan);
    }
  }

  template <int dim>
  double EndModes<dim>::phase_step(const int mode, const unsigned int direction) const
  {
    const int n = grid.size[direction], number = direction == 0 ? mode % n : mode % n_points / grid.size[0];
    return (full_turn * number + phases[axis_of<dim>(direction)]) / (grid.is_periodic(direction) ? n : 2 * (n - 1));
  }

  template <int dim>
  void EndModes<dim>::turn(const bool is_inverse) const
  {
    for (std::size_t i = 0; i < factors.size(); ++i)
      multiply(plane[i], plane[n_points + i], is_inverse ? std::conj(factors[i]) : factors[i]);
  }

  template <int dim>
  void EndModes<dim>::decompose(const std::complex<double> wave) const
  {
    turn(true);
    for (int i = 0; i < size(); ++i)
      plane[i] -= i < n_points ? wave.real() : wave.imag();
    for (const Plan &plan : forward)
      fftw_execute(plan.get());
  }

  template <int dim>
  void EndModes<dim>::compose(const std::complex<double> wave) const
  {
    for (const Plan &plan : backward)
      fftw_execute(plan.get());
    const double scale = 1 / gain;
    for (int i = 0; i < size(); ++i)
      plane[i] = scale * plane[i] + (i < n_points ? wave.real() : wave.imag());
    turn(false);
  }

  template class EndModes<2>;
  template class EndModes<3>;
}
