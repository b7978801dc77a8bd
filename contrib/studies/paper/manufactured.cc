// Prints the largest errors of E, P and N at t = 1, for a manufactured solution between mlaMat2 and mlaMat3.
// usage: hime_manufactured planar|curved|planar-3d ORDER SPACING

#include <hime/geometry/disk.h>
#include <hime/geometry/slab.h>

#include "scheme/manufactured.h"
#include "support/materials.h"

#include <deal.II/base/mpi.h>

int main(int argc, char **argv)
try
{
  using namespace hime;
  using namespace hime::test;

  const std::vector<std::string> words(argv + 1, argv + argc);
  AssertThrow(words.size() == 3, Error("usage: hime_manufactured planar|curved|planar-3d ORDER SPACING"));
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  const auto print = [&](const auto &scene)
  {
    for (const double error : manufactured_errors(scene, {mla_mat2(), mla_mat3()}, std::stod(words[2]),
                                                  std::stoi(words[1]), 1, WaveEquation::paper))
      std::cout << error << '\n';
  };
  const unsigned int problem = Entry{"", words[0], "hime_manufactured"}.choice({"planar", "curved", "planar-3d"});
  if (problem == 0)
    print(Scene<2>{box<2>({1, 0.5}), {{"right", std::make_shared<Slab<2>>(0, 1), 1}}});
  else if (problem == 1)
    print(Scene<2>{box<2>({1, 1}), {{"disk", std::make_shared<Disk>(Point<2>(), 0.5), 1}}});
  else
    print(Scene<3>{box<3>({1, 0.5, 0.5}), {{"right", std::make_shared<Slab<3>>(0, 1), 1}}});
  return 0;
}
catch (const std::exception &error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
