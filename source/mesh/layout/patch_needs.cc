#include "input/subjects.h"
#include "mesh/layout/layout.h"
#include "mesh/layout/patch_needs.h"

#include <iomanip>

namespace hime::internal
{
  namespace
  {
    /// A point of a patch costs about ten of a grid. So fitted grids keep a feature until they need cells this many
    /// times smaller: throughout the domain, or at the feature alone.
    constexpr double refinement_of_domain = 3, refinement_of_feature = 6;

    /// In 3D fitted grids cost more, and a turned patch hardly more than in 2D. So they may only halve the time step.
    constexpr double refinement_in_3d = 2;

    /// The cells that fitted grids of order 4 put along a radius of curvature, across a layer, and along a period.
    constexpr double cells_on_radius = 10.6, cells_across_layer = 5, cells_in_period = 16.1;

    /// A dipole on a Cartesian grid keeps this many cells from a collar's surface, from a face and from a wall.
    constexpr double dipole_to_surface = 12, dipole_to_face = 7, dipole_to_wall = 4;

    /// Between a large body and a plane or another large one, so that they cross the side of a patch well apart.
    constexpr double cells_around_large_body = 16;

    /// A mesh would take the two sides of anything thinner for one.
    void check_size(const Subject &subject, const char *what, const double size, const double spacing)
    {
      constexpr double least_share = 1e-5;
      AssertThrow(size >= least_share * spacing, Fault(subject, what, " of ", std::setprecision(3), size,
                                                       " is too small for any mesh at this spacing, which needs ",
                                                       least_share * spacing, " or more. Are the units right?"));
    }

    template <int dim>
    void check_sizes(const Painting<dim> &painting, const double spacing)
    {
      for (const Body<dim> &body : painting.scene.bodies)
      {
        if (const auto *const slab = dynamic_cast<const Slab<dim> *>(body.shape.get()))
          check_size(Subjects::body(body.name), "a thickness", slab->to - slab->from, spacing);
        for (const Coating &coating : body.coatings)
          check_size(Subjects::coatings(body.name), "a thickness", coating.thickness, spacing);
      }
      for (const Figure<dim> &figure : painting.figures)
      {
        const Tensor<1, dim> sides = figure.box.upper - figure.box.lower;
        check_size(Subjects::body(painting.scene.bodies[figure.body].name), "a width",
                   *std::min_element(&sides[0], &sides[0] + dim) - 2 * figure.offsets.back(), spacing);
      }
    }

    /// A patch solves Maxwell's equations and no others. Grids that know nothing of the materials may serve any.
    bool may_solve_another_equation(const Discretization &discretization)
    {
      const auto &media = discretization.media;
      return media.empty() ||
             (discretization.wave_equation == WaveEquation::paper &&
              std::any_of(media.begin(), media.end(), [](const auto &medium) { return !medium.is_neutral; }));
    }

    template <int dim>
    class Needs
    {
    public:
      Needs(const Regions<dim> &regions, const Painting<dim> &painting, const Discretization &discretization)
        : regions(regions)
        , domain(regions.domain)
        , painting(painting)
        , discretization(discretization)
        , touching(1e3 * regions.tolerance)
        , spacing(may_solve_another_equation(discretization) ? 0 : discretization.spacing)
      {
      }

      bool has_tight_curve(const Figure<dim> &figure) const
      {
        return !figure.is_smooth() || is_tiny(figure.inner_radius() / cells_on_radius) ||
               refines_domain(figure.outer_radius() / cells_on_radius);
      }

      /// Its fitted grids need room on all sides, but for small bodies, which the patches take.
      std::optional<LargeBody> as_large_body(const Figure<dim> &figure) const
      {
        const double room  = cells_around_large_body * discretization.spacing;
        auto         large = LargeBody::of(painting, figure, discretization);
        if (!large || (!large->corners.empty() && !has_tight_curve(figure)) ||
            is_metallic(painting.scene.bodies[figure.body].material) || is_metallic(domain.material) ||
            std::min(gap_to_faces(figure.box), gap_to_walls(figure.box)) < room)
          return std::nullopt;
        for (const auto &hit : painting.index.meeting(figure.box.grown(room)))
          if (const Figure<dim> &other = painting.figures[hit.box];
              (&other != &figure || hit.shift.norm() > 0) && LargeBody::is_long(other, discretization))
            return std::nullopt;
        return large;
      }

      bool needs_patch(const Figure<dim> &figure) const
      {
        const Body<dim> &body = painting.scene.bodies[figure.body];
        if (has_tight_curve(figure) || is_metallic(body.material) || is_metallic(domain.material))
          return true;
        for (const Coating &coating : body.coatings)
          if (is_metallic(coating.material) || is_tiny(coating.thickness / cells_across_layer))
            return true;
        return is_near_plane(figure) || is_near_neighbor(figure);
      }

      bool needs_patch(const unsigned int s) const
      {
        const Stratum &stratum = regions.strata[s];

        // A patch cannot follow a slab into an absorber.
        if (regions.strata.size() == 1 || regions.has_open_sides() || regions.is_conductor(s) ||
            (s == 0 && regions.is_open(0)) || (s + 1 == regions.strata.size() && regions.is_open(1)))
          return false;
        return is_metallic(stratum.material) || refines_domain((stratum.to - stratum.from) / cells_across_layer);
      }

