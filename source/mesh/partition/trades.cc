#include "mesh/partition/trades.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <random>

namespace hime::internal
{
  namespace
  {
    /// Amounts of time, one for each process, with a smooth form of their maximum. That also falls when the second
    /// largest does, so a search does not stall on a tie.
    class Times
    {
    public:
      explicit Times(const unsigned int n_processes)
        : times(n_processes)
      {
      }

      void add(const unsigned int process, const double time)
      {
        powers -= power_of(times[process]);
        powers += power_of(times[process] += time);
      }

      /// All processes must find the same bits, which roots give on any processor.
      double longest() const { return std::sqrt(std::sqrt(std::sqrt(std::sqrt(std::max(powers, 0.))))); }

      double largest_over_mean() const
      {
        return *std::max_element(times.begin(), times.end()) * static_cast<double>(times.size()) /
               std::accumulate(times.begin(), times.end(), 0.);
      }

      /// Against the round-off that the changes leave in the sum.
      void recount() { powers = std::transform_reduce(times.begin(), times.end(), 0., std::plus<>(), power_of); }

    private:
      static double power_of(double time)
      {
        for (int squarings = 0; squarings < 4; ++squarings)
          time *= time;
        return time;
      }

      std::vector<double> times;
      double              powers = 0;
    };

    template <int dim>
    class Market
    {
    public:
      Market(const std::vector<Bundle<dim>> &bundles, const unsigned int n_processes,
             std::vector<unsigned int> first_owners)
        : owners(std::move(first_owners))
        , bundles(bundles)
        , shares(n_processes)
        , work(n_processes)
        , sending(n_processes)
      {
        for (unsigned int b = 0; b < bundles.size(); ++b)
        {
          shares[owners[b]].push_back(b);
          work.add(owners[b], bundles[b].cost);
          sending.add(owners[b], given_beyond(b, owners[b]));
        }
      }

      double step_time() const { return work.longest() + sending.longest(); }
      double imbalance() const { return work.largest_over_mean(); }

      /// Tries one trade at random, and keeps it unless the step grows by more than `slack`.
      void try_trade(const double slack)
      {
        // A bundle goes to the owner of a neighbour, or now and then to any process.
        const unsigned int b     = dice() % bundles.size();
        const auto        &links = bundles[b].takes;
        const unsigned int own   = owners[b];
        const unsigned int other =
          links.empty() || dice() % 4 == 0 ? dice() % shares.size() : owners[any_of(links).first];
        if (other == own)
          return;

        // Up to two bundles come back for it.
        const double                before     = step_time();
        std::array<unsigned int, 2> returned   = {};
        const std::size_t           n_returned = std::min<std::size_t>(dice() % 3, shares[other].size());
        for (std::size_t i = 0; i < n_returned; ++i)
          move(returned[i] = any_of(shares[other]), own);
        move(b, other);
        if (step_time() < before + slack)
          return;

        move(b, own);
        for (std::size_t i = 0; i < n_returned; ++i)
          move(returned[i], other);
      }

      void recount()
      {
        work.recount();
        sending.recount();
      }

      std::vector<unsigned int> owners;

    private:
      /// The time to send a value, in points of a Cartesian grid in vacuum. That stands for about 1 GB/s.
      static constexpr double time_of_value = 1;

      double given_beyond(const unsigned int b, const unsigned int process) const
      {
        double sum = 0;
        for (const auto &[taker, n_values] : bundles[b].gives)
          sum += owners[taker] != process ? time_of_value * n_values : 0;
        return sum;
      }

      template <typename List>
      auto any_of(const List &list)
      {
        return *std::next(list.begin(), dice() % list.size());
      }

      void move(const unsigned int b, const unsigned int to)
      {
        const unsigned int from    = owners[b];
        double             of_from = -given_beyond(b, from), of_to = given_beyond(b, to);
        for (const auto &[giver, n_values] : bundles[b].takes)
        {
          of_from += owners[giver] == from ? time_of_value * n_values : 0;
          of_to -= owners[giver] == to ? time_of_value * n_values : 0;
        }
        work.add(from, -bundles[b].cost);
        work.add(to, bundles[b].cost);
        sending.add(from, of_from);
        sending.add(to, of_to);
        shares[from].erase(std::find(shares[from].begin(), shares[from].end(), b));
        shares[to].push_back(b);
        owners[b] = to;
      }

      const std::vector<Bundle<dim>>        &bundles;
      std::vector<std::vector<unsigned int>> shares;
      Times                                  work, sending;

      /// Every process throws the same numbers.
      std::minstd_rand dice;
    };
  }

  template <int dim>
  std::vector<unsigned int> trade(const std::vector<Bundle<dim>> &bundles, const unsigned int n_processes,
                                  std::vector<unsigned int> owners)
  {
    // Shares that are nearly even keep their compact shapes.
    constexpr double even_enough = 1.03;
    Market<dim>      market(bundles, n_processes, std::move(owners));
    if (market.imbalance() < even_enough)
      return market.owners;

    // Bundles are coarse, so the way to a better set of shares often leads through a slightly worse one.
    const std::size_t n_rounds = std::clamp<std::size_t>(200000 / bundles.size(), 20, 1000);
    const double      slack    = 0.1 * market.step_time() / static_cast<double>(bundles.size() * n_rounds);
    for (std::size_t rounds_left = n_rounds; rounds_left-- > 0;)
    {
      for (std::size_t b = 0; b < bundles.size(); ++b)
        market.try_trade(slack * static_cast<double>(rounds_left));
      market.recount();
    }
    return market.owners;
  }

  template std::vector<unsigned int> trade(const std::vector<Bundle<2>> &, unsigned int, std::vector<unsigned int>);
  template std::vector<unsigned int> trade(const std::vector<Bundle<3>> &, unsigned int, std::vector<unsigned int>);
}
