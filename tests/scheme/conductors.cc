#include <hime/geometry/disk.h>
#include <hime/geometry/ellipsoid.h>
#include <hime/geometry/slab.h>

#include "overset/roles.h"
#include "support/support.h"

namespace hime::test
{
  namespace
  {
    template <int dim>
    using Mode = std::function<Vector3(const Point<dim> &)>;

    struct ModeErrors
    {
      double frequency, field;
    };

    /// Lets a standing wave of angular frequency `omega` swing until it passes through zero, where what is left of it
    /// shows the error of its phase.
    template <int dim>
    ModeErrors mode_errors(const Scene<dim> &scene, const Materials &materials, const Mode<dim> &mode,
                           const double omega, const double spacing, const unsigned int order, const int half_periods)
    {
      const Overset::Coupling<dim> coupling(
        CompositeGrid<dim>(scene, suited_to(materials, {spacing, order}), MPI_COMM_WORLD));
      Integrator<dim> integrator(coupling, materials,
                                 {{}, {[&](const Point<dim> &point, MaterialId) { return mode(point); }}});
      EXPECT_TRUE(integrator.warnings().empty());
      advance_to(integrator, (half_periods + 0.5) * pi / omega);

      const Fields &fields  = integrator.fields();
      const auto   &mesh    = coupling.grid().mesh();
      const double  phase   = omega * fields.time();
      double        overlap = 0, norm = 0, worst = 0, size = 0;
      internal::for_each_point(mesh, coupling.roles(),
                               [&](const internal::Tile<dim> &tile, const int i)
                               {
                                 const Vector3 exact = mode(mesh.position(tile, i));
                                 for (unsigned int c = 0; c < fields.n_components; ++c)
                                 {
                                   const double error =
                                     tile.part_of(fields.E)[c][i] - std::cos(phase) * exact[fields.first_axis + c];
                                   overlap += error * exact[fields.first_axis + c];
                                   worst = std::max(worst, std::abs(error));
                                 }
                                 norm += exact.norm_square();
                                 size = std::max(size, exact.norm());
                               });
      return {std::abs(overlap / norm / (phase * std::sin(phase))), worst / size};
    }

    template <int dim>
    void expect_resonance(const Scene<dim> &scene, const Mode<dim> &mode, const double omega, const double spacing,
                          const unsigned int order, const double largest_error,
                          const Materials &materials = {std::make_shared<Material>()})
    {
      const double refinement   = dim == 2 ? 2 : 1.5;
      const int    half_periods = dim == 2 ? 6 : 2;
      const auto   coarse       = mode_errors(scene, materials, mode, omega, spacing, order, half_periods);
      const auto   fine         = mode_errors(scene, materials, mode, omega, spacing / refinement, order, half_periods);
      for (const auto &[name, member] : {std::pair("frequency", &ModeErrors::frequency), {"field", &ModeErrors::field}})
      {
        const double found = rate(coarse.*member, fine.*member) / std::log2(refinement);
        std::cout << "omega " << omega << ", " << name << ": " << coarse.*member << ", " << fine.*member << ", rate "
                  << found << '\n';
        EXPECT_GT(found, order - 0.3) << name;
      }
      EXPECT_LT(fine.frequency, largest_error);
    }

    template <int dim>
    Scene<dim> cavity(const std::shared_ptr<const Shape<dim>> &shape)
    {
      Point<dim> half;
      std::fill_n(&half[0], dim, 1.1);
      Scene<dim> scene      = {box<dim>(half, Boundary::open), {{"cavity", shape, 0}}};
      scene.domain.material = perfect_conductor;
      return scene;
    }

    /// With E in the plane, where Hz = Z(kr) cos(mφ) for a Bessel function Z.
    template <typename Function>
    Mode<2> in_plane_mode(const Function &Z, const int m, const double k)
    {
      return [=](const Point<2> &point)
      {
        const double r = std::max(1e-9, point.norm()), angle = std::atan2(point[1], point[0]);
        const double radial = m * Z(m, k * r) / (k * r) * std::sin(m * angle),
                     around = (Z(m - 1, k * r) - Z(m + 1, k * r)) / 2 * std::cos(m * angle);
        return Vector3({radial * std::cos(angle) - around * std::sin(angle),
                        radial * std::sin(angle) + around * std::cos(angle), 0});
      };
    }

