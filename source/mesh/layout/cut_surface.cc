#include "geometry/surface_search.h"
#include "mesh/layout/cut_surface.h"

namespace hime::internal
{
  namespace
  {
    /// A reflection may miss a point of the surface by this share of the size of its patch.
    constexpr double largest_miss = 1e-7;

    template <int dim>
    Point<dim> reflected_in(const Cut &cut, Point<dim> point)
    {
      point[cut.axis] = 2 * cut.place - point[cut.axis];
      return point;
    }

    /// The direction whose parameter a reflection reverses, and a value of that which it leaves in place.
    template <int dim>
    std::optional<std::pair<unsigned int, double>> reversed_parameter(const SurfacePatch<dim> &patch, const Cut &cut)
    {
      const Point<dim - 1> sample = Box<dim - 1>().grown(0.37).upper;
      const Point<dim - 1> image  = patch.project(reflected_in(cut, patch.position(sample, 0))).first;
      const double         size   = patch.position(sample, 0).distance(patch.position(2 * sample, 0));
      for (unsigned int d = 0; d < dim - 1; ++d)
      {
        // A projection is only so exact, and the usual shapes are cut at simple values.
        double fixed = (sample[d] + image[d]) / 2;
        if (const double simple = std::round(8 * fixed) / 8; std::abs(fixed - simple) < largest_miss / 100)
          fixed = simple;

        double mismatch = 0;
        for_each_sample(
          patch,
          [&](const Point<dim - 1> &parameters)
          {
            Point<dim - 1> other = parameters;
            other[d]             = 2 * fixed - parameters[d];
            mismatch =
              std::max(mismatch, reflected_in(cut, patch.position(parameters, 0)).distance(patch.position(other, 0)));
          });
        if (mismatch < largest_miss * size)
          return std::pair(d, fixed);
      }
      return std::nullopt;
    }

    /// Ends a part where a parameter has a value. A periodic one meets the plane again half a turn further.
    template <int dim>
    void end_on(const Cut &cut, const unsigned int d, double fixed, SurfacePart<dim> &part)
    {
      const bool is_closed = part.is_closed(d);
      if (part.patch->is_periodic(d))
        fixed -= std::floor(2 * (fixed - part.ends[d][0]) + 1e-9) / 2;

      Point<dim - 1> above   = Box<dim - 1>().grown(0.5).upper;
      above[d]               = fixed + 0.01;
      const unsigned int end = cut.depth(part.patch->position(above, 0)[cut.axis]) > 0 ? 0 : 1;
      if (is_closed)
      {
        part.ends[d] = {{fixed + end / 2., fixed + (end + 1) / 2.}};
        part.mirrors[d].fill(cut);
        return;
      }
      part.ends[d][end]    = fixed;
      part.mirrors[d][end] = cut;
    }
  }

  template <int dim>
  std::optional<std::vector<SurfacePart<dim>>> cut_surface(const ClosedShape<dim> &shape, const Cuts &cuts)
  {
    std::vector<SurfacePart<dim>> parts;
    for (const auto &patch : shape.patches())
    {
      SurfacePart<dim> part = {patch};
      part.ends.fill({{0, 1}});
      bool is_kept = true;
      for (const Cut &cut : cuts)
        if (const auto reversed = reversed_parameter(*patch, cut))
          end_on(cut, reversed->first, reversed->second, part);
        else
        {
          std::array<bool, 2> reaches = {};
          for_each_sample(*patch, [&](const Point<dim - 1> &parameters)
                          { reaches[cut.depth(patch->position(parameters, 0)[cut.axis]) > 0 ? 0 : 1] = true; });
          if (reaches[0] && reaches[1])
            return std::nullopt;
          is_kept = is_kept && reaches[0];
        }
      if (is_kept)
        parts.push_back(part);
    }
    return parts;
  }

  template std::optional<std::vector<SurfacePart<2>>> cut_surface(const ClosedShape<2> &, const Cuts &);
  template std::optional<std::vector<SurfacePart<3>>> cut_surface(const ClosedShape<3> &, const Cuts &);
}
