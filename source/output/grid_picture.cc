#include "output/grid_picture.h"
#include "output/vtu_file.h"
#include "overset/roles.h"

namespace hime::internal
{
  namespace
  {
    /// As written, but one more, so that zero is left for the points that are not in use.
    enum class Role
    {
      unused,
      discretization,
      interpolated,
      /// A discretization point on an interface, a conductor or an open end.
      face,
      /// A point of a cell of a patch.
      element
    };

    template <int dim>
    class TilePicture
    {
    public:
      TilePicture(const Overset::Coupling<dim> &coupling, const unsigned int t, const GridFunction &roles,
                  VtuFile<dim, dim> &file)
        : tile(coupling.grid().mesh().tiles[t])
        , grid(coupling.grid().mesh().grids[tile.grid])
        , roles(tile.part_of(roles)[0])
        , file(file)
      {
      }

      /// Covers the cells in use with few cubes, since a patch for each would take far more memory than the run.
      void cover(const Index<dim> &first, const int size) const
      {
        bool is_whole = true;
        for (unsigned int d = 0; d < dim; ++d)
        {
          const bool is_last = !grid.is_periodic(d) && tile.first[d] + tile.size[d] == grid.size[d];
          if (first[d] >= tile.size[d])
            return;
          is_whole &= first[d] + size <= tile.size[d] - (is_last ? 1 : 0);
        }
        if (is_whole)
          for_each_index(first, plus(first, filled<dim>(size + 1)),
                         [&](const Index<dim> &local) { is_whole &= roles[tile.offset(local)] != 0; });

        if (is_whole)
          add_cube(first, size);
        else if (size > 1)
          for_each_index(filled<dim>(2),
                         [&](Index<dim> child)
                         {
                           for (int &index : child)
                             index *= size / 2;
                           cover(plus(first, child), size / 2);
                         });
      }

    private:
      void add_cube(const Index<dim> &first, const int size) const
      {
        auto &patch                = file.add_patch(size, 1 << dim);
        patch.points_are_available = true;
        patch.data.reinit(3 + dim, dealii::Utilities::fixed_power<dim>(size + 1));

        unsigned int i = 0;
        for_each_index(first, plus(first, filled<dim>(size + 1)),
                       [&](const Index<dim> &local)
                       {
                         patch.data(0, i) = static_cast<float>(roles[tile.offset(local)] - 1);
                         patch.data(1, i) = tile.grid;
                         patch.data(2, i) = tile.material;

                         const Point<dim> point = grid.position(plus(tile.first, local));
                         for (unsigned int d = 0; d < dim; ++d)
                           patch.data(3 + d, i) = static_cast<float>(point[d]);
                         ++i;
                       });
      }

      const Tile<dim>          &tile;
      const ComponentGrid<dim> &grid;
      const double *const       roles;
      VtuFile<dim, dim>        &file;
    };

    /// A cell of a patch, which counts as one more grid.
    template <int dim>
    void add_cell(const typename Patch<dim>::Cell &cell, const unsigned int grid, VtuFile<dim, dim> &file)
    {
      auto &patch                = file.add_patch(patch_degree, 1 << dim);
      patch.points_are_available = true;
      patch.data.reinit(3 + dim, cell.nodes.size());
      for (unsigned int i = 0; i < cell.nodes.size(); ++i)
      {
        patch.data(0, i) = static_cast<float>(Role::element) - 1;
        patch.data(1, i) = grid;
        patch.data(2, i) = cell.material;
        for (unsigned int d = 0; d < dim; ++d)
          patch.data(3 + d, i) = static_cast<float>(cell.nodes[i][d]);
      }
    }

