// How the regions of a scene are found, and which scenes are refused.

#include "geometry/regions.h"
#include "input/subjects.h"
#include "input/text.h"

#include <numeric>

namespace hime::internal
{
  namespace
  {
    constexpr const char *junction =
      "; fitted grids cannot follow a place where materials meet like that. Part them, or "
      "put one wholly inside the other.";

    template <int dim>
    const Domain<dim> &checked(const Domain<dim> &domain)
    {
      for (unsigned int d = 0; d < dim; ++d)
      {
        const char axis = "xyz"[d];
        AssertThrow(domain.lower[d] < domain.upper[d],
                    Fault(Subjects::upper_corner, "must lie above the lower corner in ", axis, "."));
        AssertThrow(domain.is_periodic(d) == (domain.boundaries[d][1] == Boundary::periodic),
                    Fault(Subjects::boundary(d), "both ends must be periodic, or neither."));
        AssertThrow(domain.bloch_vector[d] == 0 || (d > 0 && domain.is_periodic(d)),
                    d == 0 ? Fault(Subjects::bloch_vector, "has no component along x.")
                           : Fault(Subjects::boundary(d), "must be periodic for a Bloch vector with a component along ",
                                   axis, "."));
      }
      return domain;
    }
  }

  template <int dim>
  Regions<dim>::Regions(const Scene<dim> &scene, const Planner &plan_patches)
    : domain(checked(scene.domain))
    , tolerance(tolerance_of(domain))
    , strata(stratify(scene, tolerance))
  {
    for (const Stratum &stratum : strata)
      materials.push_back(stratum.material);
    check_sides();

    for (const Body<dim> &body : scene.bodies)
    {
      for (const Coating &coating : body.coatings)
        AssertThrow(coating.thickness > 0, Fault(Subjects::coatings(body.name), "a thickness must be positive."));
      AssertThrow(!is_slab(body) || body.holes.empty(),
                  Fault(Subjects::body(body.name), "a slab has no holes; put a body inside it."));
    }

    if (plan_patches)
      patching = plan_patches(*this);
    patching.holds_body.resize(scene.bodies.size());
    std::vector<Box<dim>> boxes, zones;
    for (const Zone<dim> &zone : patching.zones)
      zones.push_back(zone.box);
    zone_index = BoxIndex<dim>(zones, image_shifts(domain, zones));
    cover_strata();

    for (unsigned int b = 0; b < scene.bodies.size(); ++b)
      if (!is_slab(scene.bodies[b]) && !patching.holds_body[b])
      {
        Body<dim> body = scene.bodies[b];
        if (const auto stand_in = patching.stand_ins.find(b); stand_in != patching.stand_ins.end())
          body.shape = stand_in->second;
        add_particles(body, particles, materials);
      }
    add_patched_regions(scene);

    for (const Particle<dim> &particle : particles)
    {
      if (!particle.host)
        check_clear_of_walls(particle);
      boxes.push_back(particle.surfaces.back().box);
    }
    images         = image_shifts(domain, boxes);
    particle_index = BoxIndex<dim>(boxes, images);

    // Parents come before their children.
    std::vector<unsigned int> largest_first(particles.size());
    std::iota(largest_first.begin(), largest_first.end(), 0);
    std::stable_sort(largest_first.begin(), largest_first.end(),
                     [&](const auto a, const auto b) { return boxes[a].radius() > boxes[b].radius(); });
    for (unsigned int particle = 0; particle < particles.size(); ++particle)
      find_parent(particle);
    for (const unsigned int particle : largest_first)
      settle(particle, scene);

    AssertThrow(std::count(materials.begin(), materials.end(), perfect_conductor) < std::ptrdiff_t(materials.size()),
                Fault(Subjects::host, "a conductor fills the whole domain; add a body, which is then a cavity."));
  }

  template <int dim>
  void Regions<dim>::check_sides()
  {
    const bool is_all_conductor =
      std::count(materials.begin(), materials.end(), perfect_conductor) == std::ptrdiff_t(materials.size());
    for (unsigned int d = 0; d < dim; ++d)
      for (const unsigned int side : {0, 1})
        if (Boundary &boundary = domain.boundaries[d][side];
            boundary == Boundary::open && (is_all_conductor || (d == 0 && is_conductor(stratum_at_end(side)))))
          boundary = Boundary::conductor;

    for (unsigned int d = 1; d < dim; ++d)
      AssertThrow(has_open_sides() || domain.is_periodic(d) || !(is_open(0) || is_open(1)),
                  Fault(Subjects::boundary(d), "must be periodic or open while an end in x is open."));
  }

  template <int dim>
  void Regions<dim>::cover_strata()
  {
    for (std::size_t s = strata.size(); s-- > 0 && strata.size() > 1;)
    {
      const Stratum stratum = strata[s];
      const bool    is_end  = (s == 0 && is_open(0)) || (s + 1 == strata.size() && is_open(1));
      Point<dim>    middle  = domain.lower;
      middle[0]             = (stratum.from + stratum.to) / 2;
      const auto hit        = zone_at(middle);
      if (is_end || !is_covered(middle[0]))
        continue;
      const Zone<dim> &zone = patching.zones[hit.value().box];
      const Box<dim>   box  = zone.box.shifted(hit.value().shift).grown(tolerance);
      if (!zone.spans(0) && (stratum.from < box.lower[0] || stratum.to > box.upper[0]))
        continue;

      // The face that is left lies within the zone too.
      if (s + 1 < strata.size())
        strata[s + 1].from = stratum.from;
      else
        strata[s - 1].to = stratum.to;
      covered_strata.push_back(stratum);
      strata.erase(strata.begin() + s);
      materials.erase(materials.begin() + s);
    }
  }

