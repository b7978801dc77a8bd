#pragma once

// Manufactured solutions, as a material plugin that adds the right-hand sides. The position and the time ride along as
// extra levels. The forcing of E is an extra, free polarization, which also makes D continuous at interfaces.

#include "material/kernels/multilevel_update.h"
#include "material/multilevel_response.h"
#include "overset/roles.h"
#include "support/support.h"

namespace hime::test
{
  /// A power series in time.
  template <typename Value>
  using Series = std::array<Value, 5>;

  /// The exact fields in one material. E is the same in all of them. It has a divergence, which P cancels, unless the
  /// equation is the paper's.
  template <int dim>
  class ExactSolution
  {
  public:
    ExactSolution(const MultilevelMaterial &material, const WaveEquation equation)
      : material(material)
      , charge(equation == WaveEquation::full ? 0.06 : 0)
    {
    }

    Series<Vector3> E(const Point<3> &x, const double t) const
    {
      Series<Vector3>       sum  = oscillation(charge * wave * std::cos(wave * x - 0.5), 3, t + 0.4);
      const Series<Vector3> part = transverse(x, t);
      for (std::size_t k = 0; k < sum.size(); ++k)
        sum[k] += part[k];
      return sum;
    }

    /// The free polarization is the last.
    Series<Vector3> P(const unsigned int m, const Point<3> &x, const double t) const
    {
      if (m < material.n_polarizations())
        return oscillation(Vector3({0.4 * pattern(x, m), 0.3 * pattern(x, m + 1.), 0.2 * pattern(x, m + 2.)}), 2.5 + m,
                           t + 0.2);

      // D_tt = -∇×∇×E / μ
      Series<Vector3>       rest  = transverse(x, t);
      const Series<Vector3> field = E(x, t);
      for (std::size_t k = 0; k < rest.size(); ++k)
        rest[k] = wave.norm_square() / (frequency * frequency * material.permeability) * rest[k] -
                  material.permittivity * field[k];
      for (unsigned int other = 0; other < m; ++other)
      {
        const Series<Vector3> part = P(other, x, t);
        for (std::size_t k = 0; k < rest.size(); ++k)
          rest[k] -= part[k];
      }
      return rest;
    }

    Series<double> N(const unsigned int level, const Point<3> &x, const double t) const
    {
      Series<double> series = oscillation(0.2 * pattern(x, 0.7 * level), 2 + 0.5 * level, t + 0.3);
      series[0] += 0.3;
      return series;
    }

    const MultilevelMaterial &material;

  private:
    template <typename Value>
    static Series<Value> oscillation(const Value &amplitude, const double omega, const double t)
    {
      Series<Value> series = {{amplitude * std::cos(omega * t), -omega * amplitude * std::sin(omega * t)}};
      for (int k = 2; k < 5; ++k)
        series[k] = -omega * omega / (k * (k - 1)) * series[k - 2];
      return series;
    }

    /// Two plane waves of the same length, each across its direction.
    Series<Vector3> transverse(const Point<3> &x, const double t) const
    {
      const Vector3 mirrored({wave[0], -wave[1], wave[2]});
      return oscillation(cross_product_3d(wave, Vector3({0.05, 0.08, 0.06})) * std::cos(wave * x + 0.3) +
                           cross_product_3d(mirrored, Vector3({0.04, -0.02, -0.07})) * std::sin(mirrored * x),
                         frequency, t + 0.1);
    }

    double pattern(const Point<3> &x, const double phase) const
    {
      return std::cos(wave[0] * x[0] + phase) * std::cos(wave[1] * x[1] + wave[2] * x[2] - phase);
    }

    const Vector3 wave      = Vector3({pi, 2 * pi, dim == 3 ? 2 * pi : 0});
    const double  frequency = 5, charge;
  };

  /// What is left of the equations of P and N when the exact solution is put in.
  template <int dim>
  class Forcing
  {
  public:
    static constexpr bool is_active = true;

    explicit Forcing(const ExactSolution<dim> &exact)
      : exact(exact)
      , P(exact.material.n_polarizations() + 1)
      , N(exact.material.n_levels())
      , driven(N.size())
    {
    }

