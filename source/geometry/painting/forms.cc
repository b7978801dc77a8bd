#include <hime/geometry/curve.h>
#include <hime/geometry/disk.h>
#include <hime/geometry/ellipsoid.h>
#include <hime/geometry/prism.h>
#include <hime/geometry/revolution.h>

#include "geometry/painting/forms.h"

#include <boost/math/tools/minima.hpp>

namespace hime::internal
{
  namespace
  {
    /// The largest component along a direction that any point of a figure has.
    double reach_of(const Figure<2> &figure, const Tensor<1, 2> &direction)
    {
      double reach = std::numeric_limits<double>::lowest();
      for (const Stroke &stroke : figure.strokes())
      {
        const auto depth = [&](const double s) { return -(stroke(s) * direction); };
        reach =
          std::max({reach, -depth(0), -depth(1), -boost::math::tools::brent_find_minima(depth, 0., 1., 26).second});
      }
      return reach;
    }

    std::optional<Turning> turning_of(const Ellipsoid &ellipsoid, const std::vector<double> &offsets)
    {
      const auto [center, semi_axes, directions] = ellipsoid.placement();
      const auto are_equal = [](const double a, const double b) { return std::abs(a - b) < 1e-12 * a; };
      if (are_equal(semi_axes[0], semi_axes[1]) && are_equal(semi_axes[0], semi_axes[2]))
        return Turning{
          {center, Point<3>::unit_vector(0)}, {std::make_shared<Disk>(Point<2>(), semi_axes[0]), offsets}, true};
      for (unsigned int i = 0; i < 3; ++i)
        if (const double radius = semi_axes[(i + 1) % 3]; are_equal(radius, semi_axes[(i + 2) % 3]))
          return Turning{{center, directions[i]},
                         {std::make_shared<Ellipse>(Point<2>(), Point<2>(semi_axes[i], radius)), offsets}};
      return std::nullopt;
    }
  }

  Box<3> Turning::box() const
  {
    Box<3> result = {axis.origin, axis.origin};
    for (unsigned int d = 0; d < 3; ++d)
    {
      result.lower[d] -= reach_of(profile, Point<2>(-axis.direction[d], axis.sine_to(d)));
      result.upper[d] += reach_of(profile, Point<2>(axis.direction[d], axis.sine_to(d)));
    }
    return result;
  }

  Box<3> Sweep::box() const
  {
    const auto &[lower, upper] = outline.box;
    return {{from, lower[0], lower[1]}, {to, upper[0], upper[1]}};
  }

  std::optional<Turning> turning_of(const Figure<3> &figure)
  {
    if (const auto *const revolution = dynamic_cast<const Revolution *>(figure.shape.get()))
      return Turning{revolution->turning()->axis, {revolution->turning()->profile.shape, figure.offsets}};
    if (const auto *const ellipsoid = dynamic_cast<const Ellipsoid *>(figure.shape.get()))
      return turning_of(*ellipsoid, figure.offsets);
    return std::nullopt;
  }

  std::optional<Sweep> sweep_of(const Figure<3> &figure)
  {
    if (const auto *const prism = dynamic_cast<const Prism *>(figure.shape.get()))
      return Sweep{prism->sweep()->from, prism->sweep()->to, {prism->sweep()->outline.shape, figure.offsets}};

    // A coating would round the edges of a cylinder.
    const auto *const cylinder = dynamic_cast<const Cylinder *>(figure.shape.get());
    if (cylinder == nullptr || figure.offsets.back() > 0)
      return std::nullopt;
    const Turning &turning = *cylinder->turning();
    const Box<2>  &box     = turning.profile.box;
    if (turning.axis.coordinate() != 0U || turning.profile.distance(box.upper) > 1e-9 * box.radius())
      return std::nullopt;
    const Point<3> &center = turning.axis.origin;
    return Sweep{center[0] + box.lower[0],
                 center[0] + box.upper[0],
                 {std::make_shared<Disk>(Point<2>(center[1], center[2]), box.upper[1]), figure.offsets}};
  }

  void declare_flat_shape(Section &section, const std::string &name, const std::string &documentation)
  {
    Section &part = section.declare_subsection(name);
    part.declare("Shape", documentation);
    if (part.has_entries())
      choose_plugin(typeid(Shape<2>), part, "Shape");
  }

  std::shared_ptr<const ClosedShape<2>> read_flat_shape(const Section &section)
  {
    Section copy  = section;
    auto    shape = std::dynamic_pointer_cast<const ClosedShape<2>>(
      std::shared_ptr<const Shape<2>>(Shape<2>::Plugins::create(copy, "Shape")));
    AssertThrow(shape, section["Shape"].error("must be a bounded shape."));
    return shape;
  }
}