    double bessel(const int m, const double x)
    {
      return std::cyl_bessel_j(m, x);
    }

    class Conductors : public testing::TestWithParam<unsigned int>
    {
    };
  }

  TEST_P(Conductors, CircularCavity)
  {
    // The first zeros of J2 and of its derivative, and the second of the derivative of J1.
    const Scene<2> scene = cavity<2>(std::make_shared<Disk>(Point<2>(), 1));
    const double   limit = GetParam() == 2 ? 1e-3 : 1e-6, k = 5.135622301840683;
    expect_resonance<2>(
      scene,
      [&](const Point<2> &x) {
        return Vector3({0, 0, bessel(2, k * x.norm()) * std::cos(2 * std::atan2(x[1], x[0]))});
      },
      k, 0.025, GetParam(), limit);
    for (const auto &[m, zero] : {std::pair(2, 3.054236928227140), {1, 5.331442773525033}})
      expect_resonance(scene, in_plane_mode(bessel, m, zero), zero, 0.025, GetParam(), limit);
  }

  TEST_P(Conductors, CoaxialCavity)
  {
    const auto   slope = [](const auto &Z, const double x) { return Z(0, x) - Z(2, x); };
    const auto   Y     = [](const int m, const double x) { return std::cyl_neumann(m, x); };
    const double inner = 0.4;

    // The second k at which a mix of J1 and Y1 is flat at both radii.
    const auto mismatch = [&](const double k)
    { return slope(bessel, k) * slope(Y, k * inner) - slope(Y, k) * slope(bessel, k * inner); };
    double k = 5.6;
    for (int iteration = 0; iteration < 20; ++iteration)
      k -= 1e-6 * mismatch(k) / (mismatch(k + 1e-6) - mismatch(k));

    Scene<2> scene = cavity<2>(std::make_shared<Disk>(Point<2>(), 1));
    scene.bodies[0].holes.push_back(std::make_shared<Disk>(Point<2>(), inner));
    const auto Z = [&](const int m, const double x) { return bessel(m, x) - slope(bessel, k) / slope(Y, k) * Y(m, x); };
    expect_resonance(scene, in_plane_mode(Z, 1, k), k, 0.0125, GetParam(), GetParam() == 2 ? 1e-3 : 1e-6);
  }

  TEST_P(Conductors, SphericalCavity)
  {
    const Scene<3> scene = cavity<3>(std::make_shared<Sphere>(Point<3>(), 1));
    const Vector3  axis({0.48, 0.6, 0.64});
    const double   limit = GetParam() == 2 ? 3e-3 : 2e-5;

    // The first zeros of j1(k) and of the derivative of k j1(k).
    const double magnetic = 4.493409457909064, electric = 2.743707269992269;
    const auto   j    = [](const unsigned int n, const double x) { return std::sph_bessel(n, std::max(1e-9, x)); };
    const auto   unit = [](const Point<3> &x) { return x / std::max(1e-9, x.norm()); };
    expect_resonance<3>(
      scene, [&](const Point<3> &x) { return j(1, magnetic * x.norm()) * cross_product_3d(axis, unit(x)); }, magnetic,
      0.06, GetParam(), limit);
    expect_resonance<3>(
      scene,
      [&](const Point<3> &x) {
        return 2 * j(0, electric * x.norm()) * axis +
               j(2, electric * x.norm()) * (3 * (axis * unit(x)) * unit(x) - axis);
      },
      electric, 0.06, GetParam(), limit);
  }

