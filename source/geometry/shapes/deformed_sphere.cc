// Any smooth surface that is the image of the unit sphere. Its normals and its nearest points come from differences of
// that map, on planes that touch the sphere, so its poles are points like all others.

#include <hime/geometry/manifold.h>

#include "geometry/shapes/sphere_patches.h"
#include "input/text.h"

#include <deal.II/numerics/rtree.h>

namespace hime::internal
{
  namespace
  {
    class DeformedSphere
    {
    public:
      explicit DeformedSphere(std::function<Point<3>(double, double)> surface)
        : surface(std::move(surface))
      {
        require_poles();

        // Fibonacci's spiral spreads the samples evenly.
        constexpr std::size_t n_directions = 3000;
        std::vector<Leaf>     leaves;
        for (std::size_t i = 0; i < n_directions; ++i)
        {
          const double  z = 1 - (2. * static_cast<double>(i) + 1) / n_directions, across = std::sqrt(1 - z * z);
          const double  azimuth = dealii::numbers::PI * (3 - std::sqrt(5.)) * static_cast<double>(i);
          const Vector3 direction({across * std::cos(azimuth), across * std::sin(azimuth), z});
          leaves.emplace_back(image(direction), direction);
        }
        find_orientation(leaves);
        find_radii(leaves);
        samples = dealii::pack_rtree(leaves);
      }

      Point<3> position(const Vector3 &direction, const double offset) const
      {
        return offset == 0 ? image(direction) : image(direction) + offset * normal(slopes(touching_plane(direction)));
      }

      /// The direction of the nearest point of the surface, and the distance from it. A search for donors asks each
      /// patch about the same point.
      const std::pair<Vector3, double> &project(const Point<3> &point) const
      {
        if (point != std::exchange(last_point, point))
          last_projection = nearest(point);
        return last_projection;
      }

      static bool has_orthogonal_band() { return false; }
      static bool has_orthogonal_caps() { return false; }

      /// Of the largest balls that roll along its inside and its outside.
      double inner_radius = std::numeric_limits<double>::infinity(), outer_radius = inner_radius;

    private:
      using Leaf = std::pair<Point<3>, Vector3>;

      /// Two unit vectors that span the plane, and then the point at which it touches the sphere.
      using TouchingPlane = std::array<Vector3, 3>;

      static TouchingPlane touching_plane(const Vector3 &direction)
      {
        const Vector3 first = cross_product_3d(Point<3>::unit_vector(std::abs(direction[0]) < 0.6 ? 0 : 1), direction);
        return {{first / first.norm(), cross_product_3d(direction, first) / first.norm(), direction}};
      }

      /// The direction need not have the length one.
      Point<3> image(const Vector3 &direction) const
      {
        const double azimuth = std::atan2(direction[1], direction[0]);
        return surface(std::atan2(std::hypot(direction[0], direction[1]), direction[2]),
                       azimuth < 0 ? azimuth + 2 * dealii::numbers::PI : azimuth);
      }

      /// The derivatives along a plane. Grids take differences of the normals, so these are of sixth order.
      std::array<Vector3, 2> slopes(const TouchingPlane &plane) const
      {
        constexpr double       step = 4e-3;
        std::array<Vector3, 2> result;
        for (const int k : {0, 1})
        {
          const auto odd = [&](const int n)
          { return image(plane[2] + n * step * plane[k]) - image(plane[2] - n * step * plane[k]); };
          result[k] = (45. * odd(1) - 9. * odd(2) + odd(3)) / (60 * step);
        }
        return result;
      }

      Vector3 normal(const std::array<Vector3, 2> &tangents) const
      {
        const Vector3 product = cross_product_3d(tangents[0], tangents[1]);
        return orientation / product.norm() * product;
      }

      /// The Hessian of half the squared distance from a point. Beyond a center of curvature it is not positive, and
      /// the metric of the surface takes its place.
      Tensor<2, 2> hessian(const TouchingPlane &plane, const std::array<Vector3, 2> &tangents, const Vector3 &gap) const
      {
        constexpr double step   = 1e-3;
        const Point<3>   middle = image(plane[2]);
        const auto       bend   = [&](const Vector3 &way) {
          return gap * ((image(plane[2] + step * way) - middle) + (image(plane[2] - step * way) - middle)) /
                 (step * step);
        };
        const double first = bend(plane[0]), second = bend(plane[1]),
                     mixed = (bend(plane[0] + plane[1]) - first - second) / 2;

        const Tensor<2, 2> metric({{tangents[0] * tangents[0], tangents[0] * tangents[1]},
                                   {tangents[0] * tangents[1], tangents[1] * tangents[1]}});
        const Tensor<2, 2> full = metric + Tensor<2, 2>({{first, mixed}, {mixed, second}});
        return full[0][0] > 0 && determinant(full) > 1e-4 * determinant(metric) ? full : metric;
      }

