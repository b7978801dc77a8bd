#include "mesh/halo.h"
#include "mesh/mesh.h"

#include <cstring>

namespace hime::internal
{
  namespace
  {
    template <int dim, typename Mirrors>
    void add_mirrors(const ComponentGrid<dim> &grid, const Tile<dim> &tile, Mirrors &mirrors)
    {
      for (unsigned int d = 0; d < dim; ++d)
        for (const int side : {0, 1})
          if (const int line = side * (grid.size[d] - 1) - tile.first[d];
              grid.edges[d][side] == Edge::mirror && line >= 0 && line < tile.size[d])
          {
            Index<dim> begin = {}, end = tile.size;
            std::tie(begin[d], end[d]) = std::pair(line, line + 1);
            const int count            = std::exchange(end[0], begin[0] + 1) - begin[0];
            auto     &rows             = mirrors[{tile.material, grid.reflections[d][side]}];
            for_each_index(begin, end,
                           [&](const Index<dim> &row) { rows.emplace_back(tile.start + tile.offset(row), count); });
          }
    }

    /// A matched absorber is closed in itself, so nothing reads the halo beyond it.
    template <int dim>
    bool is_unread(const ComponentGrid<dim> &grid, const Tile<dim> &tile, const HaloRow &row)
    {
      const Index<dim> index = tile.grid_index(row.to);
      for (unsigned int d = 0; d < dim && !grid.has_stretch(); ++d)
        if ((index[d] < 0 && grid.absorbing[d][0] > 0) || (index[d] >= grid.size[d] && grid.absorbing[d][1] > 0))
          return true;
      return false;
    }

    void set_to_zero(double *const row, const int count)
    {
      std::fill_n(row, count, 0);
    }
  }

  template <int dim>
  HaloExchange::HaloExchange(const Mesh<dim> &mesh, const HaloLines lines, const std::vector<unsigned int> &tiles)
    : phases(mesh.phases)
  {
    const std::size_t n_materials = mesh.block_lengths.size();
    const auto        list_for    = [&](Copies &copies, const HaloRow &row) -> std::vector<Copy>           &{
      return copies[{mesh.tiles[row.source].material, row.image}];
    };

    Processes::Mail<HaloRow> requests;
    for (const unsigned int t : tiles)
    {
      OwnCopies &within = own.emplace_back(OwnCopies{mesh.tiles[t].turn, {}});
      for (const HaloRow &row : halo_rows(mesh, mesh.tiles[t], lines))
      {
        if (is_unread(mesh.grids[mesh.tiles[t].grid], mesh.tiles[t], row))
          continue;
        const Tile<dim> &source = mesh.tiles[row.source];
        Assert(source.grid == mesh.tiles[t].grid && row.count > 0, dealii::ExcInternalError());
        Assert(row.to >= mesh.tiles[t].first_stored() && row.to + row.count <= mesh.tiles[t].end_of_stored(),
               dealii::ExcMessage("A copy would overwrite another tile."));
        within.turn = std::min(within.turn, source.turn);
        list_for(mesh.owns(source) ? within.copies : incoming[source.owner], row)
          .push_back({source.start + row.from, mesh.tiles[t].start + row.to, row.count});
        if (!mesh.owns(source))
          requests[source.owner].push_back(row);
      }

      // In the order of memory, in which the two ends of neighbouring rows share their cache lines.
      for (auto &[kind, rows] : within.copies)
        std::sort(rows.begin(), rows.end(), [](const Copy &a, const Copy &b) { return a.to < b.to; });
    }

    Processes::Mail<std::size_t> n_points;
    for (const auto &[rank, rows] : mesh.processes.exchange(std::move(requests)))
    {
      n_points[rank].resize(n_materials);
      for (const HaloRow &row : rows)
      {
        const Tile<dim> &source = mesh.tiles[row.source];
        list_for(outgoing[rank], row).push_back({source.start + row.from, 0, row.count});
        n_points[rank][source.material] += row.count;
        senders.insert(row.source);
      }
    }
    transfers.emplace(mesh.processes, n_materials, std::move(n_points));

    for (const unsigned int t : tiles)
      if (const Tile<dim> &tile = mesh.tiles[t]; lines == HaloLines::inner)
        add_mirrors(mesh.grids[tile.grid], tile, sends(t) ? mirrors_of_senders : other_mirrors);
  }

