#pragma once

#include <hime/scheme/integrator.h>
#include <hime/simulation/simulation.h>

#include <gtest/gtest.h>

#include <map>

#define EXPECT_CONTAINS(text, part) EXPECT_PRED_FORMAT2(testing::IsSubstring, part, text)

namespace hime::test
{
  constexpr double pi = dealii::numbers::PI;

  /// A folder that is removed with this object.
  class Folder
  {
  public:
    Folder();
    Folder(const Folder &)            = delete;
    Folder &operator=(const Folder &) = delete;
    ~Folder();

    std::filesystem::path path;
  };

  /// The rows of a CSV file, by column name. Empty cells are left out.
  using Table = std::vector<std::map<std::string, double>>;

  Table read_table(const std::filesystem::path &file);

  std::filesystem::path case_file(const std::string &name);

  /// A run of one of the files in tests/cases, with its output in a folder of its own.
  class CaseRun
  {
  public:
    CaseRun(const std::string &name, std::vector<std::string> overrides);

    Table table(const std::string &monitor = "result") const { return read_table(folder.path / (monitor + ".csv")); }

    Folder      folder;
    Summary     summary;
    std::string warnings;
  };

  /// The largest difference in the columns that start with `letter`, over the largest reference value in them.
  double relative_error(const Table &result, const Table &reference, char letter);

  /// Of errors at two spacings, the second half the first.
  inline double rate(const double coarse, const double fine)
  {
    return std::log2(coarse / fine);
  }

  /// The message of the hime::Error that `function` throws.
  template <typename Function>
  std::string error_of(const Function &function)
  {
    try
    {
      function();
    }
    catch (const Error &error)
    {
      return error.what();
    }
    return "no error";
  }

  /// A box from -`half` to `half` of material 0, periodic but for what is said of x.
  template <int dim>
  Domain<dim> box(const Point<dim> &half, const Boundary in_x = Boundary::periodic)
  {
    Domain<dim> domain = {-half, half};
    domain.boundaries[0].fill(in_x);
    return domain;
  }

  template <int dim>
  Overset::Coupling<dim> couple(const Scene<dim> &scene, const double spacing, const unsigned int order = 4)
  {
    return Overset::Coupling<dim>(CompositeGrid<dim>(scene, {spacing, order}, MPI_COMM_WORLD));
  }

  template <int dim>
  Overset::Coupling<dim> couple(const Scene<dim> &scene, const Materials &materials,
                                const Discretization &discretization)
  {
    return Overset::Coupling<dim>(CompositeGrid<dim>(scene, suited_to(materials, discretization), MPI_COMM_WORLD));
  }

  template <int dim>
  void advance_to(Integrator<dim> &integrator, const double time)
  {
    while (integrator.time() < time)
      integrator.advance();
  }
}
