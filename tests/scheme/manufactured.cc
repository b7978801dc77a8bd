#include <hime/geometry/disk.h>
#include <hime/geometry/ellipsoid.h>
#include <hime/geometry/revolution.h>
#include <hime/geometry/slab.h>

#include "scheme/manufactured.h"
#include "support/materials.h"

namespace hime::test
{
  namespace
  {
    void expect_rates(const std::array<double, 3> &coarse, const std::array<double, 3> &fine, const double refinement,
                      const unsigned int order, const double largest_error)
    {
      for (const unsigned int i : {0, 1, 2})
      {
        const double found = rate(coarse[i], fine[i]) / std::log2(refinement);
        std::cout << "EPN"[i] << ": " << coarse[i] << ", " << fine[i] << ", rate " << found << '\n';
        EXPECT_LT(fine[i], largest_error) << "EPN"[i];
        EXPECT_GT(found, order - 0.25) << "EPN"[i];
      }
    }

    /// The rates of E, P and N between `spacing` and a finer one.
    template <int dim>
    void expect_convergence(const Scene<dim> &scene, const std::vector<MultilevelMaterial> &materials,
                            const unsigned int order, const double spacing, const double end_time,
                            const double largest_error, const WaveEquation equation = WaveEquation::full)
    {
      const double refinement = dim == 2 ? 2 : 1.5;
      const auto   coarse     = manufactured_errors(scene, materials, spacing, order, end_time, equation);
      const auto   fine       = manufactured_errors(scene, materials, spacing / refinement, order, end_time, equation);
      expect_rates(coarse, fine, refinement, order, largest_error);
    }

    class Manufactured : public testing::TestWithParam<unsigned int>
    {
    };
  }

  TEST_P(Manufactured, PlanarInterface)
  {
    const Scene<2> scene = {box<2>({1, 0.5}), {{"right", std::make_shared<Slab<2>>(0, 1), 1}}};
    expect_convergence(scene, {mla_mat2(), mla_mat3()}, GetParam(), 0.025, 1, GetParam() == 2 ? 5e-3 : 1e-5);
  }

  TEST_P(Manufactured, CurvedInterface)
  {
    const Scene<2> scene = {box<2>({1, 1}), {{"disk", std::make_shared<Disk>(Point<2>(), 0.5), 1}}};
    expect_convergence(scene, {mla_mat2(), mla_mat3()}, GetParam(), 0.025, 1, GetParam() == 2 ? 5e-3 : 1e-5);
  }

  TEST_P(Manufactured, CurvedInterfaceWithThePapersEquation)
  {
    const Scene<2> scene = {box<2>({1, 1}), {{"disk", std::make_shared<Disk>(Point<2>(), 0.5), 1}}};
    expect_convergence(scene, {mla_mat2(), mla_mat3()}, GetParam(), 0.025, 0.5, GetParam() == 2 ? 5e-3 : 1e-5,
                       WaveEquation::paper);
  }

  TEST_P(Manufactured, PolesAndAtomsInACoating)
  {
    const Scene<2> scene = {box<2>({1, 1}),
                            {{"disk", std::make_shared<Disk>(Point<2>(0.03, -0.04), 0.42), 0, {{0.15, 1}}}}};
    expect_convergence(scene, {mla_mat3(), poles_and_atoms()}, GetParam(), 0.025, 0.4, GetParam() == 2 ? 5e-3 : 1e-5);
  }

  TEST_P(Manufactured, PlanarInterfaceIn3D)
  {
    const Scene<3> scene = {box<3>({1, 0.5, 0.5}), {{"right", std::make_shared<Slab<3>>(0, 1), 1}}};
    expect_convergence(scene, {mla_mat2(), mla_mat3()}, GetParam(), 1. / 24, 0.3, GetParam() == 2 ? 2e-2 : 1e-4);
  }

  TEST_P(Manufactured, TurnedEllipsoid)
  {
    const auto ellipsoid =
      std::make_shared<Ellipsoid>(Point<3>(0.02, -0.01, 0), Point<3>(0.72, 0.66, 0.64), Point<3>(20, 45, 70));
    const Scene<3> scene = {box<3>({1, 1, 1}), {{"ellipsoid", ellipsoid, 1}}};
    expect_convergence(scene, {mla_mat2(), mla_mat3()}, GetParam(), 0.04, 0.12, GetParam() == 2 ? 2e-2 : 1e-4);
  }

  TEST(ManufacturedPatch, AtomsInACylinderWithSharpEdges)
  {
    const auto     cylinder = std::make_shared<Cylinder>(Point<3>(0.02, -0.01, 0), 0.1, 0.16, Point<3>(0, 1, 0));
    const Scene<3> scene    = {box<3>({1, 1, 1}), {{"cylinder", cylinder, 1}}};

    // Initial values at the side of a patch start with an error of third order, which has not come so far by then.
    const auto errors = [&](const double refinement) {
      return manufactured_errors(scene, {mla_mat2(), mla_mat3()}, 0.04, 4, 0.05, WaveEquation::full, refinement, 0.2);
    };
    expect_rates(errors(1), errors(1.4), 1.4, 4, 1e-5);
  }

  INSTANTIATE_TEST_SUITE_P(Order, Manufactured, testing::Values(2, 4), testing::PrintToStringParamName());
}
