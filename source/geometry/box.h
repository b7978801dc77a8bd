#pragma once

#include <hime/base/types.h>

#include <memory>
#include <vector>

namespace hime::internal
{
  template <int dim>
  struct Box
  {
    Point<dim> lower, upper;

    Box grown(const double margin) const
    {
      Box result = *this;
      for (unsigned int d = 0; d < dim; ++d)
      {
        result.lower[d] -= margin;
        result.upper[d] += margin;
      }
      return result;
    }

    Point<dim> center() const { return (lower + upper) / 2; }
    double     radius() const { return lower.distance(upper) / 2; }

    /// One of the 2^dim boxes of half the size.
    Box child(const unsigned int number) const
    {
      Box result = *this;
      for (unsigned int d = 0; d < dim; ++d)
        (((number >> d) & 1) != 0 ? result.lower : result.upper)[d] = center()[d];
      return result;
    }

    bool contains(const Point<dim> &point) const
    {
      for (unsigned int d = 0; d < dim; ++d)
        if (point[d] < lower[d] || point[d] > upper[d])
          return false;
      return true;
    }
  };

  /// Finds, in logarithmic time, which of many boxes or their periodic images meet a given box.
  template <int dim>
  class BoxIndex
  {
  public:
    struct Hit
    {
      unsigned int   box;
      Tensor<1, dim> shift;
    };

    BoxIndex() = default;
    BoxIndex(const std::vector<Box<dim>> &boxes, const std::vector<Tensor<1, dim>> &shifts);

    /// In the order of the boxes and shifts, so that nothing depends on the layout of the tree.
    std::vector<Hit> meeting(const Box<dim> &box) const;

  private:
    struct Tree;
    std::shared_ptr<const Tree> tree;
  };
}