    void move_to(const Row &row, const int i)
    {
      const Point<3> x(row.N[N.size()][i], row.N[N.size() + 1][i], row.N[N.size() + 2][i]);
      const double   t = row.N[N.size() + 3][i];
      E                = exact.E(x, t);
      for (unsigned int m = 0; m < P.size(); ++m)
        P[m] = exact.P(m, x, t);
      for (unsigned int level = 0; level < N.size(); ++level)
        N[level] = exact.N(level, x, t);

      for (int k = 0; k < 4; ++k)
        for (unsigned int level = 0; level < N.size(); ++level)
        {
          driven[level][k + 1] = on_population(level, k);
          for (unsigned int other = 0; other < N.size(); ++other)
            driven[level][k + 1] += exact.material.atoms.alpha[level][other] * driven[other][k];
        }
    }

    /// The k-th derivative of what the forcing adds to a population from now on. The last level is the time.
    double population(const unsigned int level, const int k) const
    {
      if (level >= N.size())
        return level == N.size() + 3 && k == 1 ? 1 : 0;
      return driven[level][k];
    }

    double on_polarization(const unsigned int m, const unsigned int c, const int k) const
    {
      const auto &[poles, atoms] = std::tie(exact.material.poles, exact.material.atoms);

      double term = (k + 2.) * (k + 1.) * P[m][k + 2][c];
      if (m < poles.size())
        term += (k + 1.) * (poles[m].b1 * P[m][k + 1][c] - poles[m].a1 * E[k + 1][c]) + poles[m].b0 * P[m][k][c] -
                poles[m].a0 * E[k][c];
      else if (const std::size_t transition = m - poles.size(); transition < atoms.a.size())
      {
        term += (k + 1.) * atoms.b1[transition] * P[m][k + 1][c] + atoms.b0[transition] * P[m][k][c];
        for (unsigned int level = 0; level < N.size(); ++level)
          for (int j = 0; j <= k; ++j)
            term -= atoms.a[transition][level] * N[level][j] * E[k - j][c];
      }
      return factorial[k] * term;
    }

    double on_population(const unsigned int level, const int k) const
    {

      const Atoms &atoms = exact.material.atoms;
      double       term  = (k + 1) * N[level][k + 1];
      for (unsigned int other = 0; other < N.size(); ++other)
        term -= atoms.alpha[level][other] * N[other][k];
      for (unsigned int m = 0; m < atoms.a.size(); ++m)
        for (int j = 0; j <= k; ++j)
          term -= atoms.beta[level][m] * (j + 1) * (E[k - j] * P[exact.material.poles.size() + m][j + 1]);
      return factorial[k] * term;
    }

  private:
    static constexpr std::array<double, 4> factorial = {{1, 1, 2, 6}};

    const ExactSolution<dim>    &exact;
    Series<Vector3>              E;
    std::vector<Series<Vector3>> P;
    std::vector<Series<double>>  N, driven;
  };

  template <int dim>
  class ForcedResponse : public Response
  {
  public:
    ForcedResponse(internal::MultilevelCoefficients coefficients, const ExactSolution<dim> &exact)
      : material(std::move(coefficients))
      , unforced(material)
      , exact(exact)
      , scratch(internal::scratch_size(material))
    {
    }

    void accelerate(const Row &row, const Components &F) const override
    {
      is_forced(row) ? update(row).accelerate(F) : unforced.accelerate(row, F);
    }

    void advance(const Row &row, const Drive &drive) const override
    {
      if (!is_forced(row))
        unforced.advance(row, drive);
      else if (material.step.order == 2)
        update(row).template advance<2>(drive);
      else
        update(row).template advance<4>(drive);
    }

    void differentiate(const Row &row, const Drive &drive, const Components &E_tt,
                       const Components &E_tttt) const override
    {
      is_forced(row) ? update(row).differentiate(drive, E_tt, E_tttt)
                     : unforced.differentiate(row, drive, E_tt, E_tttt);
    }

  private:
    /// The set-up linearises the update of a single component, and wants no forcing.
    static bool is_forced(const Row &row) { return row.n_components == 3; }

    internal::MultilevelUpdate<double, 3, Forcing<dim>> update(const Row &row) const
    {
      return {material, scratch.data(), row, Forcing<dim>(exact)};
    }

    const internal::MultilevelCoefficients material;
    const internal::MultilevelResponse     unforced;
    const ExactSolution<dim>              &exact;
    mutable std::vector<double>            scratch;
  };

  template <int dim>
  class ForcedMaterial : public Material
  {
  public:
    ForcedMaterial(const MultilevelMaterial &material, const WaveEquation equation)
      : Material(material.permittivity, material.permeability)
      , unforced(material)
      , exact(unforced, equation)
    {
    }

    unsigned int n_polarizations() const override { return unforced.n_polarizations() + 1; }
    unsigned int n_levels() const override { return unforced.n_levels() + 4; }