  template <int dim>
  void Regions<dim>::add_patched_regions(const Scene<dim> &scene)
  {
    first_patched_region = materials.size();
    if (patching.zones.empty())
      return;

    std::set<MaterialId> found = {domain.material};
    for (const std::vector<Stratum> *list : {&strata, &covered_strata})
      for (const Stratum &stratum : *list)
        found.insert(stratum.material);
    for (unsigned int b = 0; b < scene.bodies.size(); ++b)
      if (patching.holds_body[b] || patching.stand_ins.count(b) > 0)
      {
        found.insert(scene.bodies[b].material);
        for (const Coating &coating : scene.bodies[b].coatings)
          found.insert(coating.material);
      }
    materials.insert(materials.end(), found.begin(), found.end());
  }

  template <int dim>
  void Regions<dim>::check_clear_of_walls(const Particle<dim> &particle) const
  {
    const Box<dim> &box = particle.surfaces.back().box;
    check_in_domain(domain, particle.subject, box, tolerance);
    for (unsigned int d = 0; d < dim; ++d)
      for (const unsigned int side : {0, 1})
        AssertThrow((side == 0 ? box.lower[d] - domain.lower[d] : domain.upper[d] - box.upper[d]) > tolerance ||
                      domain.boundaries[d][side] != Boundary::conductor,
                    Fault(particle.subject, "touches a conducting side; it spans ", "xyz"[d], " = ", box.lower[d],
                          " to ", box.upper[d], ". Leave a gap."));
  }

  template <int dim>
  void Regions<dim>::find_parent(const unsigned int particle)
  {
    Particle<dim>      &own     = particles[particle];
    const Surface<dim> &outline = own.surfaces.back();
    for (const auto &hit : particle_index.meeting(outline.box.grown(tolerance)))
    {
      if (hit.box == particle && hit.shift.norm() == 0)
        continue;
      const auto       &others = particles[hit.box].surfaces;
      const std::string other =
        hit.box == particle ? "its own periodic image" : concatenate(particles[hit.box].subject);
      const auto height = [&](const Point<dim> &point) { return others[0].shape->distance(point - hit.shift); };

      // The outline must lie below one of the other's surfaces, and above the one before.
      const double lowest = outline.minimum(height).value;
      const auto   above =
        std::find_if(others.begin(), others.end(), [&](const auto &each) { return lowest <= each.offset + tolerance; });
      if (above == others.end())
        continue;
      if (-outline.minimum([&](const Point<dim> &point) { return -height(point); }).value > above->offset - tolerance)
      {
        const auto contact =
          outline.minimum([&](const Point<dim> &point) { return std::abs(height(point) - above->offset); });
        throw Fault(own.subject, lowest < above->offset - tolerance ? "overlaps " : "touches ", other, " near ",
                    coordinates(wrap(contact.place), outline.box.radius()), junction);
      }
      AssertThrow(above == others.begin() ||
                    outline.distance(others[0].shape->patches()[0]->position({}, others[0].offset) + hit.shift) > 0,
                  Fault(own.subject, "lies in a coating of ", other, " and around its core; make it a coating too."));

      if (!own.parent ||
          above->box.radius() < particles[own.parent->particle].surfaces[own.parent->surface].box.radius())
        own.parent = {hit.box, static_cast<unsigned int>(above - others.begin()), hit.shift};
    }
  }

  template <int dim>
  void Regions<dim>::settle(const unsigned int particle, const Scene<dim> &scene)
  {
    Particle<dim> &own = particles[particle];
    const Box<dim> box = own.surfaces.back().box;

    unsigned int depth = 0;
    if (own.parent)
    {
      Particle<dim> &parent       = particles[own.parent->particle];
      own.surfaces.back().outside = parent.surfaces[own.parent->surface].inside;
      depth                       = parent.surfaces[own.parent->surface].depth + 1;
      parent.children.push_back(particle);
    }
    else
      own.surfaces.back().outside = stratum_at(wrap(box.center())[0]);
    for (auto each = own.surfaces.rbegin(); each != own.surfaces.rend(); ++each)
      each->depth = depth++;

    if (own.host)
    {
      const auto &host = particles[*own.host].surfaces;
      AssertThrow(own.surfaces.back().outside == host[0].inside,
                  Fault(own.subject, "must lie within its body, and within nothing else there."));
      materials[own.surfaces[0].inside] = materials[host.back().outside];
    }

    const std::array<double, 2> gaps = gaps_to_planes(particle);
    for (const unsigned int side : {0, 1})
      if (gaps[side] <= tolerance && !(is_open(side) && own.surfaces.back().outside == stratum_at_end(side)))
      {
        const double plane = side == 0 ? box.lower[0] - gaps[0] : box.upper[0] + gaps[1];
        const auto   contact =
          wrap(own.surfaces.back().minimum([&](const Point<dim> &point) { return std::abs(point[0] - plane); }).place);
        const auto height = [&](const Body<dim> &body)
        {
          return is_slab(body) ? body.shape->distance(contact) - total_thickness(body.coatings)
                               : std::numeric_limits<double>::infinity();
        };
        const auto slab = std::min_element(scene.bodies.begin(), scene.bodies.end(),
                                           [&](const auto &a, const auto &b) { return height(a) < height(b); });
        throw Fault(own.subject, "overlaps or touches ", Subjects::body(slab->name), " near ",
                    coordinates(contact, box.radius()), junction);
      }
  }

  template Regions<2>::Regions(const Scene<2> &, const Planner &);
  template Regions<3>::Regions(const Scene<3> &, const Planner &);
}
