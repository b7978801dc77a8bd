#include "base/simd/dispatch.h"
#include "mesh/layout/layout.h"
#include "scheme/boundary/absorber.h"

#include <numeric>

namespace hime::internal
{
  namespace
  {
    /// σ rises with this power of the depth. A wave that crosses a cell at right angles falls by this exponent on
    /// average.
    constexpr double grading = 4, mean_exponent = 0.6;

    /// α, in crossings of the domain for each unit of time. Without it a static field could drift.
    constexpr double shift_of_frequency = 0.5;

    /// An absorber absorbs no wave far below α. So in a domain that is small beside the wavelength, α is this share of
    /// the lowest frequency, unless that takes it below the next share of its usual size.
    constexpr double share_of_lowest_frequency = 0.5, least_share_of_shift = 1e-3;

    template <int dim>
    double choose_shift(const Setting<dim> &setting)
    {
      const Domain<dim> &domain = setting.mesh.regions.domain;
      const double       usual  = shift_of_frequency * setting.incident.speed / domain.upper.distance(domain.lower);
      if (!setting.rules.absorbs_long_waves())
        return usual;
      return std::clamp(share_of_lowest_frequency * setting.lowest_frequency, least_share_of_shift * usual, usual);
    }
  }

  template <int dim>
  Absorber<dim>::Absorber(const Setting<dim> &setting, const Fields &fields)
    : mesh(setting.mesh)
    , grid(mesh.grids[0])
    , speed(setting.incident.speed)
    , alpha(choose_shift(setting))
    , incident_field(setting.incident)
    , n_components(fields.n_components)
  {
    for (unsigned int d = 0; d < dim; ++d)
    {
      at_points[d] = stretching(d, 0, fields.time_step);
      between[d]   = stretching(d, 0.5, fields.time_step);
    }
    for (Components &level : incident)
      level = pool.allocate(n_components, grid.size[dim - 1] + 2 * Tile<dim>::halo).from(Tile<dim>::halo);

    int longest_line = 0;
    for (const unsigned int t : mesh.own_tiles)
      if (mesh.tiles[t].grid == 0)
      {
        add_blocks(mesh.tiles[t]);
        for (const AbsorberBox<dim> &box : of_tiles[t].boxes)
          longest_line = std::max(longest_line, box.strides[dim - 1]);
      }
    scratch = pool.allocate(dim, 3 * longest_line);
  }

  template <int dim>
  Stretching Absorber<dim>::stretching(const unsigned int direction, const double shift, const double time_step)
  {
    const int size = grid.size[direction], halo = Tile<dim>::halo;

    const Components values = pool.allocate(2, size + 2 * halo).from(halo);
    for (int i = -halo; i < size + halo; ++i)
    {
      double depth = 0;
      for (const unsigned int side : {0, 1})
        if (const int lines = grid.absorbing[direction][side]; lines > 0)
        {
          const int    cells     = lines - AbsorberLines::leading - AbsorberLines::pinned(grid.edges[direction][side]);
          const double from_edge = side == 0 ? i - shift : size - 1 - (i - shift);
          depth                  = std::clamp((lines - AbsorberLines::leading - from_edge) / cells, depth, 1.);
        }

      // ∂_t is a backward difference. Any would match the bulk, and this one damps all frequencies.
      const double sigma =
        (grading + 1) * mean_exponent * std::pow(depth, grading) * speed / grid.cartesian_step(direction);
      values[0][i] = 1 / (1 + (alpha + sigma) * time_step);
      values[1][i] = -sigma * time_step * values[0][i];
    }
    return {values[0], values[1]};
  }

  template <int dim>
  void Absorber<dim>::add_blocks(const Tile<dim> &tile)
  {
    // Each direction has five stretches: pinned, absorbing, the domain, absorbing and pinned.
    std::array<std::array<int, 6>, dim> cuts;
    for (unsigned int d = 0; d < dim; ++d)
    {
      const auto [below, above] = grid.absorbing[d];
      const int pinned = AbsorberLines::pinned(grid.edges[d][0]), size = grid.size[d];
      cuts[d] = {{0, std::min(below, pinned), below, size - above, size - std::min(above, pinned), size}};
      for (int &cut : cuts[d])
        cut = std::clamp(cut, tile.first[d], tile.first[d] + tile.size[d]);
    }

    const auto add = [&](const Index<dim> &stretches)
    {
      Block                 block;
      std::array<bool, dim> absorbs;
      bool                  is_pinned = false;
      for (unsigned int d = 0; d < dim; ++d)
      {
        std::tie(block.begin[d], block.end[d]) = std::pair(cuts[d][stretches[d]], cuts[d][stretches[d] + 1]);
        if (block.begin[d] == block.end[d])
          return;
        absorbs[d] = stretches[d] != 2;
        is_pinned |= stretches[d] == 0 || stretches[d] == 4;
      }
      if (is_pinned)
        of_tiles[tile.number].pinned.push_back(block);
      else if (absorbs != std::array<bool, dim>{})
        add_box(tile, block, absorbs);
    };
    for_each_index(filled<dim>(5), add);
  }

