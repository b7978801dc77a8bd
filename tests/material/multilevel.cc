#include "overset/probes.h"
#include "support/materials.h"
#include "support/support.h"

#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>

namespace hime::test
{
  namespace
  {
    /// Ez, its rate, each P and its rate, and the populations.
    using State = std::vector<double>;

    /// The equations for a field that is the same everywhere.
    State integrate_uniform(const MultilevelMaterial &material, State state, const double end_time)
    {
      const std::size_t n_poles = material.poles.size(), first_level = 2 + 2 * material.n_polarizations();
      const Atoms      &atoms = material.atoms;
      const auto        rates = [&](const State &u, State &rate, double /*time*/)
      {
        rate.assign(u.size(), 0);
        rate[0] = u[1];
        for (std::size_t m = 0, i = 2; i < first_level; ++m, i += 2)
        {
          Pole pole = m < n_poles ? material.poles[m] : Pole{0, 0, atoms.b0[m - n_poles], atoms.b1[m - n_poles]};
          for (std::size_t l = 0; m >= n_poles && l < material.n_levels(); ++l)
          {
            pole.a0 += atoms.a[m - n_poles][l] * u[first_level + l];
            rate[first_level + l] += atoms.beta[l][m - n_poles] * u[0] * u[i + 1];
          }
          rate[i]     = u[i + 1];
          rate[i + 1] = pole.a0 * u[0] + pole.a1 * u[1] - pole.b0 * u[i] - pole.b1 * u[i + 1];
          rate[1] -= rate[i + 1] / material.permittivity;
        }
        for (std::size_t l = 0; l < material.n_levels(); ++l)
          for (std::size_t k = 0; k < material.n_levels(); ++k)
            rate[first_level + l] += atoms.alpha[l][k] * u[first_level + k];
      };

      constexpr int                               n_steps = 20000;
      boost::numeric::odeint::runge_kutta4<State> stepper;
      for (int i = 0; i < n_steps; ++i)
        stepper.do_step(rates, state, 0., end_time / n_steps);
      return state;
    }

    double uniform_error(const double spacing, const unsigned int order)
    {
      const auto  material = std::make_shared<MultilevelMaterial>(poles_and_atoms());
      const State start    = {1, 0.5, 0.1, -0.3, 0, 0.2, -0.1, 0.4, 0.05, 0, 1, 0, 0};
      const auto  value    = [&](const std::size_t i) {
        return [&, i](const Point<2> &, MaterialId) { return Vector3({0, 0, start[i]}); };
      };

      const auto    coupling = couple<2>({box<2>({0.1, 0.1})}, spacing, order);
      Integrator<2> integrator(
        coupling, {material},
        {{}, {value(0), value(1), {value(2), value(4), value(6), value(8)}, {value(3), value(5), value(7), value(9)}}});
      advance_to(integrator, 1.5);

      internal::Probes<2> probe(coupling);
      probe.add({0, 0}, 0);
      probe.connect();
      const State exact   = integrate_uniform(*material, start, integrator.time());
      double      error   = 0;
      const auto  compare = [&](const GridFunction &function, const unsigned int first, const unsigned int step)
      {
        probe.for_each_value(function, [&](std::size_t, const unsigned int c, const double value)
                             { error += std::abs(value - exact[first + step * c]); });
      };
      EXPECT_EQ(integrator.fields().n_components, 1);
      compare(integrator.fields().E, 0, 1);
      compare(integrator.fields().P, 2, 2);
      compare(integrator.fields().N, 10, 1);
      return error;
    }
  }

  TEST(MultilevelMaterial, FollowsItsOrdinaryDifferentialEquations)
  {
    EXPECT_NEAR(rate(uniform_error(0.01, 2), uniform_error(0.005, 2)), 2, 0.1);
    EXPECT_NEAR(rate(uniform_error(0.01, 4), uniform_error(0.005, 4)), 4, 0.15);
    EXPECT_LT(uniform_error(0.005, 4), 1e-7);
  }

  TEST(MultilevelMaterial, RefusesMatricesOfTheWrongSize)
  {
    Atoms atoms = poles_and_atoms().atoms;
    atoms.beta[1].pop_back();
    EXPECT_CONTAINS(error_of([&] { MultilevelMaterial(1, 1, {}, atoms); }), "beta: row 2 needs 2 values");
  }
}