      bool needs_patch(const Point<dim> &dipole) const
      {
        for (const auto &hit : painting.index.meeting(Box<dim>{dipole, dipole}.grown(2 * dipole_to_surface * spacing)))
        {
          const Figure<dim> &figure = painting.figures[hit.box];
          const double       margin = std::max(0., OverlapRules<dim>::cartesian_hole * spacing - figure.inner_radius());
          for (const double offset : figure.offsets)
            if (std::abs(figure.distance(dipole - hit.shift) - offset) < dipole_to_surface * spacing + margin)
              return true;
        }
        return gap_to_faces({dipole, dipole}) < dipole_to_face * spacing ||
               gap_to_walls({dipole, dipole}) < dipole_to_wall * spacing;
      }

    private:
      bool refines_domain(const double cell) const
      {
        return cell < spacing / (dim == 2 ? refinement_of_domain : refinement_in_3d);
      }
      bool   is_tiny(const double cell) const { return cell < tiny_cell(); }
      double tiny_cell() const { return spacing / (dim == 2 ? refinement_of_feature : refinement_in_3d); }

      bool is_metallic(const MaterialId material) const
      {
        const Discretization::Medium medium = discretization.medium(material);
        return refines_domain(std::min(medium.normal_spacing, medium.surface_spacing));
      }

      /// These are negative where the box crosses one.
      double gap_to_faces(const Box<dim> &box) const
      {
        double gap = std::numeric_limits<double>::infinity();
        for (unsigned int s = domain.is_periodic(0) ? 0 : 1; s < regions.strata.size() && !regions.is_seamless(); ++s)
        {
          const Point<dim> on_face = regions.strata[s].from * Point<dim>::unit_vector(0);
          gap =
            std::min(gap, std::abs(shortest_way(domain, box.center(), on_face)[0]) - (box.upper - box.lower)[0] / 2);
        }
        return gap;
      }

      double gap_to_walls(const Box<dim> &box) const
      {
        double gap = std::numeric_limits<double>::infinity();
        for (unsigned int d = 0; d < dim; ++d)
          for (const unsigned int side : {0, 1})
            if (domain.boundaries[d][side] == Boundary::conductor)
              gap = std::min(gap, side == 0 ? box.lower[d] - domain.lower[d] : domain.upper[d] - box.upper[d]);
        return gap;
      }

      bool is_near_plane(const Figure<dim> &figure) const
      {
        using Rules      = OverlapRules<dim>;
        const double gap = std::min(gap_to_faces(figure.box), gap_to_walls(figure.box));
        if (gap <= touching)
          return true;
        if (regions.is_conductor(regions.stratum_at(regions.wrap(figure.box.center())[0])))
          return false;
        for (unsigned int d = 0; d < dim; ++d)
          if (domain.is_periodic(d) && refines_domain((domain.upper[d] - domain.lower[d]) / cells_in_period))
            return true;
        return refines_domain(gap / Rules::cells_to_plane) ||
               refines_domain((gap + figure.inner_radius()) / (Rules::cells_to_plane + Rules::cartesian_hole));
      }

      bool is_near_neighbor(const Figure<dim> &figure) const
      {
        const double narrow = std::max(touching, OverlapRules<dim>::cells_in_gap * tiny_cell());
        for (const auto &hit : painting.index.meeting(figure.box.grown(narrow)))
          if (const Figure<dim> &other = painting.figures[hit.box]; &other != &figure || hit.shift.norm() > 0)
          {
            const auto [lowest, highest] = figure.heights_above(other, hit.shift);
            for (const double offset : other.offsets)
              if (lowest - narrow < offset && offset < highest + narrow)
                return true;
          }
        return false;
      }

      const Regions<dim>   &regions;
      const Domain<dim>    &domain;
      const Painting<dim>  &painting;
      const Discretization &discretization;

      /// A gap below the first is a contact. The second is 0 if patches take only what fitted grids cannot do at all.
      const double touching, spacing;
    };
  }

  template <int dim>
  PatchNeeds<dim> find_patch_needs(const Regions<dim> &regions, const Painting<dim> &painting,
                                   const Discretization &discretization)
  {
    const Needs<dim>       needs(regions, painting, discretization);
    PatchNeeds<dim>        result;
    std::vector<Box<dim>> &features = result.features;
    for (const Figure<dim> &figure : painting.figures)
    {
      if constexpr (dim == 2)
        if (const auto large = needs.as_large_body(figure))
        {
          features.insert(features.end(), large->corners.begin(), large->corners.end());
          result.large_bodies.emplace(figure.body, *large);
          continue;
        }
      if (needs.needs_patch(figure))
        features.push_back(figure.box);
    }

    // In 3D a swept patch would cost more than the finer grids of a thin slab.
    if constexpr (dim == 2)
      for (unsigned int s = 0; s < regions.strata.size(); ++s)
        if (needs.needs_patch(s))
          features.push_back(
            {{regions.strata[s].from, regions.domain.lower[1]}, {regions.strata[s].to, regions.domain.upper[1]}});
    for (const Point<3> &place : discretization.dipoles)
    {
      const auto dipole = in_scene<dim>(place);
      if (regions.is_in_domain(dipole) && needs.needs_patch(dipole))
        features.push_back({dipole, dipole});
    }
    if (!features.empty())
      check_sizes(painting, discretization.spacing);
    return result;
  }

  template PatchNeeds<2> find_patch_needs(const Regions<2> &, const Painting<2> &, const Discretization &);
  template PatchNeeds<3> find_patch_needs(const Regions<3> &, const Painting<3> &, const Discretization &);
}
