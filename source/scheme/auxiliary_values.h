#pragma once

#include "scheme/setting.h"

namespace hime::internal
{
  /// The fields that materials read and a driver sets, such as a temperature. A material has one component for each of
  /// its Material::auxiliary_fields(), and they start at zero.
  template <int dim>
  class AuxiliaryValues
  {
  public:
    explicit AuxiliaryValues(const Setting<dim> &setting);

    Components on(const Tile<dim> &tile) const { return tile.part_of(values); }

    /// This process's discretization points in the materials that read a field. Throws if no material does.
    std::vector<Point<dim>> points(const std::string &name) const;

    /// Takes a value for each of these points. All processes call it.
    void set(const std::string &name, const std::vector<double> &at_points);

    void serialize(Archive &archive);

  private:
    /// Calls `function(tile, offset, component)` for each of those points.
    template <typename Function>
    void for_each_reader(const std::string &name, const Function &function) const;

    const Setting<dim> &setting;
    GridFunction        values;
  };
}
