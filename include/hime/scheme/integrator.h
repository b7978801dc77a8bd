#pragma once

#include <hime/excitation/excitation.h>
#include <hime/material/material.h>
#include <hime/overset/coupling.h>
#include <hime/scheme/fields.h>

namespace hime
{
  namespace internal
  {
    template <int dim>
    struct Setting;
    template <int dim>
    class AuxiliaryValues;
  }

  /// Tells a discretization what the materials need. Only a driver that builds the CompositeGrid itself has to call it.
  Discretization suited_to(const Materials &materials, Discretization discretization);

  /// Does the same for a scene in which dipoles may lie in materials with poles.
  template <int dim>
  Discretization suited_to(const Materials &materials, Discretization discretization, const Scene<dim> &scene,
                           const Excitation<dim> &excitation);

  /// An Integrator steps the HIME scheme. That is explicit, has one stage and three levels, and is of the order of the
  /// grid's discretization. All processes make the same calls, and if one throws, all do.
  template <int dim>
  class Integrator
  {
  public:
    /// Builds grids that suit the scene and its materials, sets up the fields at t = 0, and finds a stable time step. A
    /// `step_factor` below 1 makes that step smaller.
    Integrator(const Scene<dim> &scene, const Materials &materials, const Excitation<dim> &excitation,
               const Discretization &discretization, MPI_Comm communicator, double step_factor = 1);

    /// Does the same on grids that exist, whose discretization should come from suited_to(). If they do not suit the
    /// materials, it adds a warning or throws.
    Integrator(const Overset::Coupling<dim> &coupling, const Materials &materials, const Excitation<dim> &excitation,
               double step_factor = 1);
    ~Integrator();

    /// Takes one step. It allocates nothing, but for a few set-ups late in a long run. Throws if the fields have blown
    /// up.
    void advance();

    /// Saves all that the next steps depend on, or restores it into an integrator that was made in the same way.
    void serialize(Archive &archive);

    const Fields &fields() const;
    double        time() const { return fields().time(); }

    /// Returns the grids on which the fields lie.
    const Overset::Coupling<dim> &coupling() const;

    /// Returns what is doubtful about the grids, the sources or the initial values. A driver should print it.
    const std::vector<std::string> &warnings() const;

    /// These two serve hime's own modules.
    const std::shared_ptr<const internal::Setting<dim>> &setting() const;
    internal::AuxiliaryValues<dim>                      &auxiliary();

  private:
    class Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
