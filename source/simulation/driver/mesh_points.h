#pragma once

#include <hime/base/types.h>

#include <deal.II/base/mpi_remote_point_evaluation.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace hime::internal
{
  /// Evaluates finite element functions at points of this process, whichever process owns their cells. All processes
  /// make each call.
  template <int dim>
  class MeshPoints
  {
  public:
    MeshPoints(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dofs,
               const std::vector<Point<dim>> &points);

    /// One of this process's points that lies in no cell, if there is any.
    const std::optional<Point<dim>> &stray_point() const { return stray; }

    /// The vector must have its ghost values.
    std::vector<double> values(const dealii::LinearAlgebra::distributed::Vector<double> &function,
                               unsigned int                                              component) const;

  private:
    struct Search
    {
      explicit Search(const double tolerance)
        : evaluation(tolerance)
      {
      }

      dealii::Utilities::MPI::RemotePointEvaluation<dim> evaluation;

      /// The places of its points among all.
      std::vector<std::size_t> places;
    };

    const dealii::DoFHandler<dim> &dofs;
    const std::size_t              n_points;
    std::list<Search>              searches;
    std::optional<Point<dim>>      stray;
  };
}
