#include "mesh/layout.h"
#include "monitor/cut_lattice.h"

#include <boost/math/tools/toms748_solve.hpp>

namespace hime::internal
{
  namespace
  {
    template <int dim>
    class Cutter
    {
    public:
      using Simplex = std::array<Point<dim>, dim + 1>;

      /// A surface, or a periodic image of it.
      struct Blade
      {
        const Surface<dim> *surface;
        Tensor<1, dim>      shift;

        double operator()(const Point<dim> &point) const { return surface->distance(point - shift); }
      };

      Cutter(const Regions<dim> &regions, const Box<dim> &box, const Index<dim> &cells,
             std::vector<LatticePiece<dim>> &pieces)
        : regions(regions)
        , whole(box)
        , cells(cells)
        , pieces(pieces)
      {
      }

      /// Covers the cube of `size` cells from `first` on, as far as it lies in the lattice. The size is a power of
      /// two, and may be a fraction.
      void cover(const Point<dim> &first, const double size)
      {
        Box<dim> box;
        bool     fits = true;
        for (unsigned int d = 0; d < dim; ++d)
        {
          if (first[d] >= cells[d])
            return;
          fits &= first[d] + size <= cells[d];
          const double step = (whole.upper[d] - whole.lower[d]) / cells[d];
          box.lower[d]      = whole.lower[d] + first[d] * step;
          box.upper[d]      = whole.lower[d] + (first[d] + size) * step;
        }

        const std::vector<Blade> blades = fits ? blades_near(box) : std::vector<Blade>();
        const auto is_tight = [&](const Blade &blade) { return blade.surface->radius() < 8 * box.radius(); };
        if (fits && blades.empty())
          add_box(box, std::max(1, static_cast<int>(size)));
        else if (size > 1 || std::any_of(blades.begin(), blades.end(), is_tight))
          for_each_index(filled<dim>(2),
                         [&](const Index<dim> &child)
                         {
                           Point<dim> corner = first;
                           for (unsigned int d = 0; d < dim; ++d)
                             corner[d] += child[d] * size / 2;
                           cover(corner, size / 2);
                         });
        else
          cut_box(box, blades);
      }

    private:
      /// Those of each particle from the inside out.
      std::vector<Blade> blades_near(const Box<dim> &box) const
      {
        std::vector<Blade> blades;
        for (const auto &hit : regions.particle_index.meeting(box))
          for (const Surface<dim> &surface : regions.particles[hit.box].surfaces)
            if (const Blade blade = {&surface, hit.shift}; std::abs(blade(box.center())) < box.radius())
              blades.push_back(blade);
        return blades;
      }

      void add_box(const Box<dim> &box, const unsigned int n_subdivisions)
      {
        std::vector<Point<dim>> vertices(1 << dim);
        for (unsigned int v = 0; v < vertices.size(); ++v)
          for (unsigned int d = 0; d < dim; ++d)
            vertices[v][d] = ((v >> d) & 1) == 0 ? box.lower[d] : box.upper[d];
        pieces.push_back({vertices, n_subdivisions, regions.region_at(box.center())});
      }

      /// Each order of the axes is a path along the edges of the box, which spans one simplex.
      void cut_box(const Box<dim> &box, const std::vector<Blade> &blades)
      {
        Index<dim> axes;
        std::iota(axes.begin(), axes.end(), 0);
        do
        {
          Simplex simplex;
          simplex.fill(box.lower);
          for (unsigned int d = 0; d < dim; ++d)
            for (unsigned int v = d + 1; v <= dim; ++v)
              simplex[v][axes[d]] = box.upper[axes[d]];
          cut(simplex, blades, 0);
        } while (std::next_permutation(axes.begin(), axes.end()));
      }

      /// Halves a simplex at an edge that crosses the blade, until no edge does.
      void cut(const Simplex &simplex, const std::vector<Blade> &blades, const std::size_t next)
      {
        if (next == blades.size())
          return add_simplex(simplex, blades.back().surface->outside);

        const Blade                &blade = blades[next];
        std::array<double, dim + 1> distances;
        std::transform(simplex.begin(), simplex.end(), distances.begin(), blade);
        const auto [lowest, highest] = std::minmax_element(distances.begin(), distances.end());
        if (*highest <= regions.tolerance)
          return add_simplex(simplex, blade.surface->inside);
        if (*lowest >= -regions.tolerance)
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
        Tensor<2, dim> edges;
        for (unsigned int d = 0; d < dim; ++d)
          edges[d] = simplex[d + 1] - simplex[0];
        if (determinant(edges) < 0)
          std::swap(simplex[0], simplex[1]);
        pieces.push_back({{simplex.begin(), simplex.end()}, 1, region});
      }

      const Regions<dim>             &regions;
      const Box<dim>                  whole;
      const Index<dim>                cells;
      std::vector<LatticePiece<dim>> &pieces;
    };
  }

  template <int dim>
  std::vector<Point<dim>> LatticePiece<dim>::points() const
  {
    if (is_simplex())
      return vertices;
    std::vector<Point<dim>> result;
    for_each_index(filled<dim>(n_subdivisions + 1),
                   [&](const Index<dim> &index)
                   {
                     Point<dim> &point = result.emplace_back(vertices.front());
                     for (unsigned int d = 0; d < dim; ++d)
                       point[d] += (vertices.back()[d] - point[d]) * index[d] / n_subdivisions;
                   });
    return result;
  }

  template <int dim>
  std::vector<LatticePiece<dim>> cut_lattice(const Mesh<dim> &mesh)
  {
    const Domain<dim>             &domain = mesh.regions.domain;
    std::vector<LatticePiece<dim>> pieces;
    for (unsigned int s = 0; s < mesh.regions.strata.size(); ++s)
      for (const double shift : {0., domain.lower[0] - domain.upper[0]})
      {
        // The last stratum of a periodic domain may reach around to its start.
        Box<dim> box = {domain.lower, domain.upper};
        box.lower[0] = std::max(box.lower[0], mesh.regions.strata[s].from + shift);
        box.upper[0] = std::min(box.upper[0], mesh.regions.strata[s].to + shift);
        if (box.upper[0] - box.lower[0] <= mesh.regions.tolerance)
          continue;

        // The lattice follows the stratum's grid, so that most of its points need no interpolation.
        Index<dim> cells;
        for (unsigned int d = 0; d < dim; ++d)
        {
          const unsigned int axis = axis_of<dim>(d);
          cells[axis]             = count_cells(box.upper[axis] - box.lower[axis], mesh.grids[s].cartesian_step(d));
        }
        const double size = std::exp2(std::ceil(std::log2(*std::max_element(cells.begin(), cells.end()))));
        Cutter<dim>(mesh.regions, box, cells, pieces).cover({}, size);
      }
    return pieces;
  }

  template struct LatticePiece<2>;
  template struct LatticePiece<3>;
  template std::vector<LatticePiece<2>> cut_lattice(const Mesh<2> &);
  template std::vector<LatticePiece<3>> cut_lattice(const Mesh<3> &);
}
