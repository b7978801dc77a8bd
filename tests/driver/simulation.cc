// These tests hold on any number of processes.

#include <hime/geometry/disk.h>

#include "driver/scratch.h"

#include <deal.II/base/function.h>

namespace hime::test
{
  namespace
  {
    using Uniform = dealii::Functions::ConstantFunction<2>;
    using Formula = dealii::ScalarFunctionFromFunctionObject<2>;

    Table run_warm(Scratch &scratch, const std::vector<std::string> &settings, const dealii::Function<2> &temperature,
                   const std::string &monitor = "result")
    {
      Simulation<2> simulation(scratch.parameters(warm_disk, settings), scratch.communicator);
      simulation.set_auxiliary("T", temperature);
      complete(std::move(simulation));
      return scratch.table("output", monitor);
    }

    /// The transmittance of a slab from -0.3 to 0.3 in vacuum, by Runge and Kutta's method for E'' = -ω² ε(x) E.
    double transmittance(const std::function<std::complex<double>(double)> &permittivity, const double omega)
    {
      using State      = dealii::Tensor<1, 2, std::complex<double>>;
      const auto slope = [&](const double x, const State &u) {
        return State({u[1], -omega * omega * permittivity(x) * u[0]});
      };

      constexpr int              n_steps = 2000;
      constexpr double           h       = -0.6 / n_steps;
      const std::complex<double> i_omega(0, omega);
      State                      u({1, i_omega});
      for (int step = 0; step < n_steps; ++step)
      {
        const double x = 0.3 + step * h;
        const State  a = slope(x, u), b = slope(x + h / 2, u + h / 2 * a), c = slope(x + h / 2, u + h / 2 * b);
        u += h / 6 * (a + 2. * b + 2. * c + slope(x + h, u + h * c));
      }
      return 4 / std::norm(u[0] + u[1] / i_omega);
    }
  }