      /// Newton's method, from the nearest sample.
      std::pair<Vector3, double> nearest(const Point<3> &point) const
      {
        constexpr int    most_iterations = 30;
        constexpr double longest_move = 0.1, last_move = 1e-10;

        Vector3 direction = samples.qbegin(boost::geometry::index::nearest(point, 1))->second;
        double  distance  = 0;
        for (int iteration = 0; iteration < most_iterations; ++iteration)
        {
          const TouchingPlane          plane    = touching_plane(direction);
          const std::array<Vector3, 2> tangents = slopes(plane);
          const Vector3                gap      = image(direction) - point;
          distance                              = std::copysign(gap.norm(), -(gap * normal(tangents)));

          Tensor<1, 2> move =
            invert(hessian(plane, tangents, gap)) * Tensor<1, 2>({-(gap * tangents[0]), -(gap * tangents[1])});
          move /= std::max(1., move.norm() / longest_move);
          direction += move[0] * plane[0] + move[1] * plane[1];
          direction /= direction.norm();
          if (move.norm() < last_move)
          {
            distance = -(gap * normal(tangents));
            break;
          }
        }
        return {direction, distance};
      }

      /// All meridians must meet at the poles, and smoothly.
      void require_poles() const
      {
        const double size =
          surface(0, 0).distance(surface(dealii::numbers::PI, 0)) + surface(1, 0).distance(surface(1, 3));
        for (const double pole : {1., -1.})
          for (const double azimuth : {0., 0.9, 2.})
          {
            const Vector3  top({0, 0, pole}), way({1e-5 * std::cos(azimuth), 1e-5 * std::sin(azimuth), 0});
            const Point<3> middle = image(top);
            AssertThrow(((image(top + way) - middle) + (image(top - way) - middle)).norm() < 1e-7 * size,
                        Error("The manifold has an opening or a tip at ", coordinates(middle, size),
                              ", where its polar angle is ", pole > 0 ? "0" : "pi",
                              ". Only smooth surfaces of the kind of a sphere can be used."));
          }
      }

      /// At the farthest point along x, the outward normal points along x.
      void find_orientation(const std::vector<Leaf> &leaves)
      {
        const Leaf &farthest = *std::max_element(leaves.begin(), leaves.end(),
                                                 [](const Leaf &a, const Leaf &b) { return a.first[0] < b.first[0]; });
        orientation          = normal(slopes(touching_plane(farthest.second)))[0] > 0 ? 1 : -1;
      }

      /// A ball that touches the surface at one point must hold no other.
      void find_radii(const std::vector<Leaf> &leaves)
      {
        for (const auto &[point, direction] : leaves)
        {
          const Vector3 outward = normal(slopes(touching_plane(direction)));
          AssertThrow(std::isfinite(outward.norm()), Error("The manifold has no normal at ", coordinates(point), "."));
          for (const Leaf &other : leaves)
            if (const Vector3 way = other.first - point; way * outward != 0)
            {
              double &radius = way * outward < 0 ? inner_radius : outer_radius;
              radius         = std::min(radius, way.norm_square() / (2 * std::abs(way * outward)));
            }
        }
      }

      std::function<Point<3>(double, double)> surface;
      double                                  orientation = 1;
      dealii::RTree<Leaf>                     samples;

      mutable Point<3>                   last_point = {std::numeric_limits<double>::infinity(), 0, 0};
      mutable std::pair<Vector3, double> last_projection;
    };

    class DeformedSphereShape : public ClosedShape<3>
    {
    public:
      explicit DeformedSphereShape(std::function<Point<3>(double, double)> surface)
        : geometry(std::make_shared<const DeformedSphere>(std::move(surface)))
      {
      }

      double distance(const Point<3> &point) const override { return geometry->project(point).second; }
      double smallest_radius() const override { return geometry->inner_radius; }
      double smallest_outer_radius() const override { return geometry->outer_radius; }

      std::vector<std::shared_ptr<const SurfacePatch<3>>> patches() const override
      {
        return SpherePatches::covering(geometry);
      }

    private:
      std::shared_ptr<const DeformedSphere> geometry;
    };
  }

  std::shared_ptr<const ClosedShape<3>> shape_from_angles(std::function<Point<3>(double, double)> surface)
  {
    return std::make_shared<DeformedSphereShape>(std::move(surface));
  }
}
