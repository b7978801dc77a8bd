#include "monitor/grid_picture.h"
#include "monitor/vtu_file.h"
#include "overset/roles.h"

namespace hime::internal
{
  namespace
  {
    enum class Role : unsigned char
    {
      discretization,
      interpolated,
      /// A discretization point on an interface, a conductor or an open end.
      face,
      unused
    };

    template <int dim>
    class TilePicture
    {
    public:
      TilePicture(const Overset::Coupling<dim> &coupling, const unsigned int t, const std::vector<Role> &roles,
                  VtuFile<dim, dim> &file)
        : tile(coupling.grid().mesh().tiles[t])
        , grid(coupling.grid().mesh().grids[tile.grid])
        , roles(&roles[tile.start])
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
                         [&](const Index<dim> &local) { is_whole &= roles[tile.offset(local)] != Role::unused; });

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
                         patch.data(0, i) = static_cast<float>(roles[tile.offset(local)]);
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
      const Role *const         roles;
      VtuFile<dim, dim>        &file;
    };

    /// For each material, in the layout of a grid function.
    template <int dim>
    std::vector<std::vector<Role>> find_roles(const Overset::Coupling<dim> &coupling)
    {
      const Mesh<dim> &mesh = coupling.grid().mesh();

      std::vector<std::vector<Role>> roles;
      for (const std::size_t length : mesh.block_lengths)
        roles.emplace_back(length, Role::unused);

      for (unsigned int t = 0; t < mesh.tiles.size(); ++t)
        for (const Run &run : coupling.roles().runs[t].reached)
          for (int offset = run.begin; offset < run.begin + run.count; ++offset)
          {
            const Tile<dim>          &tile  = mesh.tiles[t];
            const ComponentGrid<dim> &grid  = mesh.grids[tile.grid];
            Index<dim>                index = grid.wrap(tile.grid_index(offset));
            if (index[dim - 1] < 0 || index[dim - 1] >= grid.size[dim - 1])
              continue;

            bool is_on_face = false;
            for (unsigned int d = 0; d < dim; ++d)
              is_on_face |= !grid.is_periodic(d) && (index[d] == 0 || index[d] == grid.size[d] - 1);
            if (const auto place = mesh.owner(tile, offset))
              roles[tile.material][mesh.tiles[place->first].start + place->second] =
                coupling.roles().is_discretized(tile, offset) ? (is_on_face ? Role::face : Role::discretization)
                                                              : Role::interpolated;
          }

      for (MaterialId material = 0; material < roles.size(); ++material)
        if (!roles[material].empty())
          mesh.exchange_halos(material, roles[material].data());
      return roles;
    }
  }

  template <int dim>
  void write_grids(const Overset::Coupling<dim> &coupling, const std::filesystem::path &path)
  {
    const Mesh<dim> &mesh  = coupling.grid().mesh();
    const auto       roles = find_roles(coupling);

    VtuFile<dim, dim> file;
    file.names = {"role", "grid", "material"};
    for (unsigned int t = 0; t < mesh.tiles.size(); ++t)
    {
      const Index<dim> &size    = mesh.tiles[t].size;
      const int         longest = *std::max_element(size.begin(), size.end());
      TilePicture<dim>(coupling, t, roles[mesh.tiles[t].material], file)
        .cover({}, 1 << static_cast<int>(std::ceil(std::log2(longest))));
    }
    file.write(path);
  }

  template void write_grids(const Overset::Coupling<2> &, const std::filesystem::path &);
  template void write_grids(const Overset::Coupling<3> &, const std::filesystem::path &);
}
