#include <hime/geometry/prism.h>
#include <hime/geometry/revolution.h>

#include "geometry/periods.h"
#include "geometry/strata.h"
#include "geometry/symmetric_bodies.h"
#include "input/subjects.h"
#include "material/atom_forces.h"
#include "mesh/layout/cut_surface.h"
#include "scheme/start/initial_fields.h"
#include "simulation/problem/mirror_planes.h"

#include <set>
#include <variant>

namespace hime::internal
{
  namespace
  {
    /// Half of a domain with fewer cells than this would be mostly halo.
    constexpr double fewest_cells_to_halve = 16;

    /// Two values are the same if they differ by less than this share of the largest.
    constexpr double largest_mismatch = 1e-9;

    /// Compares values with their images, and tells whether all have matched.
    class Comparison
    {
    public:
      void add(const Vector3 &value, const Vector3 &image)
      {
        largest    = std::max(largest, value.norm());
        difference = std::max(difference, (value - image).norm());
      }

      bool matches() const { return difference <= largest_mismatch * largest; }

    private:
      double largest = 0, difference = 0;
    };

    template <int dim>
    std::set<MaterialId> materials_in(const Scene<dim> &scene)
    {
      std::set<MaterialId> used = {scene.domain.material};
      for (const Body<dim> &body : scene.bodies)
      {
        used.insert(body.material);
        for (const Coating &coating : body.coatings)
          used.insert(coating.material);
      }
      used.erase(perfect_conductor);
      return used;
    }

    /// In 3D a narrow domain may still have much to step: the room around a body, or the cells of a swept patch.
    template <int dim>
    bool is_worth_halving(const Problem<dim> &problem, const unsigned int axis)
    {
      constexpr double fewest_around_bodies = 4, fewest_in_period = 6;
      const auto &[domain, bodies] = problem.scene;
      const double cells           = (domain.upper - domain.lower)[axis] / problem.discretization.spacing;
      if (cells >= fewest_cells_to_halve || dim == 2 || !problem.provenance.rules.has_patches_in_3d())
        return cells >= fewest_cells_to_halve;
      if (domain.boundaries[axis][0] == Boundary::open)
        return cells >= fewest_around_bodies && !std::all_of(bodies.begin(), bodies.end(), is_slab<dim>);

      const auto may_be_swept = [](const Body<dim> &body)
      {
        return dynamic_cast<const Prism *>(body.shape.get()) != nullptr ||
               dynamic_cast<const Cylinder *>(body.shape.get()) != nullptr;
      };
      return cells >= fewest_in_period && std::any_of(bodies.begin(), bodies.end(), may_be_swept);
    }

    /// Each of its tests returns what breaks the symmetry in a mirror, or nothing.
    template <int dim>
    class Search
    {
    public:
      explicit Search(const Problem<dim> &problem)
        : problem(problem)
        , domain(problem.scene.domain)
        , used(materials_in(problem.scene))
      {
      }

      /// Returns the mirror across an axis, or what stands in its way.
      std::variant<Mirror, std::string> across(const unsigned int axis)
      {
        if (domain.boundaries[axis][0] != domain.boundaries[axis][1])
          return "the two sides differ";
        if (domain.bloch_vector[axis] != 0)
          return "the Bloch vector has a component along it";
        if (has_noise({used.begin(), used.end()}, problem.materials))
          return "the noise of spontaneous emission is neither even nor odd";

        std::string first_obstacle;
        for (const double place : places(axis))
        {
          std::string obstacle;
          for (const bool is_magnetic : {false, true})
            if (const Mirror mirror = {axis, place, is_magnetic}; sources_match(mirror))
            {
              obstacle = in_bodies(mirror);
              if (obstacle.empty() && !pumps_match(mirror))
                obstacle = "the profile of a pump is not symmetric";
              if (obstacle.empty() && !populations_match(mirror))
                obstacle = "the initial populations are not symmetric";
              if (obstacle.empty() && !initial_values_match(mirror))
                obstacle = "the initial values are neither even nor odd";
              if (obstacle.empty())
                return mirror;
            }
          if (first_obstacle.empty())
            first_obstacle = obstacle.empty() ? "the field of the sources is neither even nor odd" : obstacle;
        }
        return first_obstacle;
      }

