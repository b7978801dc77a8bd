#pragma once

#include <hime/driver/simulation.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace hime
{
  /// A FieldTransfer can carry these quantities to a mesh. All are in the units of the simulation.
  enum class Quantity
  {
    /// E has three components, in 2D too.
    electric_field,

    /// P is the sum over all poles and transitions, and has three components.
    polarization,

    /// N has a component for each level. It is zero in materials that lack the level.
    populations,

    /// E·∂P/∂t is the power for each volume that the field gives to matter at this instant. Part of it comes back
    /// within a cycle, so the heat is its mean over time. With physical units it is in joules per Time and cubed
    /// Length.
    absorbed_power
  };

  /// A FieldTransfer carries the fields of a Simulation to a DoFHandler of the driver's, and the driver's own fields
  /// back.
  ///
  /// The triangulation may be distributed over the processes of the simulation, or be a serial one on each of them. Its
  /// element needs support points, as FE_Q, FE_DGQ and systems of these have. All processes make each call. Once the
  /// mesh or the numbering of its unknowns has changed, make a new transfer.
  template <int dim>
  class FieldTransfer
  {
  public:
    using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

    /// All three arguments must outlive it.
    FieldTransfer(Simulation<dim> &simulation, const dealii::Mapping<dim> &mapping,
                  const dealii::DoFHandler<dim> &dof_handler);
    ~FieldTransfer();

    /// Returns the present values at the support points, to the order of the scheme. The vector has its ghost values
    /// and respects the hanging nodes, so DataOut and VectorTools take it as it is. Component c of the element gets
    /// component `first_component + c` of the quantity.
    ///
    /// On an interface, a discontinuous element gets the values on the side of its cell. Beyond a periodic side the
    /// fields repeat. Beyond any other side E is not known, which throws an Error, and the other quantities are zero.
    Vector interpolate(Quantity quantity, unsigned int first_component = 0) const;

    /// Does the same into a vector of any type that has no ghost entries, such as a TrilinosWrappers::MPI::Vector.
    template <typename VectorType, typename = typename VectorType::value_type>
    void interpolate(const Quantity quantity, VectorType &result, const unsigned int first_component = 0) const
    {
      const Vector values = interpolate(quantity, first_component);
      AssertThrow(result.size() == values.size(), wrong_size(result.size()));
      for (const auto index : values.locally_owned_elements())
        result(index) = values(index);
      result.compress(dealii::VectorOperation::insert);
    }

    /// Sets a field that materials read, from one component of a finite element solution with or without ghost entries.
    /// The mesh must cover those materials.
    template <typename VectorType>
    void set_auxiliary(const std::string &name, const VectorType &solution, const unsigned int component = 0) const
    {
      Vector values = make_vector();
      AssertThrow(solution.size() == values.size(), wrong_size(solution.size()));
      for (const auto index : values.locally_owned_elements())
        values(index) = solution(index);
      carry_back(name, values, component);
    }

  private:
    Vector make_vector() const;
    Error  wrong_size(std::size_t size) const;
    void   carry_back(const std::string &name, Vector &values, unsigned int component) const;

    class Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
