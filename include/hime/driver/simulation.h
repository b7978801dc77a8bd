#pragma once

#include <hime/driver/additions.h>
#include <hime/driver/parameters.h>
#include <hime/simulation/simulation.h>

namespace dealii
{
  template <int dim, typename RangeNumberType>
  class Function;
}

namespace hime
{
  namespace internal
  {
    template <int dim>
    class SteppedRun;
  }

  /// A Simulation is a run that a driver steps itself. It has all that a run of the program has: measured materials,
  /// monitors, checkpoints, warnings and the files in the output directory.
  ///
  /// @code
  /// hime::Simulation<2> light(handler, MPI_COMM_WORLD);
  /// while (!light.is_over())
  ///   light.advance();
  /// light.finish();
  /// @endcode
  ///
  /// All processes of the communicator make each call, and if one of them throws, all do. Simulations that run at the
  /// same time need different output directories.
  template <int dim>
  class Simulation
  {
  public:
    /// Sets the run up and opens its files, or resumes it if the options say so. MPI must have been started. Bad input
    /// throws an Error before any file is touched.
    Simulation(const Parameters &parameters, MPI_Comm communicator, const Additions<dim> &additions = {},
               const RunOptions &options = {});

    /// Warns if the run has come to its end and finish() was not called.
    ~Simulation();

    /// Takes one step, and shows it to the monitors. A checkpoint that is due after this step is written at the start
    /// of the next, so it holds whatever the driver does in between.
    void advance();

    /// Returns whether the end time has come, the fields have decayed as the parameters ask, or a signal has asked for
    /// a stop.
    bool is_over() const;

    /// Writes the last checkpoint, the spectra and the summary. A driver may call it before the run is over, and takes
    /// no step afterwards.
    Summary finish();

    /// Writes a checkpoint now.
    void write_checkpoint();

    /// Sets a field that materials read, from component 0 of a function. FieldTransfer does the same from a finite
    /// element solution. Throws if no material reads a field of that name.
    void set_auxiliary(const std::string &name, const dealii::Function<dim, double> &function);

    double time() const { return fields().time(); }

    /// PointValues and NodalView evaluate these fields on these grids.
    const Fields                 &fields() const;
    const Overset::Coupling<dim> &coupling() const;

    const Materials             &materials() const;
    const Units                 &units() const;
    const std::filesystem::path &output_directory() const;

  private:
    template <int>
    friend class FieldTransfer;

    std::unique_ptr<internal::SteppedRun<dim>> state;
  };
}
