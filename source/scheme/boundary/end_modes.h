#pragma once

#include "base/array_pool.h"
#include "mesh/mesh.h"

struct fftw_plan_s;

namespace hime::internal
{
  /// Takes one component of the field on a plane across the domain apart into modes, and puts it together again. A
  /// plane holds the real part, and then any imaginary part.
  ///
  /// The condition at an open end is real, and even in each wave number. So sines and cosines serve as modes between
  /// periodic sides, and one of the two kinds between mirrors. With a Bloch vector, the real and the imaginary part of
  /// each exponential are two modes.
  template <int dim>
  class EndModes
  {
  public:
    EndModes(const Mesh<dim> &mesh, const ComponentGrid<dim> &grid, const GridFunction &E, unsigned int component);

    int size() const { return n_parts * n_points; }

    /// The phase that a mode gains from one point to the next along a direction.
    double phase_step(int mode, unsigned int direction) const;

    /// Both work on `plane`. The first takes a plane wave away before, and the second adds one afterwards. Its
    /// amplitude is that at the first point.
    void decompose(std::complex<double> wave) const;
    void compose(std::complex<double> wave) const;

    double *plane;

  private:
    using Plan = std::shared_ptr<fftw_plan_s>;

    void add_plans(unsigned int direction, bool is_odd);

    /// Multiplies by the phase that the Bloch vector gives each point, or by its inverse.
    void turn(bool is_inverse) const;

    const ComponentGrid<dim> &grid;
    const Vector3             phases;
    const int                 n_parts, n_points;

    ArrayPool         pool;
    std::vector<Plan> forward, backward;

    /// What the transforms back and forth multiply by.
    double gain = 1;

    /// For each point, if there is a Bloch vector.
    std::vector<std::complex<double>> factors;
  };
}
