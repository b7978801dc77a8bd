#include "mesh/layout/layout.h"
#include "output/cut_lattice.h"

#include <deal.II/base/symmetric_tensor.h>

#include <boost/math/tools/toms748_solve.hpp>

#include <numeric>

namespace hime::internal
{
  namespace
  {
    template <int dim>
    class Cutter
    {
    public:
      using Simplex = boost::container::static_vector<Point<dim>, dim + 1>;

      /// A surface of a particle or of a body in a patch, or a periodic image of it.
      struct Blade
      {
        const Surface<dim> *surface;
        Tensor<1, dim>      shift;

        /// In a patch, in place of the surface: a figure or else a plane of constant x, and the offset from that.
        const Figure<dim> *figure = nullptr;
        double             offset = 0;

        double operator()(const Point<dim> &point) const
        {
          if (surface != nullptr)
            return surface->distance(point - shift);
          return (figure != nullptr ? figure->distance(point - shift) : point[0]) - offset;
        }
      };

      /// `corners` holds the points at which the field may be singular.
      Cutter(const Regions<dim> &regions, const BoxIndex<dim> &corners, const Box<dim> &box, const Index<dim> &cells,
             std::vector<LatticePiece<dim>> &pieces)
        : regions(regions)
        , corners(corners)
        , whole(box)
        , cells(cells)
        , pieces(pieces)
      {
        for (unsigned int d = 0; d < dim; ++d)
          if (box.lower[d] < box.upper[d])
            axes.push_back(d);
      }

      /// Covers the cube of `size` cells from `first` on, as far as it lies in the lattice. The size is a power of
      /// two, and may be a fraction.
      void cover(const Point<dim> &first, const double size)
      {
        Box<dim> box  = whole;
        bool     fits = true;
        for (const unsigned int d : axes)
        {
          if (first[d] >= cells[d])
            return;
          fits &= first[d] + size <= cells[d];
          const double step = (whole.upper[d] - whole.lower[d]) / cells[d];
          box.lower[d]      = whole.lower[d] + first[d] * step;
          box.upper[d]      = whole.lower[d] + (first[d] + size) * step;
        }

        const std::vector<Blade> blades   = fits ? blades_near(box) : std::vector<Blade>();
        const auto               is_tight = [&](const Blade &blade)
        {
          if (blade.surface == nullptr)
            return blade.figure != nullptr &&
                   (size > 0.25 || (size > 1. / 64 && blade.figure->box.radius() < 4 * box.radius()));
          return std::min(blade.surface->radius(), blade.surface->outer_radius()) <
                 (axes.size() == 2 ? 8 : 3) * box.radius();
        };
        // A box that reaches into a patch is taken cell by cell, since the region changes there.
        const bool meets_patch =
          size > 1 && !regions.patching.zones.empty() && !regions.zone_index.meeting(box).empty();
        // The huge value at a corner must not colour a large cell.
        const bool is_at_corner = (size > 1. / 64 && !corners.meeting(box.grown(box.radius())).empty()) ||
                                  (size > 1. / 16 && is_near_edges(box));
        if (fits && blades.empty() && !meets_patch && !is_at_corner)
          add_box(box, std::max(1, static_cast<int>(size)));
        else if (size > 1 || is_at_corner || std::any_of(blades.begin(), blades.end(), is_tight))
          for (unsigned int child = 0; child < 1U << axes.size(); ++child)
          {
            Point<dim> corner = first;
            for (unsigned int i = 0; i < axes.size(); ++i)
              corner[axes[i]] += ((child >> i) & 1) * size / 2;
            cover(corner, size / 2);
          }
        else
          cut_box(box, blades);
      }

    private:
      /// In 3D an edge may meet a cutting plane anywhere along the bodies in a patch. A whole volume would get too many
      /// cells in this way.
      bool is_near_edges(const Box<dim> &box) const
      {
        if (dim == 2 || axes.size() == 3 || !regions.zone_at(box.center()))
          return false;
        const Painting<dim> &painting = *regions.patching.painting;
        for (const auto &hit : painting.index.meeting(box.grown(2 * box.radius())))
          for (const double offset : painting.figures[hit.box].offsets)
            if (std::abs(painting.figures[hit.box].distance(box.center() - hit.shift) - offset) < 3 * box.radius())
              return true;
        return false;
      }

      /// From the inside out.
      std::vector<Blade> blades_near(const Box<dim> &box) const
      {
        if (regions.zone_at(box.center()))
          return blades_in_patch(box);

        std::vector<Blade> blades;
        for (const auto &hit : regions.particle_index.meeting(box))
          for (const Surface<dim> &surface : regions.particles[hit.box].surfaces)
            if (const Blade blade = {&surface, hit.shift}; std::abs(blade(box.center())) < box.radius())
              blades.push_back(blade);
        std::stable_sort(blades.begin(), blades.end(),
                         [](const Blade &a, const Blade &b) { return a.surface->depth > b.surface->depth; });
        return blades;
      }