  template <int dim>
  void Absorber<dim>::add_box(const Tile<dim> &tile, const Block &block, const std::array<bool, dim> &absorbs)
  {
    AbsorberBox<dim> &box = of_tiles[tile.number].boxes.emplace_back();
    box.begin             = tile.offset_in_grid(block.begin);
    box.absorbs           = absorbs;

    int length = 1, origin = 0;
    for (unsigned int d = 0; d < dim; ++d)
    {
      const auto from_block = [&](const Stretching &all) {
        return Stretching{all.decay + block.begin[d], all.gain + block.begin[d]};
      };
      box.size[d]      = block.end[d] - block.begin[d];
      box.at_points[d] = from_block(at_points[d]);
      box.between[d]   = from_block(between[d]);

      // The SIMD accesses that cover a row end within it.
      box.strides[d] = length;
      origin += length;
      length *= d == 0 ? (box.size[d] + 2 + max_simd_width) / max_simd_width * max_simd_width : box.size[d] + 3;
    }
    for (unsigned int d = 0; d < dim; ++d)
      if (absorbs[d])
        box.memory[d] = pool.allocate(4 * n_components, length).from(origin);
    for (int level = 0; level < 3; ++level)
      box.incident[level] = incident[level].from(block.begin[dim - 1]);
  }

  template <int dim>
  void Absorber<dim>::prepare_update(const Fields &fields)
  {
    const int  size = grid.size[dim - 1], halo = Tile<dim>::halo;
    const bool follows = prepared_step == fields.n_steps - 1;
    prepared_step      = fields.n_steps;
    for (int level = 0; level < 3; ++level)
      for (int line = -halo; line < size + halo; ++line)
      {
        const bool    is_known = follows && level < 2;
        const double  time     = fields.time_step * (static_cast<double>(fields.n_steps) + level - 1);
        const Vector3 field =
          is_known
            ? Vector3()
            : incident_field.electric(on_x_axis<dim>(grid.box.lower[0] + line * grid.cartesian_step(dim - 1)), time);
        for (unsigned int c = 0; c < n_components; ++c)
          incident[level][c][line] = is_known ? incident[level + 1][c][line] : field[fields.first_axis + c];
      }

    for (unsigned int c = 0; c < n_components; ++c)
      dark_levels[c] = std::all_of(incident[2][c], incident[2][c] + size, [](const double value) { return value == 0; })
                         ? dark_levels[c] + 1
                         : 0;
  }

  template <int dim>
  void Absorber<dim>::update(const unsigned int t, const TileState<dim> &state) const
  {
    const auto parts = of_tiles.find(t);
    if (parts == of_tiles.end())
      return;

    Assert(prepared_step, dealii::ExcMessage("The incident wave has not been prepared for this step."));
    for (const AbsorberBox<dim> &box : parts->second.boxes)
      dispatch([&](auto set) { sweep_absorber<set()>(state, box, scratch); });

    for (const Block &block : parts->second.pinned)
    {
      Index<dim> end_of_rows = block.end;
      end_of_rows[0]         = block.begin[0] + 1;

      // The level that is written over may hold zeros already.
      for (unsigned int c = 0; c < n_components; ++c)
        if (dark_levels[c] <= 2)
          for_each_index(block.begin, end_of_rows,
                         [&](const Index<dim> &row)
                         {
                           std::fill_n(state.fields.E_before[c] + mesh.tiles[t].offset_in_grid(row),
                                       block.end[0] - block.begin[0], incident[2][c][row[dim - 1]]);
                         });
    }
  }

  template <int dim>
  void Absorber<dim>::serialize(Archive &archive)
  {
    std::vector<Archive::Piece> pieces;
    for (const auto &[t, parts] : of_tiles)
    {
      auto &rows = pieces.emplace_back(Archive::Piece{t, {}}).rows;
      for (const AbsorberBox<dim> &box : parts.boxes)
        for (unsigned int d = 0; d < dim; ++d)
          for (unsigned int array = 0; array < 4 * n_components && box.absorbs[d]; ++array)
          {
            // Beyond what is in use lies whatever the width of the SIMD instructions has left there.
            const int  margin = mesh.discretization.order == 4 && array % 4 < 2 ? 1 : 0;
            Index<dim> begin = filled<dim>(-margin), end = plus(box.size, filled<dim>(margin));
            end[d] += array % 2 == 0 ? 1 : 0;
            const std::size_t count = std::exchange(end[0], begin[0] + 1) - begin[0];
            for_each_index(
              begin, end,
              [&](const Index<dim> &row)
              {
                rows.push_back(
                  {box.memory[d][array] + std::inner_product(row.begin(), row.end(), box.strides.begin(), 0), count});
              });
          }
    }
    archive.pieces("absorbing layers", pieces);
    prepared_step.reset();
    dark_levels = {};
  }

  template class Absorber<2>;
  template class Absorber<3>;
}
