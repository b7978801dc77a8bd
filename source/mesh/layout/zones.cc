#include "base/rules.h"
#include "mesh/layout/cut_surface.h"
#include "mesh/layout/patch_needs.h"
#include "mesh/layout/zone_contents.h"
#include "mesh/layout/zones.h"

namespace hime::internal
{
  namespace
  {
    /// In cells: how far a patch reaches beyond its features, and the room that the grids need between its side and
    /// a plane, a particle, or a dipole.
    constexpr double least_margin = 10, room_to_plane = 6, room_to_particle = 14, room_to_dipole = 12;

    /// The coupling can feed the waves that the grids barely resolve. A narrower strip between two patches, or between
    /// a patch and its image, has too little dissipation for that.
    constexpr double room_to_patch = 24;

    /// The surface of a large body is near the side of a zone from this far outside it on. It then keeps this far from
    /// the sides along which it runs. The fitted grids that come in with it stay clear of all that lies this deep.
    constexpr double reach_of_surface = 8, room_along_surface = 16, reach_of_collar = 20;

    /// The overlap leaves a false force on a small body, which weighs h⁴/(k² margin⁶) against the true one.
    template <int dim>
    double margin_for(const Regions<dim> &regions, const Discretization &discretization)
    {
      const double h = discretization.spacing;
      const double k = discretization.lowest_frequency / discretization.medium(regions.material_at_end(0)).speed;
      return h * std::clamp(4.5 / std::cbrt(k * h), least_margin, 4 * least_margin);
    }

    template <int dim>
    class Planner
    {
    public:
      Planner(const Scene<dim> &scene, const Regions<dim> &regions, const Discretization &discretization)
        : regions(regions)
        , domain(regions.domain)
        , discretization(discretization)
        , h(discretization.spacing)
        , margin(margin_for(regions, discretization))
        , symmetry(domain, discretization.mirrors)
        , result{{},
                 std::vector<bool>(scene.bodies.size()),
                 {},
                 std::make_shared<Painting<dim>>(scene, regions.tolerance)}
        , figures(result.painting->figures)
      {
        for (const Point<3> &place : discretization.dipoles)
          dipoles.push_back(in_scene<dim>(place));
      }

      Patching<dim> plan()
      {
        const PatchNeeds<dim> needs = find_patch_needs(regions, *result.painting, discretization);
        if constexpr (dim == 2)
          admit(needs.large_bodies);
        for (const Box<dim> &feature : needs.features)
          zones.push_back({feature.grown(margin)});

        // Each rule only enlarges a zone, so this ends.
        do
        {
          has_grown = false;
          merge();
          for (Zone<dim> &zone : zones)
          {
            take_in_neighbors(zone);
            take_in_faces(zone);
            if (const auto drum = drum_in(zone))
              enlarge(zone, drum->box());
            fit_to_sides(zone);
          }
          match_mirror_images();
        } while (has_grown);

        for (Zone<dim> &zone : zones)
          if (choose_mesh(zone))
          {
            for (unsigned int d = 0; d < dim; ++d)
              if (zone.sides[d][0] == Side::periodic)
                move_seam(zone, d);
            result.zones.push_back(zone);
          }
        return result;
      }

    private:
      using Side = ZoneSide;

      /// Those that a mirror plane would cut badly lie wholly in a patch.
      void admit(const std::map<unsigned int, LargeBody> &candidates)
      {
        for (const auto &[body, large] : candidates)
          if (const auto cuts = symmetry.cuts_of(large.stand_in.box);
              !cuts || cut_surface(*large.stand_in.shape, *cuts))
            large_bodies.emplace(body, large);
          else
            zones.push_back({large.stand_in.box.grown(margin)});
      }

      /// The drum that would hold all that lies in a zone, if there is one.
      std::optional<Drum<dim>> drum_in(const Zone<dim> &zone) const
      {
        if constexpr (dim == 3)
          return ZoneContents(regions, *result.painting, zone, dipoles).drum(margin);
        return std::nullopt;
      }

      /// Returns whether a zone can be meshed. If not, its bodies are left to fitted grids.
      bool choose_mesh(Zone<dim> &zone)
      {
        if constexpr (dim == 3)
        {
          const ZoneContents contents(regions, *result.painting, zone, dipoles);
          zone.drum = contents.drum(margin);
          if (zone.drum)
            zone.box = zone.drum->box();
          else if (!contents.needs_sweep())
          {
            for (const auto &hit : contents.figures)
              result.holds_body[figures[hit.box].body] = false;
            return false;
          }
        }
        return true;
      }

      double period(const unsigned int d) const { return domain.upper[d] - domain.lower[d]; }

      Box<dim> nearest_image(const Box<dim> &box, const Zone<dim> &zone) const
      {
        return box.shifted(zone.box.center() + shortest_way(domain, zone.box.center(), box.center()) - box.center());
      }