      std::vector<Blade> blades_in_patch(const Box<dim> &box) const
      {
        std::vector<Blade>   blades;
        const Painting<dim> &painting = *regions.patching.painting;
        for (const auto &hit : painting.index.meeting(box))
          for (const double offset : painting.figures[hit.box].offsets)
            if (const Blade blade = {nullptr, hit.shift, &painting.figures[hit.box], offset};
                std::abs(blade(box.center())) < box.radius())
              blades.push_back(blade);
        for (const double x :
             painting.faces_between(box.lower[0] + regions.tolerance, box.upper[0] - regions.tolerance))
          blades.push_back({nullptr, {}, nullptr, x});
        return blades;
      }

      void add_box(const Box<dim> &box, const unsigned int n_subdivisions)
      {
        std::vector<Point<dim>> vertices(1 << axes.size(), box.lower);
        for (unsigned int v = 0; v < vertices.size(); ++v)
          for (unsigned int i = 0; i < axes.size(); ++i)
            if (((v >> i) & 1) != 0)
              vertices[v][axes[i]] = box.upper[axes[i]];
        pieces.push_back({axes, vertices, n_subdivisions, regions.region_at(box.center())});
      }

      /// Each order of the axes is a path along the edges of the box, which spans one simplex. A box that no blade
      /// cuts after all stays whole.
      void cut_box(const Box<dim> &box, const std::vector<Blade> &blades)
      {
        const std::size_t first = pieces.size();
        auto              path  = axes;
        do
        {
          Simplex simplex = {box.lower};
          for (const unsigned int d : path)
            simplex.emplace_back(Point<dim>(simplex.back()))[d] = box.upper[d];
          cut(simplex, blades, 0);
        } while (std::next_permutation(path.begin(), path.end()));

        const unsigned int region = regions.region_at(box.center());
        if (std::all_of(pieces.begin() + first, pieces.end(),
                        [&](const auto &piece) { return piece.region == region; }))
        {
          pieces.resize(first);
          add_box(box, 1);
        }
      }

      /// Halves a simplex at an edge that crosses the blade, until no edge does.
      void cut(const Simplex &simplex, const std::vector<Blade> &blades, const std::size_t next)
      {
        if (next == blades.size() && blades.back().surface != nullptr)
          return add_simplex(simplex, blades.back().surface->outside);
        if (next == blades.size())
          return add_simplex(simplex, regions.region_at(std::accumulate(simplex.begin(), simplex.end(), Point<dim>()) /
                                                        static_cast<double>(simplex.size())));

        const Blade                &blade     = blades[next];
        std::array<double, dim + 1> distances = {};
        std::transform(simplex.begin(), simplex.end(), distances.begin(), blade);
        const auto [lowest, highest] = std::minmax_element(distances.begin(), distances.end());
        if (*highest <= regions.tolerance && blade.surface != nullptr)
          return add_simplex(simplex, blade.surface->inside);
        if (*lowest >= -regions.tolerance || *highest <= regions.tolerance)
          return cut(simplex, blades, next + 1);

        const std::size_t inner = lowest - distances.begin(), outer = highest - distances.begin();
        const auto     along = [&](const double s) { return simplex[inner] + s * (simplex[outer] - simplex[inner]); };
        std::uintmax_t iterations = 100;
        const double   root =
          boost::math::tools::toms748_solve([&](const double s) { return blade(along(s)); }, 0., 1., *lowest, *highest,
                                            [](const double a, const double b) { return b - a < 1e-14; }, iterations)
            .first;
        for (const std::size_t moved : {inner, outer})
        {
          Simplex half = simplex;
          half[moved]  = along(root);
          cut(half, blades, next);
        }
      }

      void add_simplex(Simplex simplex, const unsigned int region)
      {
        Tensor<2, dim> edges = dealii::unit_symmetric_tensor<dim>();
        for (unsigned int i = 0; i < axes.size(); ++i)
          edges[axes[i]] = simplex[i + 1] - simplex[0];
        if (determinant(edges) < 0)
          std::swap(simplex[0], simplex[1]);
        pieces.push_back({axes, {simplex.begin(), simplex.end()}, 1, region});
      }

      decltype(LatticePiece<dim>::axes) axes;
      const Regions<dim>               &regions;
      const BoxIndex<dim>              &corners;
      const Box<dim>                    whole;
      const Index<dim>                  cells;
      std::vector<LatticePiece<dim>>   &pieces;
    };

