// Each of these builds one component from its subsection, which it declares first. A whole problem uses them all, and
// a driver may use any by itself.

#pragma once

#include <hime/excitation/excitation.h>
#include <hime/geometry/scene.h>

#include "material/fit/optical_fit.h"

namespace hime::internal
{
  /// Checks the top level of a parameter file, loads its plugins, and returns its dimension.
  int read_top_level(Section &root);

  /// Also gives them to all entries of the file.
  Units read_units(Section &root);

  /// Their places are their ids. The first is always "vacuum".
  std::vector<std::string> read_material_names(Section &root);

  /// The perfect conductor is among the choices.
  MaterialId find_material(const Entry &name, std::vector<std::string> material_names);

  template <int dim>
  Scene<dim> read_scene(Section &root);

  /// The material with an id. Only the entries of that material are declared.
  std::shared_ptr<const Material> read_material(Section &root, MaterialId id, const FitContext &context);

  using MaterialOf = std::function<std::shared_ptr<const Material>(MaterialId)>;

  /// Where a plane wave of some direction enters.
  template <int dim>
  Source::Entrance find_entrance(const Scene<dim> &scene, const MaterialOf &material_of, const Vector3 &direction);

  template <int dim>
  std::shared_ptr<const Source> read_source(Section &section, const Scene<dim> &scene, const MaterialOf &material_of);

  /// Gives a scene the Bloch vector that an angle stands for, which takes the material at its lower end.
  template <int dim>
  void read_bloch_angle(Section &root, Scene<dim> &scene, const MaterialOf &material_of);
}