    /// Adds the images of all cells in a mirror. The coordinates of their points are the last rows of their data.
    template <int dim>
    void add_images(const Mirror &mirror, VtuFile<dim, dim> &file)
    {
      for (std::size_t p = 0, n = file.patches.size(); p < n; ++p)
      {
        auto &image                = file.add_patch(file.patches[p].n_subdivisions, 1 << dim);
        image.points_are_available = true;
        image.data                 = file.patches[p].data;
        for (std::size_t i = 0; i < image.data.n_cols(); ++i)
          image.data(3 + mirror.axis, i) = static_cast<float>(2 * mirror.place) - image.data(3 + mirror.axis, i);
      }
    }

    template <int dim>
    GridFunction find_roles(const Overset::Coupling<dim> &coupling)
    {
      const Mesh<dim> &mesh = coupling.grid().mesh();

      struct Mark
      {
        unsigned int tile;
        int          offset;
        Role         role;
      };

      // A tile's stencils may reach points that their owner does not use.
      GridFunction roles(coupling.grid(), std::vector<unsigned int>(mesh.block_lengths.size(), 1));
      const auto   set = [&](const Mark &mark)
      { mesh.tiles[mark.tile].part_of(roles)[0][mark.offset] = static_cast<int>(mark.role); };
      Processes::Mail<Mark> marks;
      for (const unsigned int t : mesh.own_tiles)
        for (const Span &span : coupling.roles().spans[t].reached)
          for (int offset = span.begin; offset < span.begin + span.count; ++offset)
          {
            const Tile<dim>          &tile  = mesh.tiles[t];
            const ComponentGrid<dim> &grid  = mesh.grids[tile.grid];
            Index<dim>                index = grid.wrap(tile.grid_index(offset));
            if (index[dim - 1] < 0 || index[dim - 1] >= grid.size[dim - 1])
              continue;

            bool is_on_face = false;
            for (unsigned int d = 0; d < dim; ++d)
              is_on_face |= !grid.is_periodic(d) && ((index[d] == 0 && !grid.is_cut[d][0]) ||
                                                     (index[d] == grid.size[d] - 1 && !grid.is_cut[d][1]));
            const auto place = mesh.owner(tile, offset);
            if (!place)
              continue;
            const Mark mark = {place->first, place->second,
                               coupling.roles().is_discretized(tile, offset)
                                 ? (is_on_face ? Role::face : Role::discretization)
                                 : Role::interpolated};
            if (mesh.owns(mesh.tiles[mark.tile]))
              set(mark);
            else
              marks[mesh.tiles[mark.tile].owner].push_back(mark);
          }

      for (const auto &[rank, list] : mesh.processes.exchange(std::move(marks)))
        std::for_each(list.begin(), list.end(), set);
      mesh.exchange_halos(roles);
      return roles;
    }
  }

  template <int dim>
  std::filesystem::path write_grids(const Overset::Coupling<dim> &coupling, const std::filesystem::path &stem)
  {
    const Mesh<dim>   &mesh  = coupling.grid().mesh();
    const GridFunction roles = find_roles(coupling);

    VtuFile<dim, dim> file;
    file.names = {"role", "grid", "material"};
    for (const unsigned int t : mesh.own_tiles)
    {
      const Index<dim> &size    = mesh.tiles[t].size;
      const int         longest = *std::max_element(size.begin(), size.end());
      TilePicture<dim>(coupling, t, roles, file).cover({}, 1 << static_cast<int>(std::ceil(std::log2(longest))));
    }
    for (unsigned int p = 0; p < mesh.patches.size(); ++p)
      for (const auto &cell : mesh.patches[p].cells)
        if (mesh.owns(mesh.tiles[cell.tile]))
          add_cell<dim>(cell, mesh.grids.size() + p, file);
    for (const Mirror &mirror : mesh.symmetry.mirrors)
      add_images(mirror, file);
    return file.write(stem.string(), mesh.processes);
  }

  template std::filesystem::path write_grids(const Overset::Coupling<2> &, const std::filesystem::path &);
  template std::filesystem::path write_grids(const Overset::Coupling<3> &, const std::filesystem::path &);
}
