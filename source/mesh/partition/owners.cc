#include "mesh/layout/layout.h"
#include "mesh/partition/owners.h"
#include "mesh/partition/trades.h"

#include <numeric>

namespace hime::internal
{
  namespace
  {
    /// A bundle, and the process that it goes to.
    template <int dim>
    struct Placed : Bundle<dim>
    {
      unsigned int *owner;
    };

    /// Halves the processes, and divides the bundles in proportion across their longest extent. One that `wraps` around
    /// counts half, since it needs two cuts. So does x if there is a wave front, which reaches the two halves at
    /// different times.
    template <int dim, typename Iterator>
    void bisect(const Iterator begin, const Iterator end, const unsigned int n_processes, std::array<bool, dim> wraps,
                const bool has_front)
    {
      if (n_processes == 1 || end - begin < 2)
        return;

      Tensor<1, dim> mean, spread;
      double         total = 0;
      for (Iterator bundle = begin; bundle != end; ++bundle)
      {
        total += bundle->cost;
        mean += bundle->cost * bundle->center;
      }
      for (Iterator bundle = begin; bundle != end; ++bundle)
        for (unsigned int d = 0; d < dim; ++d)
          spread[d] += bundle->cost * std::pow(bundle->center[d] - mean[d] / total, 2) /
                       (wraps[d] || (d == 0 && has_front) ? 4 : 1);
      const unsigned int axis = std::max_element(&spread[0], &spread[0] + dim) - &spread[0];
      wraps[axis]             = false;

      const auto key = [axis](const Bundle<dim> &bundle)
      {
        return std::tuple(bundle.body_center[axis], bundle.body_center[(axis + 1) % dim],
                          bundle.body_center[(axis + 2) % dim], bundle.center[axis]);
      };
      std::stable_sort(begin, end, [&](const auto &a, const auto &b) { return key(a) < key(b); });

      const unsigned int n_lower = n_processes / 2;
      Iterator           middle  = begin;
      for (double rest = total * n_lower / n_processes; middle != end && rest > middle->cost / 2; ++middle)
        rest -= middle->cost;
      for (Iterator bundle = middle; bundle != end; ++bundle)
        *bundle->owner += n_lower;
      bisect<dim>(begin, middle, n_lower, wraps, has_front);
      bisect<dim>(middle, end, n_processes - n_lower, wraps, has_front);
    }
  }

  template <int dim>
  std::vector<unsigned int> choose_owners(const std::vector<Bundle<dim>> &bundles, const unsigned int n_processes,
                                          const Domain<dim> &domain)
  {
    std::vector<unsigned int> owners(bundles.size());
    if (n_processes == 1 || bundles.empty())
      return owners;

    std::vector<Placed<dim>> placed;
    placed.reserve(bundles.size());
    for (const Bundle<dim> &bundle : bundles)
      placed.push_back({bundle, &owners[placed.size()]});
    std::array<bool, dim> wraps = {};
    for (unsigned int d = 0; d < dim; ++d)
      wraps[d] = domain.is_periodic(d);
    bisect<dim>(placed.begin(), placed.end(), n_processes, wraps, !has_open_sides(domain));
    return trade(bundles, n_processes, owners);
  }

  template <int dim>
  void share_out_patches(std::vector<Patch<dim>> &patches, const unsigned int n_processes,
                         std::vector<Tile<dim>> &tiles)
  {
    const unsigned int n_filled =
      std::count_if(patches.begin(), patches.end(), [](const Patch<dim> &patch) { return !patch.cells.empty(); });
    std::vector<std::size_t> loads(n_processes);
    for (Patch<dim> &patch : patches)
      if (!patch.cells.empty())
      {
        // The layers of a turned patch meet in each mode, so all tiles over a part of its section stay together.
        const unsigned int n_parts = patch.tiles.size() / (patch.course.is_turned ? patch.course.n_layers() : 1);
        patch.n_owners             = dim == 2 ? 1 : std::clamp(n_processes / n_filled, 1U, n_parts);
        patch.first_owner          = std::min_element(loads.begin(), loads.end()) - loads.begin();
        for (unsigned int i = 0; i < patch.n_owners; ++i)
          loads[patch.first_owner + i] += patch.cells.size();
        for (std::size_t t = 0; t < patch.tiles.size(); ++t)
          tiles[patch.tiles[t]].owner = patch.first_owner + t % n_parts * patch.n_owners / n_parts;
      }
  }

  template void                      share_out_patches(std::vector<Patch<2>> &, unsigned int, std::vector<Tile<2>> &);
  template void                      share_out_patches(std::vector<Patch<3>> &, unsigned int, std::vector<Tile<3>> &);
  template std::vector<unsigned int> choose_owners(const std::vector<Bundle<2>> &, unsigned int, const Domain<2> &);
  template std::vector<unsigned int> choose_owners(const std::vector<Bundle<3>> &, unsigned int, const Domain<3> &);
}