  template <typename Function>
  void HaloExchange::for_each_list(const Copies &copies, const GridFunction &function, const Function &copy)
  {
    for (const auto &[kind, rows] : copies)
      for (unsigned int a = 0; a < n_arrays(function, kind.first); ++a)
        copy(array_of(function, kind.first, a), rows, kind.second.sign(function, a));
  }

  void HaloExchange::shift_phases(const Copies &copies, const GridFunction &function) const
  {
    for (const auto &[kind, rows] : copies)
      if (const auto &[material, image] = kind; image.has_phase() && function.is_complex())
        for (unsigned int c = 0; c < function.n_components(material); ++c)
        {
          const std::complex<double> factor = image.phase_factor(phases);
          for (const auto &[from, to, count] : rows)
            for (int i = to; i < to + count; ++i)
              multiply(function.in(material)[c][i], function.imaginary_in(material)[c][i], factor);
        }
  }

  template <typename Function>
  void HaloExchange::for_each_odd_row(const Mirrors &mirrors, const GridFunction &values, const Function &function)
  {
    for (const auto &[kind, rows] : mirrors)
      for (unsigned int a = 0; a < n_arrays(values, kind.first); ++a)
        if (kind.second.sign(values, a) < 0)
          for (const auto &[first, count] : rows)
            function(array_of(values, kind.first, a) + first, count);
  }

  double HaloExchange::largest_odd_value(const GridFunction &function) const
  {
    double largest = 0;
    for (const Mirrors *mirrors : {&mirrors_of_senders, &other_mirrors})
      for_each_odd_row(*mirrors, function,
                       [&](const double *row, const int count)
                       {
                         for (int i = 0; i < count; ++i)
                           largest = std::max(largest, std::abs(row[i]));
                       });
    return largest;
  }

  void HaloExchange::start(const FunctionList &functions) const
  {
    for (const Operand &operand : functions)
      for_each_odd_row(mirrors_of_senders, *operand.function, set_to_zero);

    Transfer &transfer = transfers->get(components_of(functions));
    for (const auto &[rank, copies] : outgoing)
    {
      double *message = transfer.to(rank);
      for (const Operand &operand : functions)
        for_each_list(copies, *operand.function,
                      [&](const double *values, const std::vector<Copy> &rows, double)
                      {
                        for (const auto &[from, to, count] : rows)
                          for (int i = 0; i < count; ++i)
                            *message++ = values[from + i];
                      });
    }
    transfer.start();
  }

  void HaloExchange::finish(const FunctionList &functions, const ActiveTiles active) const
  {
    const auto copy = [](double *const values, const std::vector<Copy> &rows, const double factor)
    {
      // The rows are too short for the processor to see where they go on.
      constexpr std::size_t ahead = 24;
      for (std::size_t r = 0; r < rows.size(); ++r)
      {
        // A mirror across the rows reverses them, and so leaves single points.
        const auto [from, to, count] = rows[r];
        if (count == 1)
        {
          values[to] = factor * values[from];
          continue;
        }

        const Copy &later = rows[std::min(r + ahead, rows.size() - 1)];
        for (int i = 0; i < later.count; i += max_simd_width)
        {
          __builtin_prefetch(values + later.from + i);
          __builtin_prefetch(values + later.to + i, 1);
        }

        int i = 0;
        for (; factor == 1 && i + max_simd_width <= count; i += max_simd_width)
          std::memcpy(values + to + i, values + from + i, max_simd_width * sizeof(double));
        for (; i < count; ++i)
          values[to + i] = factor * values[from + i];
      }
    };
    for (const Operand &operand : functions)
    {
      for_each_odd_row(other_mirrors, *operand.function, set_to_zero);
      for (const auto &[turn, copies] : own)
        if (active.includes(turn))
        {
          for_each_list(copies, *operand.function, copy);
          shift_phases(copies, *operand.function);
        }
    }

    Transfer &transfer = transfers->get(components_of(functions));
    transfer.finish();
    for (const auto &[rank, copies] : incoming)
    {
      const double *message = transfer.from(rank);
      for (const Operand &operand : functions)
      {
        for_each_list(copies, *operand.function,
                      [&](double *values, const std::vector<Copy> &rows, const double factor)
                      {
                        for (const auto &[from, to, count] : rows)
                          for (int i = 0; i < count; ++i)
                            values[to + i] = factor * *message++;
                      });
        shift_phases(copies, *operand.function);
      }
    }
  }

  template HaloExchange::HaloExchange(const Mesh<2> &, HaloLines, const std::vector<unsigned int> &);
  template HaloExchange::HaloExchange(const Mesh<3> &, HaloLines, const std::vector<unsigned int> &);
}
