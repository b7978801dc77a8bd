#pragma once

#include <hime/excitation/excitation.h>
#include <hime/material/material.h>

#include "mesh/mesh.h"
#include "overset/holes.h"

namespace hime::internal
{
  /// The lowest angular frequency among the spectra, the sources and the transitions of atoms. Without any of them it
  /// is infinite.
  template <int dim>
  double find_lowest_frequency(const Mesh<dim> &mesh, const Materials &materials, const Excitation<dim> &excitation);

  /// The holes that hold only bodies whose radius is less than 1/k, for the wavenumber k of that frequency around them.
  /// The net force on these is balanced. A small body for which that cannot be done adds a warning.
  template <int dim>
  std::vector<Hole<dim>> holes_of_small_bodies(const Overset::Coupling<dim> &coupling, const Materials &materials,
                                               double lowest_frequency, std::vector<std::string> &warnings);
}
