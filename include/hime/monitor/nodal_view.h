#pragma once

#include <hime/overset/coupling.h>
#include <hime/scheme/fields.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/vector.h>

namespace hime
{
  /// A NodalView shows the fields as finite element functions, for DataOut and VectorTools. It has a triangulation of
  /// all component grids, with a node of FE_Q(1) at each discretization point. Its cells overlap where the grids do,
  /// and carry the MaterialId as their material id. It takes far more memory than the run itself.
  ///
  /// Each process has a view of its own tiles. One without any has no cells, and its DoFHandler must not be used.
  template <int dim>
  class NodalView
  {
  public:
    explicit NodalView(const Overset::Coupling<dim> &coupling);

    const dealii::DoFHandler<dim> &dof_handler() const { return dofs; }

    dealii::Vector<double> electric_field(const Fields &fields, unsigned int axis) const;

    /// Returns the sum over all poles and transitions.
    dealii::Vector<double> polarization(const Fields &fields, unsigned int axis) const;

    /// The population is zero in materials that lack the level.
    dealii::Vector<double> population(const Fields &fields, unsigned int level) const;

  private:
    /// Returns the sum of the components `first`, `first + step`, and so on.
    dealii::Vector<double> sum(const GridFunction &function, unsigned int first, unsigned int step) const;

    dealii::Vector<double> along_axis(const Fields &fields, const GridFunction &function, unsigned int axis) const;

    dealii::Triangulation<dim> triangulation;
    dealii::DoFHandler<dim>    dofs;

    /// Each degree of freedom has this place in the arrays of a material.
    std::vector<std::pair<MaterialId, int>> places;
  };
}
