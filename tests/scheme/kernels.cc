#include <hime/geometry/disk.h>
#include <hime/geometry/slab.h>

#include "base/simd/instruction_set.h"
#include "support/materials.h"
#include "support/support.h"

// AddressSanitizer has an allocator of its own.
#ifndef __SANITIZE_ADDRESS__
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
#endif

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

  TEST(Kernels, TheUpdatesForCommonSizesAgreeWithTheGeneralOne)
  {
    for (const auto &[n_poles, n_transitions, n_levels] : std::vector<std::array<unsigned int, 3>>{
           {{1, 0, 0}}, {{2, 0, 0}}, {{3, 0, 0}}, {{0, 1, 2}}, {{0, 1, 4}}, {{0, 2, 4}}})
    {
      double     seed   = 0;
      const auto draw   = [&] { return 1 + std::sin(++seed); };
      const auto matrix = [&](const std::size_t n_rows, const std::size_t n_columns)
      {
        Atoms::Matrix result(n_rows, std::vector<double>(n_columns));
        for (std::vector<double> &row : result)
          std::generate(row.begin(), row.end(), draw);
        return result;
      };
      std::vector<Pole> poles(n_poles);
      std::generate(poles.begin(), poles.end(), [&] { return Pole{draw(), draw(), draw(), draw()}; });
      const Atoms atoms    = {matrix(n_transitions, n_levels), matrix(1, n_transitions)[0], matrix(1, n_transitions)[0],
                              matrix(n_levels, n_levels), matrix(n_levels, n_transitions)};
      const auto  response = MultilevelMaterial(2, 1, poles, atoms).response({0.1, 4});

      // The scalar kernels are the general ones.
      for (unsigned int n_components = 1; n_components <= 3; ++n_components)
      {
        const auto step = [&](const InstructionSet set)
        {
          std::vector<double> values(2000);
          seed = 0;
          std::generate(values.begin(), values.end(), draw);
          const auto array = [&](const std::size_t number) { return Components{&values[200 * number], 20}; };
          const Row  row   = {11, n_components, array(0), array(1), array(2), array(3), array(4)};
          use_instruction_set(set);
          response->accelerate(row, array(5));
          response->advance(row, {array(6), array(7), array(8)});
          return values;
        };
        const std::vector<double> general = step(InstructionSet::scalar),
                                  tuned   = step(available_instruction_sets().back());
        for (std::size_t i = 0; i < general.size(); ++i)
          ASSERT_NEAR(tuned[i], general[i], 1e-10) << n_poles << n_transitions << n_levels;
      }
    }
  }

#ifndef __SANITIZE_ADDRESS__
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
#endif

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

  TEST(Kernels, AComponentIsStoredThatStartsOnlyBeyondAPeriodicSideOfTheGrids)
  {
    // The grid of the host runs from the slab through the periodic side, and on to the slab's image.
    const Scene<2> scene = {box<2>({1, 1}), {{"slab", std::make_shared<Slab<2>>(0, 0.6), 1}}};
    Excitation<2>  excitation;
    excitation.initial_values.E = [](const Point<2> &point, MaterialId) {
      return Vector3({0, std::pow(std::max(0., 0.16 - std::pow(point[0] + 0.5, 2)), 6), 0});
    };
    const Integrator<2> integrator(scene, {std::make_shared<Material>(), std::make_shared<Material>(2)}, excitation,
                                   {0.05}, MPI_COMM_WORLD);
    EXPECT_EQ(integrator.fields().E.n_components(0), 2);
  }
}
