#pragma once

#include <hime/driver/simulation.h>

#include "support/support.h"

#include <deal.II/base/mpi.h>

#include <fstream>

namespace hime::test
{
  /// A folder that all processes of a communicator share, in which a test writes parameter files and runs them.
  class Scratch
  {
  public:
    explicit Scratch(const MPI_Comm communicator = MPI_COMM_WORLD)
      : communicator(communicator)
      , path(dealii::Utilities::MPI::broadcast(communicator, own.path.string()))
    {
    }

    ~Scratch() { MPI_Barrier(communicator); }

    std::filesystem::path write(const std::string &name, const std::string &text) const
    {
      MPI_Barrier(communicator);
      if (dealii::Utilities::MPI::this_mpi_process(communicator) == 0)
        std::ofstream(path / name) << text;
      MPI_Barrier(communicator);
      return path / name;
    }

    /// Their output goes into the subfolder `output`.
    Parameters parameters(const std::string &text, std::vector<std::string> overrides = {},
                          const std::string &output = "output")
    {
      overrides.push_back("Output directory=" + (path / output).string());
      return Parameters(write("scene.prm", text), overrides, progress, warnings);
    }

    Table table(const std::string &output, const std::string &monitor = "result") const
    {
      MPI_Barrier(communicator);
      return read_table(path / output / (monitor + ".csv"));
    }

    const MPI_Comm              communicator;
    const Folder                own;
    const std::filesystem::path path;
    std::ostringstream          progress, warnings;
  };

  template <int dim>
  void advance_to(Simulation<dim> &simulation, const double time)
  {
    while (simulation.time() < time && !simulation.is_over())
      simulation.advance();
  }

  template <int dim>
  Summary complete(Simulation<dim> &&simulation)
  {
    advance_to(simulation, std::numeric_limits<double>::infinity());
    return simulation.finish();
  }

  /// A pulse meets a metal disk, whose damping is 1 + T, and two points watch it.
  inline const std::string warm_disk = R"(
    set End time = 3
    subsection Domain
      set Lower corner = -1, -0.8
      set Upper corner = 1, 0.8
    end
    subsection Materials
      subsection metal
        set Damping field = T
        set Damping slope = 1
        subsection Poles
          set a0 = 30
          set a1 = 0.5
          set b1 = 1
        end
      end
    end
    subsection Bodies
      subsection disk
        set Shape = disk
        set Radius = 0.4
        set Material = metal
      end
    end
    subsection Sources
      subsection pulse
        set Type = plane wave
        set Polarization = 0, 1, 0
        set Waveform = exp(-16*(t-1.6)^2)
      end
    end
    subsection Monitors
      subsection result
        set Type = points
        set Points = 0.1, 0.2; 0.6, -0.3
        set Interval = 0.25
      end
    end
    subsection Discretization
      set Grid spacing = 0.04
    end)";
}
