#include "mesh/partition/owners.h"
#include "support/support.h"

namespace hime::test
{
  namespace
  {
    /// A row in which each bundle takes some values from its two neighbours.
    std::vector<internal::Bundle<2>> row_of_bundles(const std::vector<double> &costs)
    {
      std::vector<internal::Bundle<2>> bundles;
      for (unsigned int b = 0; b < costs.size(); ++b)
      {
        internal::Bundle<2> &bundle = bundles.emplace_back(internal::Bundle<2>{{b}, costs[b]});
        bundle.center = bundle.body_center = Point<2>(b, 0);
        for (const unsigned int other : {b - 1, b + 1})
          if (other < costs.size())
            bundle.gives[other] = bundle.takes[other] = 1;
      }
      return bundles;
    }
  } // namespace

  TEST(Partition, CoarseBundlesArePackedEvenly)
  {
    // No cuts of the row give even shares, but each of the first ten fits
    // together with one of the last ten.
    std::vector<double> costs(10, 700);
    costs.resize(20, 300);
    const std::vector<unsigned int> owners = internal::choose_owners(row_of_bundles(costs), 10, box<2>({1, 1}));

    std::vector<double> loads(10);
    for (std::size_t b = 0; b < costs.size(); ++b)
      loads.at(owners[b]) += costs[b];
    EXPECT_EQ(loads, std::vector<double>(10, 1000));
  }

  TEST(Partition, FineBundlesStayTogether)
  {
    const std::vector<unsigned int> owners =
      internal::choose_owners(row_of_bundles(std::vector<double>(300, 10)), 3, box<2>({1, 1}));
    for (std::size_t b = 0; b < owners.size(); ++b)
      EXPECT_EQ(owners[b], b / 100);
  }
} // namespace hime::test
