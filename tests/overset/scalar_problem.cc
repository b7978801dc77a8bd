// The overset module on its own, from public headers alone: σu - Δu = f around disks, with u given on their surfaces.

#include <hime/geometry/disk.h>
#include <hime/overset/grid_points.h>

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_bicgstab.h>

#include <gtest/gtest.h>

namespace hime::test
{
  namespace
  {
    constexpr double sigma = 200, wavenumber = dealii::numbers::PI, eigenvalue = 5 * wavenumber * wavenumber;

    double exact(const Point<2> &point)
    {
      return std::sin(wavenumber * point[0] + 0.4) * std::cos(2 * wavenumber * point[1]);
    }

    /// In 2D the lines of all grids cross at right angles, so there is no mixed derivative.
    double laplacian_at(const Overset::GridPoint<2> &point, const double *u, const unsigned int order)
    {
      double sum = 0;
      for (unsigned int k = 0; k < 2; ++k)
      {
        const auto odd  = [&](const std::ptrdiff_t n) { return u[n * point.strides[k]] - u[-n * point.strides[k]]; };
        const auto even = [&](const std::ptrdiff_t n)
        { return u[n * point.strides[k]] + u[-n * point.strides[k]] - 2 * u[0]; };
        sum += order == 2 ? point.a[k][k] * even(1) + point.b[k] * odd(1) / 2
                          : (point.a[k][k] * (16 * even(1) - even(2)) + point.b[k] * (8 * odd(1) - odd(2))) / 12;
      }
      return sum;
    }

    /// In the material outside the disks.
    class ScalarProblem
    {
    public:
      using Vector = GridFunction::Vector;

      ScalarProblem(const Scene<2> &scene, const double spacing, const unsigned int order)
        : coupling(CompositeGrid<2>(scene, {spacing, order}, MPI_COMM_SELF))
        , u(coupling.grid(), {1, 0})
      {
        for (const Overset::GridPoint<2> &point : Overset::discretization_points(coupling))
          if (point.material == 0)
            (point.is_on_face ? given : unknowns).push_back(point);
        for (const Overset::GridPoint<2> &point : Overset::ghost_points(coupling))
          if (point.material == 0)
            given.push_back(point);
      }

      double solve_and_compare()
      {
        Vector solution(u.vector()), right_hand_side(u.vector());
        apply(right_hand_side, solution, 1);
        for (const Overset::GridPoint<2> &point : unknowns)
          right_hand_side[point.place] = (sigma + eigenvalue) * exact(point.position) - right_hand_side[point.place];

        dealii::SolverControl control(5000, 1e-7);
        dealii::SolverBicgstab<Vector>(control).solve(*this, solution, right_hand_side, dealii::PreconditionIdentity());

        double error = 0;
        for (const Overset::GridPoint<2> &point : unknowns)
          error = std::max(error, std::abs(solution[point.place] - exact(point.position)));
        return error;
      }

      void vmult(Vector &result, const Vector &source) const { apply(result, source, 0); }

    private:
      void apply(Vector &result, const Vector &source, const double boundary_factor) const
      {
        double *const values = u.in(0)[0];
        std::copy(source.begin(), source.end(), values);
        for (const Overset::GridPoint<2> &point : given)
          values[point.place] = boundary_factor == 0 ? 0 : boundary_factor * exact(point.position);
        coupling.synchronize(u);

        result = 0;
        for (const Overset::GridPoint<2> &point : unknowns)
          result[point.place] = sigma * values[point.place] -
                                laplacian_at(point, values + point.place, coupling.grid().discretization().order);
      }

      const Overset::Coupling<2>         coupling;
      mutable GridFunction               u;
      std::vector<Overset::GridPoint<2>> given, unknowns;
    };
  }

  TEST(Overset, SolvesAScalarProblem)
  {
    const Scene<2> scene = {{{-1, -1}, {1, 1}},
                            {{"large", std::make_shared<Disk>(Point<2>(-0.35, -0.3), 0.45), 1},
                             {"small", std::make_shared<Disk>(Point<2>(0.35, 0.4), 0.33), 1}}};
    for (const unsigned int order : {2, 4})
    {
      const double coarse = ScalarProblem(scene, 0.02, order).solve_and_compare();
      const double fine   = ScalarProblem(scene, 0.01, order).solve_and_compare();
      EXPECT_GT(std::log2(coarse / fine), order - 0.25);
      EXPECT_LT(fine, order == 2 ? 1e-4 : 1e-6);
    }
  }
}