      /// The box, grown along an axis until it spans the domain.
      Box<dim> across_domain(Box<dim> box, const unsigned int d) const
      {
        box.lower[d] -= period(d);
        box.upper[d] += period(d);
        return box;
      }

      bool is_near(const Box<dim> &box, const Zone<dim> &zone, const double cells) const
      {
        return nearest_image(box, zone).grown(cells * h).common(zone.box).has_value();
      }

      void enlarge(Zone<dim> &zone, const Box<dim> &box)
      {
        const Box<dim> both = zone.box.joined(nearest_image(box, zone));
        for (unsigned int d = 0; d < dim; ++d)
          for (const unsigned int side : {0, 1})
          {
            double      &own    = (side == 0 ? zone.box.lower : zone.box.upper)[d];
            const double wanted = (side == 0 ? both.lower : both.upper)[d];
            if (zone.sides[d][side] == Side::overlap && std::abs(wanted - own) > 1e-9 * h)
              std::tie(own, has_grown) = std::pair(wanted, true);
          }
      }

      void merge()
      {
        for (std::size_t i = 0; i < zones.size(); ++i)
          for (std::size_t j = i + 1; j < zones.size();)
            if (is_near(zones[j].box, zones[i], room_to_patch))
            {
              enlarge(zones[i], zones[j].box);
              zones.erase(zones.begin() + j);
              has_grown = true;
            }
            else
              ++j;
      }

      /// Makes the zones symmetric, whatever the order in which they have grown.
      void match_mirror_images()
      {
        for (const Mirror &mirror : symmetry.mirrors)
          for (std::size_t i = 0, n = zones.size(); i < n; ++i)
          {
            Box<dim> image           = zones[i].box;
            image.lower[mirror.axis] = 2 * mirror.place - zones[i].box.upper[mirror.axis];
            image.upper[mirror.axis] = 2 * mirror.place - zones[i].box.lower[mirror.axis];
            const auto twin =
              std::find_if(zones.begin(), zones.end(), [&](const Zone<dim> &zone) { return is_near(image, zone, 0); });
            if (twin != zones.end())
              enlarge(*twin, image);
            else
            {
              zones.push_back({image});
              has_grown = true;
            }
          }
      }

      void take_in_neighbors(Zone<dim> &zone)
      {
        double room = margin;
        if constexpr (dim == 2)
          room = let_surfaces_cross(zone) ? std::max(margin, reach_of_collar * h) : margin;
        for (const Figure<dim> &figure : figures)
          if (large_bodies.count(figure.body) == 0 && is_near(figure.box, zone, room_to_particle))
          {
            result.holds_body[figure.body] = true;
            enlarge(zone, figure.box.grown(room));
          }
        for (const Point<dim> &dipole : dipoles)
          if (is_near({dipole, dipole}, zone, room_to_dipole))
            enlarge(zone, Box<dim>{dipole, dipole}.grown(room));
      }

      /// Returns whether the surface of a large body comes near its sides. One that lies wholly within it, or would
      /// meet a zone that spans the domain, becomes a body like any other.
      bool let_surfaces_cross(Zone<dim> &zone)
      {
        bool is_crossed = false;
        for (auto entry = large_bodies.begin(); entry != large_bodies.end();)
        {
          const auto &[body, large] = *entry;
          bool leaves               = true;
          if (is_near(large.stand_in.box, zone, room_to_particle))
          {
            result.stand_ins[body] = large.stand_in.shape;
            leaves                 = false;
            for (const LargeBody::Sample &sample : large.samples)
            {
              const Box<dim> spot   = nearest_image({sample.place, sample.place}, zone);
              const double   height = zone.height_above_core({}, spot.lower) / h;
              leaves |= height > -least_margin;
              if (height > -least_margin && height < reach_of_surface)
              {
                is_crossed = true;
                enlarge(zone,
                        sample.may_cross ? room_beside(spot, sample.axis, zone) : spot.grown((least_margin + 1) * h));
              }
            }
            leaves &= zone.sides == decltype(zone.sides){};
          }
          if (!leaves)
          {
            result.stand_ins.erase(body);
            has_grown = true;
          }
          entry = leaves ? std::next(entry) : large_bodies.erase(entry);
        }
        return is_crossed;
      }

      /// The zone, grown so that a surface that runs along an axis has room on both sides of a spot.
      Box<dim> room_beside(const Box<dim> &spot, const unsigned int axis, const Zone<dim> &zone) const
      {
        Box<dim> box    = zone.box.joined(spot.grown(room_along_surface * h));
        box.lower[axis] = zone.box.lower[axis];
        box.upper[axis] = zone.box.upper[axis];
        return box;
      }