    double initial_population(const unsigned int level, const Point<3> &x) const override
    {
      const unsigned int n = unforced.n_levels();
      return level < n ? exact.N(level, x, 0)[0] : (level < n + 3 ? x[level - n] : 0);
    }

    std::unique_ptr<Response> response(const TimeStep &step) const override
    {
      const auto pad = [](Atoms::Matrix &matrix, const std::size_t n_rows, const std::size_t n_columns)
      {
        matrix.resize(n_rows);
        for (auto &row : matrix)
          row.resize(n_columns);
      };

      Atoms             atoms         = unforced.atoms;
      const std::size_t n_transitions = atoms.a.size() + 1;
      pad(atoms.a, n_transitions, n_levels());
      pad(atoms.alpha, n_levels(), n_levels());
      pad(atoms.beta, n_levels(), n_transitions);
      atoms.b0.push_back(0);
      atoms.b1.push_back(0);
      return std::make_unique<ForcedResponse<dim>>(internal::coefficients(permittivity, unforced.poles, atoms, step),
                                                   exact);
    }

    const MultilevelMaterial unforced;
    const ExactSolution<dim> exact;
  };

  /// The largest errors of E, P and N at the discretization points. With a `radius` they are those in the norm of L²,
  /// over the cells of patches within that.
  template <int dim>
  std::array<double, 3> manufactured_errors(const Scene<dim> &scene, const std::vector<MultilevelMaterial> &unforced,
                                            const double spacing, const unsigned int order, const double end_time,
                                            const WaveEquation equation, const double refinement = 1,
                                            const std::optional<double> radius = std::nullopt)
  {
    Materials                               materials;
    std::vector<const ExactSolution<dim> *> exact;
    unsigned int                            most_polarizations = 0;
    for (const MultilevelMaterial &material : unforced)
    {
      const auto forced = std::make_shared<ForcedMaterial<dim>>(material, equation);
      materials.push_back(forced);
      exact.push_back(&forced->exact);
      most_polarizations = std::max(most_polarizations, forced->n_polarizations());
    }

    const auto E = [&](const int k)
    { return [&, k](const Point<dim> &x, const MaterialId id) { return exact[id]->E(in_space(x), 0)[k]; }; };
    const auto P = [&](const unsigned int m, const int k)
    { return [&, m, k](const Point<dim> &x, const MaterialId id) { return exact[id]->P(m, in_space(x), 0)[k]; }; };
    InitialValues<dim> values = {E(0), E(1)};
    for (unsigned int m = 0; m < most_polarizations; ++m)
    {
      values.P.push_back(P(m, 0));
      values.P_rate.push_back(P(m, 1));
    }

    const auto      coupling = couple(scene, materials, {spacing, order, {}, refinement, equation});
    Integrator<dim> integrator(coupling, materials, {{}, values});
    advance_to(integrator, end_time);

    const Fields         &fields  = integrator.fields();
    const auto           &mesh    = coupling.grid().mesh();
    std::array<double, 3> errors  = {};
    const auto            compare = [&](const internal::Tile<dim> &tile, const int i)
    {
      const ExactSolution<dim> &own = *exact[tile.material];
      const Point<3>            x   = in_space(mesh.position(tile, i));
      if (radius && (!tile.patch || x.norm() > *radius))
        return;
      const auto [unit, weight] = radius ? mesh.gauss_point_at(tile, i) : std::pair(Point<dim>(), 0.);
      const double volume       = radius ? weight * determinant(mesh.cell_at(tile, i).tangents(unit)) : 0;
      const auto   note         = [&](double &error, const double difference)
      {
        if (radius)
          error = std::hypot(error, std::sqrt(volume) * difference);
        else
          error = std::abs(difference) <= error ? error : std::abs(difference);
      };
      for (unsigned int c = 0; c < 3; ++c)
      {
        note(errors[0], tile.part_of(fields.E)[c][i] - own.E(x, fields.time())[0][c]);
        for (unsigned int m = 0; m < own.material.n_polarizations(); ++m)
          note(errors[1], tile.part_of(fields.P)[3 * m + c][i] - own.P(m, x, fields.time())[0][c]);
      }
      for (unsigned int level = 0; level < own.material.n_levels(); ++level)
        note(errors[2], tile.part_of(fields.N)[level][i] - own.N(level, x, fields.time())[0]);
    };
    internal::for_each_point_with_patches(mesh, coupling.roles(), compare);
    return errors;
  }
}
