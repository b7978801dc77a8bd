#include <hime/driver/simulation.h>

#include "scheme/auxiliary_values.h"
#include "simulation/driver/stepped_run.h"

#include <deal.II/base/function.h>

namespace hime
{
  using namespace internal;

  template <int dim>
  Simulation<dim>::Simulation(const Parameters &parameters, const MPI_Comm communicator,
                              const Additions<dim> &additions, const RunOptions &options)
    : state(std::make_unique<SteppedRun<dim>>(*parameters.entries, communicator, *parameters.progress,
                                              *parameters.warnings))
  {
    Additions<dim> with_history = additions;
    with_history.serialize      = [&history = state->history, of_driver = additions.serialize](Archive &archive)
    {
      history->serialize(archive);
      if (of_driver)
        of_driver(archive);
    };

    state->together(
      [&]
      {
        const Surroundings surroundings = {state->processes, Stopwatch(), state->progress, state->warnings};
        Parameters::read_top_level(state->root, dim);
        const Integrator<dim> &integrator =
          state->run.emplace(state->root, surroundings, options, &with_history).get_integrator();
        state->history.emplace(*integrator.setting(), integrator.fields());
        state->run->start();
      });
  }

  template <int dim>
  Simulation<dim>::~Simulation()
  {
    if (is_over() && !state->is_finished && std::uncaught_exceptions() == 0)
      state->warnings
        << "Warning: Simulation::finish() was not called, so the spectra and the last checkpoint are missing."
        << std::endl;
  }

  template <int dim>
  void Simulation<dim>::advance()
  {
    AssertThrow(!state->is_finished, Error("The simulation has been finished, and takes no more steps."));
    AssertThrow(!is_over(),
                Error("The simulation is over at t = ", time(), ". Ask is_over() before a step, or raise End time."));
    state->together(
      [this]
      {
        state->run->write_due_checkpoint();
        state->history->remember(fields());
        state->run->advance();
      });
  }

  template <int dim>
  bool Simulation<dim>::is_over() const
  {
    return state->run->is_over();
  }

  template <int dim>
  Summary Simulation<dim>::finish()
  {
    AssertThrow(!state->is_finished, Error("The simulation has been finished already."));
    AssertThrow(is_over() || fields().n_steps >= coupling().grid().discretization().order,
                Error("The monitors need at least as many steps as the order of the scheme."));
    state->is_finished = true;
    Summary summary;
    state->together([&] { summary = state->run->finish(); });
    return summary;
  }

  template <int dim>
  void Simulation<dim>::write_checkpoint()
  {
    AssertThrow(!state->is_finished, Error("The simulation has been finished; write the checkpoint before that."));
    state->together([this] { state->run->write_checkpoint(); });
  }

  template <int dim>
  void Simulation<dim>::set_auxiliary(const std::string &name, const dealii::Function<dim, double> &function)
  {
    state->together(
      [&]
      {
        AuxiliaryValues<dim>         &auxiliary = state->run->get_integrator().auxiliary();
        const std::vector<Point<dim>> points    = auxiliary.points(name);
        std::vector<double>           values(points.size());
        function.value_list(points, values);
        auxiliary.set(name, values);
      });
  }

  template <int dim>
  const Fields &Simulation<dim>::fields() const
  {
    return state->run->get_integrator().fields();
  }

  template <int dim>
  const Overset::Coupling<dim> &Simulation<dim>::coupling() const
  {
    return state->run->get_integrator().coupling();
  }

  template <int dim>
  const Materials &Simulation<dim>::materials() const
  {
    return state->run->get_problem().materials;
  }

  template <int dim>
  const Units &Simulation<dim>::units() const
  {
    return state->run->get_problem().units;
  }

  template <int dim>
  const std::filesystem::path &Simulation<dim>::output_directory() const
  {
    return state->run->get_problem().output_directory;
  }

  template class Simulation<2>;
  template class Simulation<3>;
}
