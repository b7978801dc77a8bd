#include "geometry/angles.h"
#include "geometry/painting/forms.h"
#include "mesh/patches/solid/sections.h"

#include <boost/math/special_functions/bessel.hpp>

namespace hime::internal
{
  namespace
  {
    /// A mirror plane through the axis, with its normal into the part that is kept.
    struct Wedge
    {
      Vector3  normal;
      ZoneSide kind;
    };

    /// A whole turn, or what one or two mirror planes through the axis leave of it.
    Course course_around(const Zone<3> &zone)
    {
      const Axis<3>     &axis = zone.drum.value().axis;
      std::vector<Wedge> planes;
      for (unsigned int d = 1; d < 3; ++d)
        for (const unsigned int side : {0, 1})
          if (zone.is_mirror(d, side) && axis.coordinate() != d)
            planes.push_back({(side == 0 ? 1. : -1.) * Point<3>::unit_vector(d), zone.sides[d][side]});
      if (planes.size() == 2 && cross_product_3d(planes[1].normal, planes[0].normal) * axis.direction < 0)
        std::swap(planes[0], planes[1]);

      Course course;
      course.is_turned = true;
      course.origin    = axis.origin;
      course.frame[0]  = axis.direction;
      course.frame[2]  = planes.empty() ? cross_product_3d(axis.direction, normal_to(axis)) : planes[0].normal;
      course.frame[1]  = cross_product_3d(course.frame[2], axis.direction);
      course.stations  = {0, full_turn / (1 << planes.size())};
      course.ends      = planes.empty() ? std::array{ZoneSide::periodic, ZoneSide::periodic}
                                        : std::array{planes.front().kind, planes.back().kind};
      return course;
    }

    /// The largest wavenumber that matters in the media around a drum.
    double highest_wavenumber(const PatchPlan &plan)
    {
      // The grids are hardly of use for a wave of fewer than ten cells.
      const double        resolved = 0.6 / plan.discretization.spacing;
      std::vector<double> stops    = plan.canvas.faces;
      stops.push_back(plan.zone.box.lower[0]);

      double wavenumber = 0;
      for (const double stop : stops)
      {
        const Discretization::Medium medium =
          plan.discretization.medium(plan.canvas.material_at({stop + 1e3 * plan.tolerance(), plan.zone.box.upper[1]}));
        double speed = medium.speed;
        for (const std::complex<double> permittivity : medium.permittivities)
          speed = std::min(speed, 1 / std::sqrt(permittivity * medium.permeability).real());
        wavenumber = std::max(wavenumber, plan.discretization.highest_frequency / speed);
      }
      return std::min(wavenumber, resolved);
    }

    /// Chooses the modes, and sectors that resolve them. A plane wave brings J_m(kr) of mode m to the radius r, and a
    /// dipole beside the axis brings many to a surface near it.
    void resolve_angle(const PatchPlan &plan, const std::vector<std::pair<Point<3>, double>> &dipoles, Course &course)
    {
      constexpr double fewest_modes = 7, fewest_sectors = 8, modes_of_dipole = 5, phase_of_sector = 3;
      const double     refinement = plan.discretization.refinement, radius = plan.zone.box.upper[1];
      const double     phase = highest_wavenumber(plan) * radius;
      const double     least =
        (std::isfinite(plan.discretization.highest_frequency) ? 1e-4 : 1e-3) / std::pow(refinement, 4);

      double modes = std::ceil(std::max(fewest_modes, phase));
      while (boost::math::cyl_bessel_j(modes, phase) > least)
        ++modes;
      for (const auto &[dipole, gap] : dipoles)
        modes = std::max(modes, modes_of_dipole * refinement * course.invert(dipole, 0).first[1] / gap);
      constexpr double most_modes = 400;
      AssertThrow(modes <= most_modes,
                  Fault(plan.canvas.describe({}).first, "its patch would need more than ", most_modes,
                        " modes around its axis. It is too wide, or a dipole beside the axis is too near a surface."));
      course.highest_mode = static_cast<int>(std::ceil(modes));

      const double sectors =
        std::max({fewest_sectors * refinement, refinement * full_turn * phase / phase_of_sector, 0.8 * modes});
      const double angle = course.stations.back();
      const int    count = static_cast<int>(std::lround(4 * std::ceil(sectors / 4 - 1e-9) * angle / full_turn));
      course.stations.clear();
      for (int i = 0; i <= count; ++i)
        course.stations.push_back(angle * i / count);
    }

    /// The axis is a mirror to the drawing, since each line goes on beyond it as its own image.
    Zone<2> meridian_of(const Zone<3> &zone)
    {
      const Drum<3> &drum = zone.drum.value();
      Zone<2>        half = {{{drum.from, 0}, {drum.to, drum.radius}}};
      half.sides[1][0]    = ZoneSide::electric_mirror;
      if (const auto d = drum.axis.coordinate())
      {
        half.sides[0]     = zone.sides[*d];
        half.box.lower[0] = zone.box.lower[*d] - drum.axis.origin[*d];
        half.box.upper[0] = zone.box.upper[*d] - drum.axis.origin[*d];
      }
      return half;
    }

    void draw_profiles(const Painting<3> &painting, const Zone<3> &zone, Canvas &canvas)
    {
      const Axis<3> &axis = zone.drum.value().axis;
      for (const auto &hit : painting.figures_in(zone.box))
      {
        const Turning turning     = turning_of(painting.figures[hit.box]).value();
        const bool    is_reversed = !turning.is_sphere && turning.axis.direction * axis.direction < 0;
        for (const Stroke &stroke : turning.profile.strokes())
          canvas.strokes.push_back((is_reversed ? stroke.reflected() : stroke)
                                     .shifted(Point<2>(axis.meridian(turning.axis.origin + hit.shift)[0], 0)));
      }
    }
  }

  Product turned_product(const Painting<3> &painting, const Zone<3> &zone, const Discretization &discretization,
                         const double grid_spacing)
  {
    Course    course = course_around(zone);
    PatchPlan plan   = {meridian_of(zone), discretization, grid_spacing};
    Canvas   &canvas = plan.canvas;

    draw_profiles(painting, zone, canvas);
    if (const double x = course.origin[0]; zone.drum.value().axis.coordinate() == 0U)
      for (const double face : painting.faces_between(x + plan.inner_box().lower[0], x + plan.inner_box().upper[0]))
        canvas.faces.push_back(face - x);
    const auto dipoles = dipoles_in(painting, zone, discretization);
    for (const auto &[dipole, gap] : dipoles)
      canvas.dipoles.emplace_back(course.invert(dipole, 0).first, gap);
    canvas.material_at = [&](const Point<2> &place) { return painting.material_at(course.position(place, 0)); };
    describe_places(painting, course, 0, canvas);

    resolve_angle(plan, dipoles, course);
    return {std::make_shared<Patch<2>>(plan), course};
  }
}
