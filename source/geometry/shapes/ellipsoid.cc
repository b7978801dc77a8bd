// An ellipsoid is a stretched unit sphere.

#include <hime/geometry/ellipsoid.h>

#include "geometry/shapes/sphere_patches.h"

namespace hime
{
  namespace
  {
    Point<3> positive(const Point<3> &semi_axes, const std::string &origin)
    {
      AssertThrow(std::min({semi_axes[0], semi_axes[1], semi_axes[2]}) > 0, Error(origin, ": must be positive."));
      return semi_axes;
    }
  }

  class Ellipsoid::Geometry
  {
  public:
    Geometry(const Point<3> &center, const Point<3> &lengths, const Point<3> &degrees)
      : center(center)
    {
      // The axis that differs most from the others points through the caps, so that the band is nearly round.
      std::array<unsigned int, 3> order = {{0, 1, 2}};
      std::stable_sort(order.begin(), order.end(), [&](const auto a, const auto b) { return lengths[a] < lengths[b]; });
      shortest = lengths[order[0]];
      longest  = lengths[order[2]];
      if (shortest * longest < lengths[order[1]] * lengths[order[1]])
        std::swap(order[0], order[2]);

      for (unsigned int i = 0; i < 3; ++i)
      {
        semi_axes[i]      = lengths[order[i]];
        axes[i][order[i]] = 1;
        stretches[i]      = std::pow(semi_axes[i] / longest, 0.5);
        for (unsigned int about = 0; about < 3; ++about)
        {
          const double cosine = std::cos(degrees[about] * internal::SpherePatches::degree),
                       sine   = std::sin(degrees[about] * internal::SpherePatches::degree);
          double &u = axes[i][(about + 1) % 3], &v = axes[i][(about + 2) % 3];
          std::tie(u, v) = std::pair(cosine * u - sine * v, sine * u + cosine * v);
        }
      }
    }

    /// Above the image of a point of the unit sphere.
    Point<3> position(const Vector3 &direction, const double offset) const
    {
      Vector3 unit({direction[0] / stretches[0], direction[1] / stretches[1], direction[2] / stretches[2]});
      unit /= unit.norm();
      const Vector3 normal({unit[0] / semi_axes[0], unit[1] / semi_axes[1], unit[2] / semi_axes[2]});
      return center + (schur_product(semi_axes, unit) + offset / normal.norm() * normal) * axes;
    }

    /// The inverse of position(). A search for donors asks each patch about the same point.
    const std::pair<Vector3, double> &project(const Point<3> &point) const
    {
      if (point != last_point)
      {
        const auto [unit, distance] = nearest(point);
        const Vector3 direction     = schur_product(stretches, unit);
        last_point                  = point;
        last_projection             = {direction / direction.norm(), distance};
      }
      return last_projection;
    }

    /// The nearest point of the surface, divided by the semi-axes, and the distance from it.
    std::pair<Vector3, double> nearest(const Point<3> &point) const
    {
      // The nearest point has unit_i = a_i p_i / (a_i² + t), with the t that gives it length one. Newton's method on
      // the inverse of that length converges monotonically from below. s is t + shortest².
      Vector3 scaled = schur_product(semi_axes, axes * (point - center)), shifts, unit;
      double  s      = 0;
      for (unsigned int i = 0; i < 3; ++i)
      {
        scaled[i] = std::copysign(std::max(std::abs(scaled[i]), 1e-14 * shortest * shortest), scaled[i]);
        shifts[i] = (semi_axes[i] - shortest) * (semi_axes[i] + shortest);
        s         = std::max(s, std::abs(scaled[i]) - shifts[i]);
      }
      for (int iteration = 0; iteration < 100; ++iteration)
      {
        double slope = 0;
        for (unsigned int i = 0; i < 3; ++i)
        {
          const double inverse = 1 / (s + shifts[i]);
          unit[i]              = scaled[i] * inverse;
          slope += unit[i] * unit[i] * inverse;
        }
        const double excess = unit.norm() - 1;
        if (excess < 1e-15)
          break;
        s += excess * unit.norm_square() / slope;
      }
      const Vector3 normal({unit[0] / semi_axes[0], unit[1] / semi_axes[1], unit[2] / semi_axes[2]});
      return {unit, (s - shortest * shortest) * normal.norm()};
    }

    bool has_orthogonal_band() const { return semi_axes[0] == semi_axes[1]; }
    bool has_orthogonal_caps() const { return shortest == longest; }

    Point<3> center;
    Vector3  semi_axes;
    double   shortest, longest;

    /// Its rows are the directions of the semi-axes.
    Tensor<2, 3> axes;

  private:
    /// Stretching the sphere alone would crowd the points where the surface bends most. These move them apart there.
    Vector3 stretches;

    mutable Point<3>                   last_point = {std::numeric_limits<double>::infinity(), 0, 0};
    mutable std::pair<Vector3, double> last_projection;
  };

  Ellipsoid::Ellipsoid(const Point<3> &center, const Point<3> &semi_axes, const Point<3> &degrees)
    : geometry(std::make_shared<Geometry>(center, positive(semi_axes, "Semi-axes"), degrees))
  {
  }

  void Ellipsoid::declare_parameters(Section &section)
  {
    section.declare("Center", "0, 0, 0", "The center of the ellipsoid [length].");
    section.declare("Semi-axes", "Along x, y and z before it is turned, without its coatings [length].");
    section.declare("Rotation", "0, 0, 0", "Degrees, counterclockwise: about x, then y, then z.");
  }

  Ellipsoid::Ellipsoid(const Section &section)
    : Ellipsoid(section["Center"].point<3>(), positive(section["Semi-axes"].point<3>(), section["Semi-axes"].origin),
                section["Rotation"].point<3>())
  {
  }

  double Ellipsoid::distance(const Point<3> &point) const
  {
    return geometry->nearest(point).second;
  }

  double Ellipsoid::smallest_radius() const
  {
    return geometry->shortest * geometry->shortest / geometry->longest;
  }

  std::vector<std::shared_ptr<const SurfacePatch<3>>> Ellipsoid::patches() const
  {
    return internal::SpherePatches::covering(geometry);
  }

  Ellipsoid::Placement Ellipsoid::placement() const
  {
    return {geometry->center, geometry->semi_axes, geometry->axes};
  }

  Sphere::Sphere(const Point<3> &center, const double radius)
    : Ellipsoid(center, {radius, radius, radius})
  {
  }

  void Sphere::declare_parameters(Section &section)
  {
    section.declare("Center", "0, 0, 0", "The center of the sphere [length].");
    section.declare("Radius", "The radius of the sphere, without its coatings [length].");
  }

  Sphere::Sphere(const Section &section)
    : Sphere(section["Center"].point<3>(), section["Radius"].positive_number())
  {
  }

  HIME_REGISTER(Ellipsoid, "ellipsoid");
  HIME_REGISTER(Sphere, "sphere");
}