  TEST(Conductors3D, AFieldAroundAChargedSphereInACavityStaysStatic)
  {
    Scene<3> scene = cavity<3>(std::make_shared<Sphere>(Point<3>(), 1));
    scene.bodies.emplace_back("core", std::make_shared<Sphere>(Point<3>(), 0.55), perfect_conductor);
    const auto error = [&](const double refinement)
    {
      const Overset::Coupling<3> coupling(CompositeGrid<3>(scene, {0.1, 4, {}, refinement}, MPI_COMM_WORLD));
      const auto    coulomb = [](const Point<3> &x, MaterialId) -> Vector3 { return 0.3 * x / std::pow(x.norm(), 3); };
      Integrator<3> integrator(coupling, {std::make_shared<Material>()}, {{}, {coulomb}});
      advance_to(integrator, 0.5);

      double worst = 0;
      internal::for_each_point(coupling.grid().mesh(), coupling.roles(),
                               [&](const internal::Tile<3> &tile, const int i)
                               {
                                 worst =
                                   std::max(worst, std::abs(tile.part_of(integrator.fields().E)[0][i] -
                                                            coulomb(coupling.grid().mesh().position(tile, i), 0)[0]));
                               });
      return worst;
    };
    const double coarse = error(1), fine = error(1.5);
    std::cout << coarse << ", " << fine << '\n';
    EXPECT_LT(fine, 1e-4);
    EXPECT_GT(rate(coarse, fine) / std::log2(1.5), 3.5);
  }

  TEST_P(Conductors, BoxesWithAnyMixOfSides)
  {
    const double limit = GetParam() == 2 ? 1e-2 : 1e-4;
    for (unsigned int periodic_axes = 0; periodic_axes < 7; ++periodic_axes)
    {
      Scene<3> scene = {{{0, 0, 0}, {2, 1, 1}}};
      for (unsigned int d = 0; d < 3; ++d)
        scene.domain.boundaries[d].fill(((periodic_axes >> d) & 1) != 0 ? Boundary::periodic : Boundary::conductor);
      const auto mode = [](const Point<3> &x)
      {
        const Vector3 c({std::cos(pi * x[0]), std::cos(2 * pi * x[1]), std::cos(2 * pi * x[2])}),
          s({std::sin(pi * x[0]), std::sin(2 * pi * x[1]), std::sin(2 * pi * x[2])});
        return Vector3({2 * c[0] * s[1] * s[2], s[0] * c[1] * s[2], -2 * s[0] * s[1] * c[2]});
      };
      expect_resonance<3>(scene, mode, 3 * pi, 1. / 16, GetParam(), 2 * limit);
    }
  }

  TEST_P(Conductors, AnInterfaceMeetsConductingSidesAndAConductingSlab)
  {
    // The glass lies at x > 0, and each side of it holds an odd number of quarter waves.
    const double ky = 2 * pi, left = 3 * pi, omega = std::hypot(ky, left),
                 right      = std::sqrt(4 * omega * omega - ky * ky);
    Scene<2> scene          = {{{-0.5, 0}, {1, 0.5}},
                               {{"glass", std::make_shared<Slab<2>>(0, 2.5 * pi / right), 1},
                                {"wall", std::make_shared<Slab<2>>(2.5 * pi / right, 1), perfect_conductor}}};
    scene.domain.boundaries = {{{{Boundary::conductor, Boundary::open}}, {{Boundary::conductor, Boundary::conductor}}}};

    const auto mode = [&](const Point<2> &x) {
      return Vector3({0, 0, std::cos((x[0] < 0 ? left : right) * x[0]) * std::sin(ky * x[1])});
    };
    expect_resonance<2>(scene, mode, omega, 0.0125, GetParam(), GetParam() == 2 ? 1e-3 : 1e-5,
                        {std::make_shared<Material>(), std::make_shared<Material>(4)});
  }

  INSTANTIATE_TEST_SUITE_P(Order, Conductors, testing::Values(2, 4), testing::PrintToStringParamName());

  TEST(ConductingEnd, SendsAPulseBack)
  {
    const auto error = [](const std::string &spacing)
    {
      const auto waveform = [](const double t)
      { return std::exp(-12 * std::pow(t - 2.75, 2)) * std::cos(2 * pi * (t - 2.75)); };
      double worst = 0;
      for (const auto &row :
           CaseRun("dielectric-disk", {"Domain/Boundary x=open, conductor", "Bodies/body 1/Material=vacuum",
                                       "Monitors/result/Points=0.9, 0.2", "Sources/pulse/Polarization=0, 1, 0",
                                       "Discretization/Grid spacing=" + spacing})
             .table())
        worst = std::max(worst, std::abs(row.at("Ey") - waveform(row.at("t") - 0.9) + waveform(row.at("t") - 1.6)));
      return worst;
    };
    const double fine = error("0.0125");
    EXPECT_LT(fine, 1e-4);
    EXPECT_GT(rate(error("0.025"), fine), 3.7);
  }
}
