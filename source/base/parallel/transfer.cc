#include "base/parallel/transfer.h"

#include <deal.II/base/partitioner.h>

#include <numeric>

namespace hime::internal
{
  Transfer::Transfer(const Processes &processes, const std::map<unsigned int, std::size_t> &lengths)
  {
    std::size_t n_outgoing = 0;
    for (const auto &[rank, length] : lengths)
      if (rank == processes.rank)
        own.resize(length);
      else
        n_outgoing += length;
    outgoing.resize(n_outgoing);
    in_flight.resize(n_outgoing);
    outboxes[processes.rank] = inboxes[processes.rank] = own.data();
    if (processes.count == 1)
      return;

    // The Partitioner sees one vector of all outgoing values, of which the incoming ones are ghosts.
    std::vector<double> sizes(processes.count);
    sizes[processes.rank] = static_cast<double>(n_outgoing);
    processes.sum(sizes.data(), sizes.size());
    const auto first = static_cast<std::size_t>(std::accumulate(sizes.begin(), sizes.begin() + processes.rank, 0.));
    const auto total = static_cast<std::size_t>(std::accumulate(sizes.begin(), sizes.end(), 0.));
    AssertThrow(total < std::numeric_limits<dealii::types::global_dof_index>::max(),
                Error("The processes would exchange more values than deal.II can index; use fewer of them."));
    if (total == 0)
      return;

    Processes::Mail<std::size_t> ranges;
    std::size_t                  next = 0;
    for (const auto &[rank, length] : lengths)
      if (rank != processes.rank && length > 0)
      {
        outboxes[rank] = &outgoing[next];
        ranges[rank]   = {first + next, first + next + length};
        next += length;
      }
    ranges = processes.exchange(std::move(ranges));

    dealii::IndexSet owned(total), ghosts(total);
    owned.add_range(first, first + n_outgoing);
    for (const auto &[rank, range] : ranges)
      ghosts.add_range(range[0], range[1]);
    incoming.resize(ghosts.n_elements());
    for (const auto &[rank, range] : ranges)
      inboxes[rank] = &incoming[ghosts.index_within_set(range[0])];

    processes.check();
    partitioner = std::make_unique<dealii::Utilities::MPI::Partitioner>(owned, ghosts, processes.communicator);
  }

  Transfer::~Transfer() = default;

  void Transfer::start()
  {
    if (partitioner)
      partitioner->export_to_ghosted_array_start<double, dealii::MemorySpace::Host>(0, outgoing, in_flight, incoming,
                                                                                    requests);
  }

  void Transfer::finish()
  {
    if (partitioner)
      partitioner->export_to_ghosted_array_finish<double, dealii::MemorySpace::Host>(incoming, requests);
  }

  Transfer &PointTransfers::add(const std::vector<unsigned int> &counts)
  {
    std::map<unsigned int, std::size_t> lengths;
    for (const auto &[rank, points] : n_points)
      lengths[rank] = std::inner_product(points.begin(), points.end(), counts.begin(), std::size_t(0));
    return *known.emplace_back(counts, std::make_unique<Transfer>(processes, lengths)).second;
  }
}
