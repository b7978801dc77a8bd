#pragma once

#include <hime/excitation/excitation.h>
#include <hime/material/material.h>
#include <hime/overset/coupling.h>
#include <hime/scheme/fields.h>

namespace hime
{
  /// Tells a discretization what the materials need. Without that, an interface to a metal or to a much denser medium
  /// can be unstable, and the integrator refuses materials that are not linear.
  Discretization suited_to(const Materials &materials, Discretization discretization);

  /// The same for a scene in which dipoles may lie in materials with poles.
  template <int dim>
  Discretization suited_to(const Materials &materials, Discretization discretization, const Scene<dim> &scene,
                           const Excitation<dim> &excitation);

  /// The HIME scheme: explicit, with one stage and three levels, of the order of the grid's discretization.
  /// All processes make the same calls, and if one throws, all do.
  template <int dim>
  class Integrator
  {
  public:
    /// Sets up the fields at t = 0, and finds a time step that is stable for the grids and the materials.
    /// `step_factor`, at most 1, makes it smaller still.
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

    /// What is doubtful about the initial values.
    const std::vector<std::string> &warnings() const;

  private:
    class Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
