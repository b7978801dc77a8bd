#include <hime/geometry/disk.h>
#include <hime/geometry/slab.h>

#include "scheme/manufactured.h"
#include "support/materials.h"

namespace hime::test
{
  namespace
  {
    /// The rates of E, P and N between `spacing` and half of it.
    template <int dim>
    void expect_convergence(const Scene<dim> &scene, const std::vector<MultilevelMaterial> &materials,
                            const unsigned int order, const double spacing, const double end_time,
                            const double largest_error)
    {
      const auto coarse = manufactured_errors(scene, materials, spacing, order, end_time);
      const auto fine   = manufactured_errors(scene, materials, spacing / 2, order, end_time);
      for (const unsigned int i : {0, 1, 2})
      {
        std::cout << "EPN"[i] << ": " << coarse[i] << ", " << fine[i] << ", rate " << rate(coarse[i], fine[i]) << '\n';
        EXPECT_LT(fine[i], largest_error) << "EPN"[i];
        EXPECT_GT(rate(coarse[i], fine[i]), order - 0.25) << "EPN"[i];
      }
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

  TEST_P(Manufactured, PolesAndAtomsInACoating)
  {
    const Scene<2> scene = {box<2>({1, 1}),
                            {{"disk", std::make_shared<Disk>(Point<2>(0.03, -0.04), 0.42), 0, {{0.15, 1}}}}};
    expect_convergence(scene, {mla_mat3(), poles_and_atoms()}, GetParam(), 0.025, 0.4, GetParam() == 2 ? 5e-3 : 1e-5);
  }

  INSTANTIATE_TEST_SUITE_P(Order, Manufactured, testing::Values(2, 4), testing::PrintToStringParamName());
}