    /// A chunk goes to the owner of the stratum's tile at its centre, so that most of its values need not travel.
    template <int dim>
    void add_chunks(const Mesh<dim> &mesh, const unsigned int stratum, const Box<dim> &box, const Index<dim> &cells,
                    FrameLattice<dim> &lattice)
    {
      const ComponentGrid<dim> &grid = mesh.grids[stratum];
      constexpr int             size = dim == 2 ? 64 : 32;

      std::vector<Box<dim>> places;
      for (const Patch<dim> &patch : mesh.patches)
        for (std::size_t c = 0; c < patch.corners.size() && dim == 2; ++c)
          for (const auto &[place, image] : mesh.symmetry.images_of(patch.corners[c].place))
            places.push_back({place, place});
      const BoxIndex<dim> corners(places, image_shifts(mesh.regions.domain, places));

      Index<dim> n_chunks;
      for (unsigned int d = 0; d < dim; ++d)
        n_chunks[d] = std::max(1, (cells[d] + size - 1) / size);

      const auto add = [&](const Index<dim> &chunk)
      {
        Point<dim> first, center;
        for (unsigned int d = 0; d < dim; ++d)
        {
          first[d]  = chunk[d] * size;
          center[d] = box.lower[d] + (box.upper[d] - box.lower[d]) * (chunk[d] + 0.5) / n_chunks[d];
        }
        const Point<dim> place = grid.map->index(mesh.regions.wrap(mesh.symmetry.folded(center).point));
        Index<dim>       index;
        for (unsigned int d = 0; d < dim; ++d)
          index[d] = std::clamp(static_cast<int>(place[d]), 0, grid.size[d] - 1);

        const std::size_t number = lattice.n_chunks++;
        const auto        tile   = mesh.tile_at(stratum, index);
        if ((tile ? mesh.tiles[*tile].owner : number % mesh.processes.count) != mesh.processes.rank)
          return;
        lattice.chunks.push_back({number, {}});
        Cutter<dim>(mesh.regions, corners, box, cells, lattice.chunks.back().pieces).cover(first, size);
      };
      for_each_index(n_chunks, add);
    }
  }

  template <int dim>
  std::vector<Point<dim>> LatticePiece<dim>::points() const
  {
    if (is_simplex())
      return vertices;
    std::vector<Point<dim>> result;
    Index<dim>              counts = filled<dim>(1);
    for (const unsigned int d : axes)
      counts[d] += n_subdivisions;
    for_each_index(counts,
                   [&](const Index<dim> &index)
                   {
                     Point<dim> &point = result.emplace_back(vertices.front());
                     for (unsigned int d = 0; d < dim; ++d)
                       point[d] += (vertices.back()[d] - point[d]) * index[d] / n_subdivisions;
                   });
    return result;
  }

  template <int dim>
  void cut_lattice(const Mesh<dim> &mesh, const std::vector<Box<dim>> &boxes, const double stride,
                   FrameLattice<dim> &lattice)
  {
    // The runs of a convergence study share one lattice.
    Discretization unrefined = mesh.discretization;
    unrefined.refinement     = 1;
    const auto grids         = lay_out_strata(mesh.regions, unrefined);

    const Domain<dim> &domain = mesh.regions.domain;
    for (const Box<dim> &whole : boxes)
      for (unsigned int s = 0; s < mesh.regions.strata.size(); ++s)
        for (const double shift : {0., domain.lower[0] - domain.upper[0]})
        {
          // The last stratum of a periodic domain may reach around to its start.
          Box<dim> box = whole;
          if (whole.lower[0] < whole.upper[0])
          {
            box.lower[0] = std::max(box.lower[0], mesh.regions.strata[s].from + shift);
            box.upper[0] = std::min(box.upper[0], mesh.regions.strata[s].to + shift);
            if (box.upper[0] - box.lower[0] <= mesh.regions.tolerance)
              continue;
          }
          else if (shift != 0 || s != mesh.regions.stratum_at(whole.lower[0]))
            continue;

          // The lattice follows the stratum's grid, so that most of its points need no interpolation.
          Index<dim> cells;
          for (unsigned int d = 0; d < dim; ++d)
          {
            const unsigned int axis = axis_of<dim>(d);
            cells[axis] = count_cells(box.upper[axis] - box.lower[axis], stride * grids[s].cartesian_step(d));
          }
          add_chunks<dim>(mesh, s, box, cells, lattice);
        }
  }

  template struct LatticePiece<2>;
  template struct LatticePiece<3>;
  template void cut_lattice(const Mesh<2> &, const std::vector<Box<2>> &, double, FrameLattice<2> &);
  template void cut_lattice(const Mesh<3> &, const std::vector<Box<3>> &, double, FrameLattice<3> &);
}
