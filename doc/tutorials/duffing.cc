// A material of your own, as a plugin: an anharmonic oscillator, which gives a Kerr effect and a third harmonic.
//
//   P'' + γ P' + ω² P + β |P|² P = a E
//
// Built as a shared library, it is named in the entry Plugins, and chosen with Model = duffing; see duffing.prm.
//
// The scheme owns the space derivatives, and hands the material F in E'' = F - P'' / ε, with F' and F''. The material
// owns time. To keep fourth order with two stored levels, it needs the derivatives of E and P up to the fourth, and it
// gets them by differentiating its equations.

#include <hime/material/material.h>

#include <array>

namespace
{
  using hime::Vector3;

  struct Constants
  {
    double a, damping, stiffness, cubic;
  };

  /// Entry k is the k-th time derivative at the present level.
  using Jet = std::array<Vector3, 5>;

  /// One point, for one step.
  class Update
  {
  public:
    /// It takes the step to second order.
    Update(const Constants &constants, const double permittivity, const hime::TimeStep &step, const hime::Row &row,
           const int point, const hime::Components &drive)
      : k(constants)
      , permittivity(permittivity)
      , lag(step.is_start ? 0 : step.size)
      , n_components(row.n_components)
      , point(point)
    {
      F    = load(drive);
      E[0] = load(row.E);
      P[0] = load(row.P);
      // In the first step the earlier level holds the rates themselves.
      E_slope = step.is_start ? load(row.E_before) : (E[0] - load(row.E_before)) / lag;
      P_slope = step.is_start ? load(row.P_before) : (P[0] - load(row.P_before)) / lag;
      solve();
    }

    /// Second-order values of the third and fourth derivatives are enough to raise the others to fourth order.
    void raise_order(const hime::Drive &drive)
    {
      const double square = P[0] * P[0], square_t = 2 * P[0] * P[1], square_tt = 2 * (P[1] * P[1] + P[0] * P[2]);
      P[3] = k.a * E[1] - k.damping * P[2] - k.stiffness * P[1] - k.cubic * (square * P[1] + square_t * P[0]);
      P[4] = k.a * E[2] - k.damping * P[3] - k.stiffness * P[2] -
             k.cubic * (square * P[2] + 2 * square_t * P[1] + square_tt * P[0]);
      E[3] = load(drive.F_t) - P[3] / permittivity;
      E[4] = load(drive.F_tt) - P[4] / permittivity;
      solve();
    }

    void store(const Vector3 &value, const hime::Components &array) const
    {
      for (unsigned int c = 0; c < n_components; ++c)
        array[c][point] = value[c];
    }

    Jet E = {}, P = {};

  private:
    /// Components that are not stored are zero.
    Vector3 load(const hime::Components &array) const
    {
      Vector3 value;
      for (unsigned int c = 0; c < n_components; ++c)
        value[c] = array[c][point];
      return value;
    }

    /// The first derivative, from Taylor's series for the earlier level.
    Vector3 rate(const Vector3 &slope, const Jet &jet) const
    {
      return slope + lag / 2 * (jet[2] - lag / 3 * (jet[3] - lag / 4 * jet[4]));
    }

    /// The first two derivatives. P' depends on P'', but linearly.
    void solve()
    {
      P[2] = Vector3();
      P[2] = (k.a * E[0] - k.damping * rate(P_slope, P) - (k.stiffness + k.cubic * (P[0] * P[0])) * P[0]) /
             (1 + k.damping * lag / 2);
      E[2] = F - P[2] / permittivity;
      P[1] = rate(P_slope, P);
      E[1] = rate(E_slope, E);
    }

    const Constants   &k;
    const double       permittivity, lag;
    const unsigned int n_components;
    const int          point;
    Vector3            F, E_slope, P_slope;
  };

  Vector3 taylor(const Jet &jet, const double step)
  {
    return jet[0] + step * (jet[1] + step / 2 * (jet[2] + step / 3 * (jet[3] + step / 4 * jet[4])));
  }

  /// What the scheme calls, for rows of points.
  class DuffingResponse : public hime::Response
  {
  public:
    DuffingResponse(const Constants &constants, const double permittivity, const hime::TimeStep &step)
      : constants(constants)
      , permittivity(permittivity)
      , step(step)
    {
    }

    void accelerate(const hime::Row &row, const hime::Components &F) const override
    {
      for (int i = 0; i < row.n_points; ++i)
      {
        const Update update(constants, permittivity, step, row, i, F);
        update.store(update.E[2], F);
      }
    }

    void advance(const hime::Row &row, const hime::Drive &drive) const override
    {
      const double time = step.is_start ? -step.size : step.size;
      for (int i = 0; i < row.n_points; ++i)
      {
        Update update(constants, permittivity, step, row, i, drive.F);
        if (step.order == 4)
          update.raise_order(drive);
        update.store(taylor(update.E, time), row.E_before);
        update.store(taylor(update.P, time), row.P_before);
      }
    }

    /// This is what keeps the order across an interface, whose conditions involve the second and fourth derivatives.
    void differentiate(const hime::Row &row, const hime::Drive &drive, const hime::Components &E_tt,
                       const hime::Components &E_tttt) const override
    {
      for (int i = 0; i < row.n_points; ++i)
      {
        Update update(constants, permittivity, step, row, i, drive.F);
        update.raise_order(drive);
        update.store(update.E[2], E_tt);
        update.store(update.E[4], E_tttt);
      }
    }

  private:
    const Constants      constants;
    const double         permittivity;
    const hime::TimeStep step;
  };

  class Duffing : public hime::Material
  {
  public:
    /// These texts go into --reference.
    static void declare_parameters(hime::Section &section)
    {
      Material::declare_parameters(section);
      section.declare("Strength", "a in P'' + gamma P' + omega^2 P + beta |P|^2 P = a E.");
      section.declare("Resonance", "The angular frequency omega.");
      section.declare("Damping", "0", "gamma.");
      section.declare("Anharmonicity", "beta.");
    }

    /// A value that is missing or is no number throws an error that names its line.
    explicit Duffing(const hime::Section &section)
      : Material(section)
      , constants{section["Strength"].number(), section["Damping"].number(),
                  std::pow(section["Resonance"].positive_number(), 2), section["Anharmonicity"].number()}
    {
    }

    unsigned int n_polarizations() const override { return 1; }

    /// Without this, the scheme would take ∇·P to be zero.
    bool is_linear() const override { return constants.cubic == 0; }

    std::unique_ptr<hime::Response> response(const hime::TimeStep &step) const override
    {
      return std::make_unique<DuffingResponse>(constants, permittivity, step);
    }

  private:
    Constants constants;
  };

  HIME_REGISTER(Duffing, "duffing");
}
