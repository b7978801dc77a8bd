#include <hime/mesh/grid_function.h>

#include "base/huge_pages.h"
#include "input/subjects.h"
#include "mesh/mesh.h"
#include "mesh/tile_records.h"

#include <deal.II/lac/la_parallel_vector.h>

namespace hime
{
  template <int dim>
  GridFunction::GridFunction(const CompositeGrid<dim> &grid, const std::vector<unsigned int> &n_components,
                             std::vector<unsigned int> axes)
    : counts(n_components)
    , axes(std::move(axes))
  {
    const std::vector<std::size_t> &lengths = grid.mesh().block_lengths;
    AssertThrow(counts.size() >= lengths.size(),
                Error("The scene uses material ", lengths.size() - 1, ", but there are only ", counts.size(), "."));
    counts.resize(lengths.size());

    const std::size_t size = std::inner_product(lengths.begin(), lengths.end(), counts.begin(), std::size_t(0));
    AssertThrow(
      size < std::numeric_limits<Vector::size_type>::max(),
      internal::Fault(internal::Subjects::grid_spacing, "a field would hold more values than deal.II can index."));
    values = std::make_unique<Vector>();
    values->reinit(size, true);
    internal::prefer_huge_pages(values->begin(), size);
    std::fill(values->begin(), values->end(), 0);

    double *next = values->begin();
    for (MaterialId material = 0; material < counts.size(); ++material)
    {
      blocks.push_back({counts[material] > 0 ? next : nullptr, static_cast<std::ptrdiff_t>(lengths[material])});
      next += counts[material] * lengths[material];
    }
  }

  template <int dim>
  void GridFunction::serialize(Archive &archive, const std::string &name, const CompositeGrid<dim> &grid)
  {
    archive.pieces(name, internal::records_of(*this, grid.mesh(), grid.mesh().all_own_tiles()));
  }

  GridFunction::GridFunction(GridFunction &&) noexcept            = default;
  GridFunction &GridFunction::operator=(GridFunction &&) noexcept = default;
  GridFunction::~GridFunction()                                   = default;

  template void GridFunction::serialize(Archive &, const std::string &, const CompositeGrid<2> &);
  template void GridFunction::serialize(Archive &, const std::string &, const CompositeGrid<3> &);
  template GridFunction::GridFunction(const CompositeGrid<2> &, const std::vector<unsigned int> &,
                                      std::vector<unsigned int>);
  template GridFunction::GridFunction(const CompositeGrid<3> &, const std::vector<unsigned int> &,
                                      std::vector<unsigned int>);
}