      /// A face either crosses a zone well within it, or keeps away. Only one between plain dielectrics may leave it,
      /// unless it must do so to reach an open side.
      void take_in_faces(Zone<dim> &zone)
      {
        const auto may_leave = [&](const unsigned int s)
        { return may_leave_patch(regions.materials[s], discretization); };
        const unsigned int n = regions.strata.size();
        for (unsigned int s = domain.is_periodic(0) ? 0 : 1; s < n && n > 1; ++s)
        {
          Box<dim> face = zone.box;
          face.lower[0] = face.upper[0] = regions.strata[s].from;
          if (!is_near(face, zone, room_to_plane))
            continue;
          face.lower[0] -= least_margin * h;
          face.upper[0] += least_margin * h;
          if (!regions.has_open_sides() && !(may_leave(s) && may_leave((s + n - 1) % n)))
            for (unsigned int d = 1; d < dim; ++d)
              face = across_domain(face, d);
          enlarge(zone, face);
        }
      }

      void fit_to_sides(Zone<dim> &zone)
      {
        const auto before = zone.sides;
        for (unsigned int d = 0; d < dim; ++d)
        {
          double &lower = zone.box.lower[d], &upper = zone.box.upper[d];
          if (domain.is_periodic(d) && upper - lower + room_to_patch * h > period(d))
            std::tie(lower, upper, zone.sides[d]) =
              std::tuple(domain.lower[d], domain.upper[d], std::array{Side::periodic, Side::periodic});
          if (domain.boundaries[d][0] == Boundary::conductor && lower - room_to_patch / 2 * h < domain.lower[d])
            std::tie(lower, zone.sides[d][0]) = std::pair(domain.lower[d], Side::wall);
          if (domain.boundaries[d][1] == Boundary::conductor && upper + room_to_patch / 2 * h > domain.upper[d])
            std::tie(upper, zone.sides[d][1]) = std::pair(domain.upper[d], Side::wall);
        }
        has_grown |= zone.sides != before;

        // A wall can hold a charge, which a patch keeps only if it covers the whole wall. A drum cannot do
        // that, and the only other mesh may not suit its bodies.
        for (unsigned int d = drum_in(zone) ? 1 : 0; d < dim; ++d)
          for (unsigned int along = 0; along < dim; ++along)
            if (domain.is_periodic(along) && (zone.sides[d][0] == Side::wall || zone.sides[d][1] == Side::wall))
              enlarge(zone, across_domain(zone.box, along));
      }

      /// Puts the periodic sides where they cut off no slivers, and if possible no body at all.
      void move_seam(Zone<dim> &zone, const unsigned int d) const
      {
        std::vector<Box<dim>> boxes;
        for (const Figure<dim> &figure : figures)
          if (is_near(figure.box, zone, 0))
            boxes.push_back(figure.box);
        for (const Point<dim> &dipole : dipoles)
          boxes.push_back({dipole, dipole});

        std::vector<double> marks =
          d == 0 ? result.painting->faces_between(domain.lower[0], domain.upper[0]) : std::vector<double>();
        for (const Box<dim> &box : boxes)
          for (const Point<dim> &point : {box.lower, box.center(), box.upper})
            marks.push_back(regions.wrap(point)[d]);
        if (marks.empty())
          return;
        std::sort(marks.begin(), marks.end());
        marks.push_back(marks[0] + period(d));

        std::pair<double, double> best = {0, 0};
        for (std::size_t i = 0; i + 1 < marks.size(); ++i)
        {
          const double seam   = (marks[i] + marks[i + 1]) / 2;
          const auto   is_cut = [&](const Box<dim> &box)
          { return std::abs(std::remainder(box.center()[d] - seam, period(d))) < (box.upper - box.lower)[d] / 2; };
          const double worth = (marks[i + 1] - marks[i]) * (std::any_of(boxes.begin(), boxes.end(), is_cut) ? 0.3 : 1);
          if (worth > (1 + 1e-6) * best.first)
            best = {worth, seam};
        }
        zone.box.lower[d] = best.second - period(d);
        zone.box.upper[d] = best.second;
      }

      const Regions<dim>   &regions;
      const Domain<dim>    &domain;
      const Discretization &discretization;
      const double          h, margin;
      const Symmetry<dim>   symmetry;

      Patching<dim>                     result;
      const std::vector<Figure<dim>>   &figures;
      std::vector<Point<dim>>           dipoles;
      std::vector<Zone<dim>>            zones;
      std::map<unsigned int, LargeBody> large_bodies;
      bool                              has_grown = false;
    };
  }

  template <int dim>
  Regions<dim> divide(const Scene<dim> &scene, const Discretization &discretization)
  {
    if (const Rules rules(discretization.rules); dim == 2 ? rules.has_patches() : rules.has_patches_in_3d())
      return Regions<dim>(scene,
                          [&](const Regions<dim> &bare) { return Planner<dim>(scene, bare, discretization).plan(); });
    return Regions<dim>(scene);
  }

  template Regions<2> divide(const Scene<2> &, const Discretization &);
  template Regions<3> divide(const Scene<3> &, const Discretization &);
}