    private:
      /// The middle of the domain. Between periodic sides a plane may also run through the first body or dipole.
      std::vector<double> places(const unsigned int axis)
      {
        const double        half  = (domain.upper - domain.lower)[axis] / 2;
        std::vector<double> found = {domain.lower[axis] + half};
        const auto          add   = [&](const double place)
        {
          if (domain.is_periodic(axis) && std::abs(std::remainder(place - found[0], half)) > 1e-6 * half)
            found.push_back(place - half * std::floor((place - domain.lower[axis]) / half));
        };
        if (const auto dipoles = problem.excitation.dipoles(); !dipoles.empty())
          add(dipoles[0]->position[axis]);
        else if (const auto first =
                   std::find_if_not(problem.scene.bodies.begin(), problem.scene.bodies.end(), is_slab<dim>);
                 first != problem.scene.bodies.end())
          add(Figure<dim>(*first, 0, first->shape, false).box.center()[axis]);
        return found;
      }

      Point<dim> image_of(Point<dim> point, const Mirror &mirror) const
      {
        point[mirror.axis] = 2 * mirror.place - point[mirror.axis];
        return point + wrapping_shift(domain, point, 0);
      }

      /// Whether the moment of one dipole is always the image of that of another.
      bool are_images(const Dipole &one, const Dipole &other, const Mirror &mirror) const
      {
        const auto place = [](const Dipole &dipole) { return in_scene<dim>(dipole.position); };
        if (shortest_way(domain, image_of(place(one), mirror), place(other)).norm() > tolerance_of(domain))
          return false;

        const Image image = Image::reflected(mirror.axis, mirror.is_magnetic);
        Comparison  moments;
        if (&one == &other)
          moments.add(one.polarization, image.of_vector(one.polarization));

        // A resumed run may have another end, and must come to the same answer.
        constexpr int n_samples = 100000;
        const double  step      = problem.discretization.spacing / problem.units.speed_of_light();
        for (int i = 0; i < n_samples && &one != &other; ++i)
          moments.add(one.moment(i * step), image.of_vector(other.moment(i * step)));
        return moments.matches();
      }

      bool sources_match(const Mirror &mirror) const
      {
        for (const auto &source : problem.excitation.sources)
          for (unsigned int component = 0; component < 3 && source->as_dipole() == nullptr; ++component)
            if (source->travel_direction()[mirror.axis] != 0 ||
                (source->excites(component) && mirror.is_odd(component)))
              return false;

        for (const auto &source : problem.excitation.sources)
          if (const auto focus = source->focus();
              focus && std::abs(focus->place[mirror.axis] - mirror.place) > tolerance_of(domain))
            return false;

        // Each dipole takes one partner, which may be itself.
        for (std::vector<const Dipole *> open = problem.excitation.dipoles(); !open.empty();)
        {
          const auto partner = std::find_if(
            open.rbegin(), open.rend(), [&](const Dipole *other) { return are_images(*open.back(), *other, mirror); });
          if (partner == open.rend())
            return false;
          if (partner != open.rbegin())
            open.erase(std::next(partner).base());
          open.pop_back();
        }
        return true;
      }

      std::string in_bodies(const Mirror &mirror)
      {
        if (!bodies)
          bodies.emplace(problem.scene);
        const auto name = [&](const unsigned int body) { return Subjects::body(problem.scene.bodies[body].name); };
        if (const auto odd_one = bodies->find_odd_one(mirror.axis, mirror.place))
          return concatenate(name(*odd_one), " has no mirror image");

        // A body with corners lies in a patch, which any plane can cut. So does one that crosses its own image.
        const auto crosses_image = [&](const Box<dim> &box, const Cuts &cuts)
        { return !cuts.empty() && std::abs(cuts[0].depth(box.center()[mirror.axis])) > 1e-2 * box.radius(); };
        const Symmetry<dim> symmetry(domain, {mirror});
        for (const std::vector<Figure<dim>> &figures : bodies->bodies)
          for (const Figure<dim> &figure : figures)
            if (const auto cuts = symmetry.cuts_of(figure.box);
                cuts && figure.is_smooth() && !crosses_image(figure.box, *cuts) && !cut_surface(*figure.shape, *cuts))
              return concatenate("the grids of ", name(figure.body), " cannot end on the plane");
        return {};
      }