  TEST(Simulation, GivesWhatTheProgramGivesOnAnyCommunicator)
  {
    Scratch all;
    run(all.write("disk.prm", warm_disk), {"Output directory=" + (all.path / "program").string()}, all.progress,
        all.warnings);

    // The first process is a group of its own, and the groups take different numbers of steps.
    const bool is_first = dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
    MPI_Comm   group    = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, is_first ? 0 : 1, 0, &group);
    Table found;
    {
      Scratch          own(group);
      const Parameters parameters =
        own.parameters(warm_disk, {is_first ? "End time=3" : "End time=3.2", "Checkpoints/Interval=1"});
      EXPECT_TRUE(complete(Simulation<2>(parameters, group, {}, {true, false})).is_finished);
      found = own.table("output");
    }
    MPI_Comm_free(&group);
    EXPECT_LT(relative_error(found, all.table("program"), 'E'), 1e-11);
  }

  TEST(Simulation, ResumesWithTheStateOfItsDriver)
  {
    Scratch    scratch;
    const auto drive = [&](const std::string &output, const double stop)
    {
      // The driver warms the disk a little after each step.
      double       temperature = 0;
      Additions<2> additions;
      additions.serialize = [&](Archive &archive) { archive.number("temperature", temperature); };

      Simulation<2> simulation(scratch.parameters(warm_disk, {"Checkpoints/Interval=1.8"}, output), MPI_COMM_WORLD,
                               additions, {true, false});
      while (!simulation.is_over() && simulation.time() < stop)
      {
        simulation.advance();
        simulation.set_auxiliary("T", Uniform(temperature += 0.01));
      }
      return simulation.is_over() ? simulation.finish() : Summary();
    };
    drive("unbroken", 9);
    drive("broken", 2.2);
    EXPECT_NEAR(drive("broken", 9).resumed_at.value_or(0), 1.8, 0.03);
    EXPECT_EQ(scratch.table("broken"), scratch.table("unbroken"));
  }

  TEST(Simulation, TakesBodiesAndSourcesFromItsDriver)
  {
    Scratch scratch;
    complete(Simulation<2>(scratch.parameters(warm_disk, {}, "file"), MPI_COMM_WORLD));

    const std::string bare = warm_disk.substr(0, warm_disk.find("subsection Bodies")) +
                             warm_disk.substr(warm_disk.find("subsection Monitors"));
    const Parameters parameters = scratch.parameters(bare, {}, "code");
    Additions<2>     additions  = {{{"disk", std::make_shared<Disk>(Point<2>(), 0.4), parameters.material_id("metal")}},
                                   {std::make_shared<PlaneWave>(Vector3({0, 1, 0}), [](const double t)
                                                           { return std::exp(-16 * std::pow(t - 1.6, 2)); })}};
    complete(Simulation<2>(parameters, MPI_COMM_WORLD, additions));
    EXPECT_LT(relative_error(scratch.table("code"), scratch.table("file"), 'E'), 1e-11);

    additions.sources.clear();
    Simulation<2>(parameters, MPI_COMM_WORLD, additions).is_over();
    EXPECT_EQ(scratch.warnings.str().find("the fields stay zero") != std::string::npos,
              dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);

    additions.bodies[0].material = 7;
    EXPECT_CONTAINS(error_of([&] { Simulation<2>(parameters, MPI_COMM_WORLD, additions); }), "material_id()");
  }

  TEST(Simulation, NamesMistakesOfItsDriver)
  {
    Scratch scratch;
    EXPECT_CONTAINS(
      error_of([&] { Simulation<2>(scratch.parameters(warm_disk, {"Bodies/disk/Center=0.9, 0"}), MPI_COMM_WORLD); }),
      "scene.prm:19: Bodies/disk: leaves the domain");
    EXPECT_CONTAINS(
      error_of([&] { Simulation<2>(scratch.parameters(warm_disk, {"Materials/metal/Poles/b1=0"}), MPI_COMM_WORLD); }),
      "no pole with a damping");
    EXPECT_FALSE(std::filesystem::exists(scratch.path / "output"));
    {
      Simulation<2> simulation(scratch.parameters(warm_disk, {"End time=0.2"}), MPI_COMM_WORLD);
      EXPECT_CONTAINS(error_of([&] { simulation.set_auxiliary("heat", Uniform(1)); }), "No material reads");
      EXPECT_CONTAINS(
        error_of(
          [&] { simulation.set_auxiliary("T", Formula([](const Point<2> &point) { return std::sqrt(point[0]); })); }),
        "nan at (");
      advance_to(simulation, 1);
      EXPECT_CONTAINS(error_of([&] { simulation.advance(); }), "is over");
    }
    if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    {
      EXPECT_CONTAINS(scratch.warnings.str(), "finish() was not called");
    }
  }

  TEST(AuxiliaryField, ThatIsUniformActsAsAnotherDamping)
  {
    Scratch    scratch;
    const auto difference = [&](const unsigned int order, const unsigned int refinement, const double temperature)
    {
      const std::vector<std::string> settings = {"Sources/pulse/Polarization=0, 0, 1",
                                                 "Discretization/Order=" + std::to_string(order),
                                                 "Discretization/Refinement=" + std::to_string(refinement)};
      std::vector<std::string>       constant = settings;
      constant.insert(constant.end(), {"Materials/metal/Damping field=", "Materials/metal/Damping slope=",
                                       "Materials/metal/Poles/b1=3"});
      complete(Simulation<2>(scratch.parameters(warm_disk, constant, "constant"), MPI_COMM_WORLD));
      return relative_error(run_warm(scratch, settings, Uniform(temperature)), scratch.table("constant"), 'E');
    };

    // The matrices of the interface conditions keep the damping of the start, so the two differ by a truncation error.
    for (const unsigned int order : {2, 4})
      EXPECT_GT(rate(difference(order, 1, 2), difference(order, 2, 2)), order - 0.4);
    EXPECT_GT(difference(4, 1, 0), 100 * difference(4, 1, 2));
  }

  TEST(AuxiliaryField, ThatVariesAcrossASlabKeepsTheOrder)
  {
    const auto   temperature = [](const double x) { return 2 + 1.5 * std::sin(6 * x); };
    const double omega       = 2 * pi;
    const double expected    = transmittance(
      [&](const double x)
      {
        return 1. + std::complex<double>(30, -0.5 * omega) /
                      std::complex<double>(-omega * omega, -omega * (1 + temperature(x)));
      },
      omega);

    std::string text = warm_disk;
    text.replace(text.find("set Radius = 0.4"), 16, "set From = -0.3\nset To = 0.3");
    Scratch             scratch;
    std::vector<double> errors;
    for (const std::string spacing : {"0.025", "0.0125"})
    {
      Simulation<2> simulation(
        scratch.parameters(text, {"Bodies/disk/Shape=slab", "Domain/Lower corner=-1, 0", "Domain/Upper corner=1, 0.2",
                                  "Monitors/result/Points=0, 0", "End time=20",
                                  "Monitors/shares/Type=reflection and transmission", "Monitors/shares/Frequencies=1",
                                  "Discretization/Grid spacing=" + spacing}),
        MPI_COMM_WORLD);
      simulation.set_auxiliary("T", Formula([&](const Point<2> &point) { return temperature(point[0]); }));
      complete(std::move(simulation));
      errors.push_back(std::abs(scratch.table("output", "shares").at(0).at("transmittance") / expected - 1));
    }
    EXPECT_LT(errors[1], 1e-4);
    EXPECT_GT(rate(errors[0], errors[1]), 3.6);
  }

  TEST(AuxiliaryField, ThatVariesAlongEKeepsGaussLaw)
  {
    Scratch    scratch;
    const auto largest_divergence = [&](const std::string &refinement)
    {
      double largest = 0;
      for (const auto &row : run_warm(scratch,
                                      {"Monitors/health/Type=statistics", "Monitors/health/Interval=0.25",
                                       "Discretization/Refinement=" + refinement},
                                      Formula([](const Point<2> &point) { return 2 + 4 * point[1]; }), "health"))
        largest = std::max(largest, row.at("max_div_D"));
      return largest;
    };

    // A derivative of the fields has one order less than they have.
    EXPECT_GT(rate(largest_divergence("2"), largest_divergence("4")), 2.7);
  }
}
