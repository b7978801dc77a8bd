#include "simulation/driver/mesh_points.h"

#include <deal.II/base/mpi.h>
#include <deal.II/fe/fe.h>

#include <numeric>

namespace hime::internal
{
  template <int dim>
  MeshPoints<dim>::MeshPoints(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dofs,
                              const std::vector<Point<dim>> &points)
    : dofs(dofs)
    , n_points(points.size())
  {
    std::vector<std::size_t> missing(points.size());
    std::iota(missing.begin(), missing.end(), 0);

    // A mesh that ends on a curved surface misses the points on it by a little, so those get a second, looser search.
    // The tolerances are shares of a cell.
    for (const double tolerance : {1e-9, 0.1})
    {
      if (dealii::Utilities::MPI::max(missing.size(), dofs.get_communicator()) == 0)
        return;
      Search &search = searches.emplace_back(tolerance);
      search.places  = std::exchange(missing, {});

      std::vector<Point<dim>> wanted;
      for (const std::size_t place : search.places)
        wanted.push_back(points[place]);
      search.evaluation.reinit(wanted, dofs.get_triangulation(), mapping);

      const std::vector<unsigned int> &starts = search.evaluation.get_point_ptrs();
      for (std::size_t i = 0; i < wanted.size(); ++i)
        if (starts[i + 1] == starts[i])
          missing.push_back(search.places[i]);
    }
    if (!missing.empty())
      stray = points[missing[0]];
  }

  template <int dim>
  std::vector<double> MeshPoints<dim>::values(const dealii::LinearAlgebra::distributed::Vector<double> &function,
                                              const unsigned int                                        component) const
  {
    const dealii::FiniteElement<dim> &element  = dofs.get_fe();
    const auto                        evaluate = [&](const dealii::ArrayView<double> &results, const auto &found)
    {
      std::vector<double> unknowns(element.n_dofs_per_cell());
      for (std::size_t c = 0; c < found.cells.size(); ++c)
      {
        const typename dealii::DoFHandler<dim>::active_cell_iterator cell(
          &dofs.get_triangulation(), found.cells[c].first, found.cells[c].second, &dofs);
        cell->get_dof_values(function, unknowns.begin(), unknowns.end());
        for (unsigned int p = found.reference_point_ptrs[c]; p < found.reference_point_ptrs[c + 1]; ++p)
        {
          results[p] = 0;
          for (unsigned int i = 0; i < unknowns.size(); ++i)
            results[p] += unknowns[i] * element.shape_value_component(i, found.reference_point_values[p], component);
        }
      }
    };

    std::vector<double> all(n_points), in_cells, buffer;
    for (const Search &search : searches)
    {
      search.evaluation.template evaluate_and_process<double>(in_cells, buffer, evaluate);

      // A point on a face lies in several cells.
      const std::vector<unsigned int> &starts = search.evaluation.get_point_ptrs();
      for (std::size_t i = 0; i < search.places.size(); ++i)
        if (const unsigned int count = starts[i + 1] - starts[i]; count > 0)
          all[search.places[i]] =
            std::accumulate(in_cells.begin() + starts[i], in_cells.begin() + starts[i + 1], 0.) / count;
    }
    return all;
  }

  template class MeshPoints<2>;
  template class MeshPoints<3>;
}