      /// Calls `compare(point, image)` for about one point in each cell of the domain.
      template <typename Function>
      void for_each_point(const Mirror &mirror, const Function &compare) const
      {
        constexpr double most_points = 1e6;
        double           count       = 1;
        for (unsigned int d = 0; d < dim; ++d)
          count *= std::ceil((domain.upper - domain.lower)[d] / problem.discretization.spacing);

        // Multiples of irrational steps fill a box evenly.
        const std::array<double, 3> steps = {{0.8191725134, 0.6710436067, 0.5497004779}};
        for (int i = 1; i <= std::clamp(count, 1e3, most_points); ++i)
        {
          Point<dim> point = domain.lower;
          for (unsigned int d = 0; d < dim; ++d)
            point[d] += std::fmod(i * steps[d], 1) * (domain.upper - domain.lower)[d];
          compare(point, image_of(point, mirror));
        }
      }

      bool pumps_match(const Mirror &mirror) const
      {
        Comparison profiles;
        for (const MaterialId id : used)
          if (const AtomForces *const forces = forces_on(*problem.materials[id]))
          {
            const auto at = [&](const Point<dim> &point) { return Vector3({forces->profile(in_space(point)), 0, 0}); };
            for_each_point(mirror, [&](const Point<dim> &point, const Point<dim> &image)
                           { profiles.add(at(point), at(image)); });
          }
        return profiles.matches();
      }

      bool populations_match(const Mirror &mirror) const
      {
        Comparison populations;
        for (const MaterialId id : used)
          for (unsigned int level = 0; level < problem.materials[id]->n_levels(); ++level)
          {
            const auto at = [&](const Point<dim> &point) {
              return Vector3({problem.materials[id]->initial_population(level, in_space(point)), 0, 0});
            };
            for_each_point(mirror, [&](const Point<dim> &point, const Point<dim> &image)
                           { populations.add(at(point), at(image)); });
          }
        return populations.matches();
      }

      bool initial_values_match(const Mirror &mirror) const
      {
        const InitialValues<dim>                       &values = problem.excitation.initial_values;
        std::vector<typename InitialValues<dim>::Field> fields = {values.E, values.E_rate};
        fields.insert(fields.end(), values.P.begin(), values.P.end());
        fields.insert(fields.end(), values.P_rate.begin(), values.P_rate.end());

        const Image reflection = Image::reflected(mirror.axis, mirror.is_magnetic);
        const auto  is_matched = [&](const auto &field)
        {
          Comparison comparison;
          for (const MaterialId id : used)
            for_each_point(mirror, [&](const Point<dim> &point, const Point<dim> &image)
                           { comparison.add(field(point, id), reflection.of_vector(field(image, id))); });
          return comparison.matches();
        };
        return std::all_of(fields.begin(), fields.end(),
                           [&](const auto &field) { return !field || is_matched(field); });
      }

      const Problem<dim>                 &problem;
      const Domain<dim>                  &domain;
      const std::set<MaterialId>          used;
      std::optional<SymmetricBodies<dim>> bodies;
    };
  }

  template <int dim>
  std::vector<Mirror> find_mirror_planes(const Problem<dim> &problem)
  {
    if (!problem.provenance.rules.finds_mirror_planes())
      return {};

    Search<dim>         search(problem);
    std::vector<Mirror> mirrors;
    if (problem.named_planes)
    {
      for (const unsigned int axis : *problem.named_planes)
      {
        const auto found = search.across(axis);
        AssertThrow(found.index() == 0, Fault(Subjects::symmetry, "there is no mirror plane across ", "xyz"[axis],
                                              ", since ", std::get<std::string>(found), "."));
        mirrors.push_back(std::get<Mirror>(found));
      }
      return mirrors;
    }

    // A plane hides the modes of the other parity, and one of those could be the first to lase.
    for (const MaterialId id : materials_in(problem.scene))
      if (!is_passive(*problem.materials[id]))
        return {};
    for (unsigned int axis = 1; axis < dim; ++axis)
      try
      {
        if (is_worth_halving(problem, axis))
          if (const auto found = search.across(axis); found.index() == 0)
            mirrors.push_back(std::get<Mirror>(found));
      }
      catch (const Error &)
      {
        // A formula need not have a value where the run does not ask for one. The grids report any true mistake.
        continue;
      }
    return mirrors;
  }

  std::string describe(const std::vector<Mirror> &mirrors)
  {
    std::string planes;
    for (const Mirror &mirror : mirrors)
      planes += concatenate(planes.empty() ? "" : " and ", "xyz"[mirror.axis], " = ", mirror.place);
    return concatenate("The scene is symmetric in ", planes, ", so only ", mirrors.size() == 1 ? "half" : "a quarter",
                       " of it is stepped");
  }

  template std::vector<Mirror> find_mirror_planes(const Problem<2> &);
  template std::vector<Mirror> find_mirror_planes(const Problem<3> &);
}
