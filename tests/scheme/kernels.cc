#include <hime/geometry/disk.h>

#include "base/instruction_set.h"
#include "support/materials.h"
#include "support/support.h"

namespace
{
  std::size_t n_allocations = 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier,readability-*)
extern "C" void *__libc_malloc(std::size_t size);
extern "C" void *__libc_memalign(std::size_t alignment, std::size_t size);

extern "C" void *malloc(std::size_t size)
{
  ++n_allocations;
  return __libc_malloc(size);
}

extern "C" int posix_memalign(void **memory, std::size_t alignment, std::size_t size)
{
  ++n_allocations;
  *memory = __libc_memalign(alignment, size);
  return *memory != nullptr ? 0 : ENOMEM;
}
// NOLINTEND(bugprone-reserved-identifier,readability-*)

namespace hime::test
{
  TEST(Kernels, AllInstructionSetsAgree)
  {
    for (const std::string order : {"2", "4"})
    {
      const std::vector<std::string> settings = {"Discretization/Order=" + order, "End time=3",
                                                 "Sources/pulse/Polarization=0, 0.6, 0.8"};
      use_instruction_set(InstructionSet::scalar);
      const Table scalar = CaseRun("active-disk", settings).table();
      for (const InstructionSet set : available_instruction_sets())
      {
        use_instruction_set(set);
        const Table result = CaseRun("active-disk", settings).table();
        EXPECT_LT(relative_error(result, scalar, 'E'), 1e-11) << name_of(set);
        EXPECT_LT(relative_error(result, scalar, 'N'), 1e-11) << name_of(set);
      }
    }
  }

  TEST(Kernels, AStepAllocatesNothing)
  {
    const Scene<2> scene = {box<2>({1, 1}, Boundary::open), {{"disk", std::make_shared<Disk>(Point<2>(), 0.5), 1}}};
    const auto     pulse = std::make_shared<PlaneWave>(Vector3({0, 1, 1}),
                                                   [](const double t) { return std::exp(-30 * std::pow(t - 1.5, 2)); });

    const Materials materials = {std::make_shared<Material>(), std::make_shared<MultilevelMaterial>(poles_and_atoms())};

    const std::size_t at_start = n_allocations;
    Integrator<2>     integrator(couple(scene, materials, {0.04}), materials, {{pulse}});
    const std::size_t after_set_up = n_allocations;
    advance_to(integrator, 1);
    EXPECT_EQ(n_allocations, after_set_up);
    EXPECT_GT(after_set_up, at_start);
  }

  TEST(Kernels, ComponentsThatStayZeroAreNotStored)
  {
    const auto stored = [](const Vector3 &polarization)
    {
      const Integrator<2> integrator(couple<2>({box<2>({1, 1}, Boundary::open)}, 0.1), {std::make_shared<Material>()},
                                     {{std::make_shared<PlaneWave>(polarization, [](double) { return 1.; })}});
      return integrator.fields().E.n_components(0);
    };
    EXPECT_EQ(stored(Vector3({0, 0, 1})), 1);
    EXPECT_EQ(stored(Vector3({0, 1, 0})), 2);
    EXPECT_EQ(stored(Vector3({0, 1, 1})), 3);
  }
}
