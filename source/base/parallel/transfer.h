#pragma once

#include "base/parallel/processes.h"

#include <list>
#include <memory>

namespace dealii::Utilities::MPI
{
  class Partitioner;
}

namespace hime::internal
{
  /// Messages of fixed lengths that processes send each other again and again, through deal.II's Partitioner. All
  /// must start their transfers in the same order, and none may throw between a Processes::check() and finish().
  class Transfer
  {
  public:
    /// The number of values for each rank, which may be this process's own.
    Transfer(const Processes &processes, const std::map<unsigned int, std::size_t> &lengths);
    Transfer(const Transfer &)            = delete;
    Transfer &operator=(const Transfer &) = delete;
    ~Transfer();

    /// Where to put the values for a rank, before start().
    double *to(const unsigned int rank) const { return place(outboxes, rank); }

    /// Where its values are, after finish().
    const double *from(const unsigned int rank) const { return place(inboxes, rank); }

    void start();
    void finish();

  private:
    static double *place(const std::map<unsigned int, double *> &boxes, const unsigned int rank)
    {
      const auto box = boxes.find(rank);
      return box == boxes.end() ? nullptr : box->second;
    }

    std::unique_ptr<dealii::Utilities::MPI::Partitioner> partitioner;
    std::vector<double>                                  own, outgoing, in_flight, incoming;
    std::map<unsigned int, double *>                     outboxes, inboxes;
    std::vector<MPI_Request>                             requests;
  };

  /// Transfers of the values at fixed points, for any numbers of components in the materials.
  class PointTransfers
  {
  public:
    /// `n_points` holds, for each rank, the number of points in each material.
    PointTransfers(const Processes &processes, const std::size_t n_materials, Processes::Mail<std::size_t> n_points)
      : processes(processes)
      , n_materials(n_materials)
      , n_points(std::move(n_points))
    {
    }

    /// For `n_components(material)` values at each point. All processes set it up together when they first need it.
    template <typename Function>
    Transfer &get(const Function &n_components)
    {
      for (auto &[counts, transfer] : known)
        if (unsigned int m = 0;
            std::all_of(counts.begin(), counts.end(), [&](const unsigned int n) { return n == n_components(m++); }))
          return *transfer;

      std::vector<unsigned int> counts(n_materials);
      for (unsigned int m = 0; m < n_materials; ++m)
        counts[m] = n_components(m);
      return add(counts);
    }

  private:
    Transfer &add(const std::vector<unsigned int> &counts);

    Processes                    processes;
    std::size_t                  n_materials;
    Processes::Mail<std::size_t> n_points;

    std::list<std::pair<std::vector<unsigned int>, std::unique_ptr<Transfer>>> known;
  };
}
