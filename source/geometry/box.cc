#include "geometry/box.h"

#include <deal.II/numerics/rtree.h>

#include <boost/iterator/function_output_iterator.hpp>

namespace hime::internal
{
  template <int dim>
  struct BoxIndex<dim>::Tree
  {
    using Leaf = std::pair<dealii::BoundingBox<dim>, unsigned int>;

    dealii::RTree<Leaf>         leaves;
    std::vector<Tensor<1, dim>> shifts;
  };

  template <int dim>
  BoxIndex<dim>::BoxIndex(const std::vector<Box<dim>> &boxes, const std::vector<Tensor<1, dim>> &shifts)
  {
    std::vector<typename Tree::Leaf> leaves;
    for (const Box<dim> &box : boxes)
      for (const auto &shift : shifts)
        leaves.emplace_back(std::pair(box.lower + shift, box.upper + shift), leaves.size());
    tree = std::make_shared<Tree>(Tree{dealii::pack_rtree(leaves), shifts});
  }

  template <int dim>
  std::vector<typename BoxIndex<dim>::Hit> BoxIndex<dim>::meeting(const Box<dim> &box) const
  {
    std::vector<unsigned int> found;
    tree->leaves.query(boost::geometry::index::intersects(dealii::BoundingBox<dim>({box.lower, box.upper})),
                       boost::make_function_output_iterator([&](const auto &leaf) { found.push_back(leaf.second); }));
    std::sort(found.begin(), found.end());

    const unsigned int n_shifts = tree->shifts.size();
    std::vector<Hit>   hits;
    hits.reserve(found.size());
    for (const unsigned int leaf : found)
      hits.push_back({leaf / n_shifts, tree->shifts[leaf % n_shifts]});
    return hits;
  }

  template class BoxIndex<2>;
  template class BoxIndex<3>;
}
