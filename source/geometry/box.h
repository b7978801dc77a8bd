#pragma once

#include <hime/base/types.h>

#include <array>
#include <memory>
#include <optional>
#include <vector>

namespace hime::internal
{
  /// The inverse of in_space(), which drops z in 2D.
  template <int dim>
  Point<dim> in_scene(const Point<3> &point)
  {
    Point<dim> result;
    for (unsigned int d = 0; d < dim; ++d)
      result[d] = point[d];
    return result;
  }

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

    /// The least box that holds both.
    Box joined(const Box &other) const
    {
      Box result = *this;
      for (unsigned int d = 0; d < dim; ++d)
      {
        result.lower[d] = std::min(lower[d], other.lower[d]);
        result.upper[d] = std::max(upper[d], other.upper[d]);
      }
      return result;
    }

    /// What it shares with another, if that has a volume.
    std::optional<Box> common(const Box &other, const double tolerance = 0) const
    {
      Box result = *this;
      for (unsigned int d = 0; d < dim; ++d)
      {
        result.lower[d] = std::max(lower[d], other.lower[d]);
        result.upper[d] = std::min(upper[d], other.upper[d]);
        if (result.upper[d] - result.lower[d] <= tolerance)
          return std::nullopt;
      }
      return result;
    }

    /// Boxes that make up what is left of it without a part that it holds.
    std::vector<Box> without(const Box &part, const double tolerance) const
    {
      std::vector<Box> rest;
      Box              middle = *this;
      for (unsigned int d = 0; d < dim; ++d)
      {
        if (part.lower[d] - lower[d] > tolerance)
          rest.emplace_back(middle).upper[d] = part.lower[d];
        if (upper[d] - part.upper[d] > tolerance)
          rest.emplace_back(middle).lower[d] = part.upper[d];
        middle.lower[d] = part.lower[d];
        middle.upper[d] = part.upper[d];
      }
      return rest;
    }

    Box shifted(const Tensor<1, dim> &shift) const { return {lower + shift, upper + shift}; }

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

    /// One of the equal parts into which it is cut.
    Box part(const std::array<int, dim> &counts, const std::array<int, dim> &index) const
    {
      Box result = {lower, lower};
      for (unsigned int d = 0; d < dim; ++d)
      {
        const double step = (upper[d] - lower[d]) / counts[d];
        result.lower[d] += index[d] * step;
        result.upper[d] += (index[d] + 1) * step;
      }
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
