#include "base/lagrange.h"
#include "excitation/bare/beam_lattice.h"

namespace hime::internal
{
  namespace
  {
    /// Enough points to interpolate exp(ikx) to 1e-5.
    std::vector<double> chebyshev_points(const double from, const double to, const double k)
    {
      int count = 1;
      for (double logarithm = std::log(2.); count < 3 || logarithm > std::log(1e-5); ++count)
        logarithm += std::log(k * (to - from) / 4 / count);

      std::vector<double> points(count);
      for (int i = 0; i < count; ++i)
        points[i] = (from + to - (to - from) * std::cos(dealii::numbers::PI * i / (count - 1))) / 2;
      return points;
    }

    /// From the barycentric formula.
    std::vector<double> weights_at(const std::vector<double> &points, const double place)
    {
      std::vector<double> weights(points.size());
      if (const auto node = std::find(points.begin(), points.end(), place); node != points.end())
      {
        weights[node - points.begin()] = 1;
        return weights;
      }
      for (std::size_t i = 0; i < points.size(); ++i)
        weights[i] = (i % 2 == 0 ? 1 : -1) * (i == 0 || i + 1 == points.size() ? 0.5 : 1) / (place - points[i]);
      const double sum = std::accumulate(weights.begin(), weights.end(), 0.);
      for (double &weight : weights)
        weight /= sum;
      return weights;
    }
  }

  BeamLattice::BeamLattice(const BareField &field)
    : field(field)
    , nodes(field, field.waves_of_beams)
  {
    for (const BareWave &wave : field.waves_of_beams)
      interval = std::min(interval, 2 * wave.step);
  }

  BeamLattice::Block &BeamLattice::block_for(const unsigned int stratum, const unsigned int quantity)
  {
    const unsigned int layer   = field.layer_of(stratum);
    const auto [known, is_new] = blocks.try_emplace({layer, quantity});
    Block &block               = known->second;
    if (!is_new)
      return block;

    const auto &[box, wavenumbers] = field.extents[layer];
    for (unsigned int axis = 0; axis < 3; ++axis)
      block.coordinates[axis] = chebyshev_points(box.lower[axis], box.upper[axis], wavenumbers[axis]);

    std::size_t end = 0;
    for (const double x : block.coordinates[0])
      for (const double y : block.coordinates[1])
        for (const double z : block.coordinates[2])
          end = 1 + nodes.add(stratum, {x, y, z}, quantity);
    block.first = end - block.coordinates[0].size() * block.coordinates[1].size() * block.coordinates[2].size();
    present.resize(end);
    return block;
  }

  std::size_t BeamLattice::add_slice(Block &block, const unsigned int axis, const double coordinate,
                                     const std::size_t first_of_block)
  {
    std::vector<double> &weights = block.weights[axis][coordinate];
    if (weights.empty())
      weights = weights_at(block.coordinates[axis], coordinate);

    std::size_t size = 1;
    for (unsigned int later = axis + 1; later < 3; ++later)
      size *= block.coordinates[later].size();
    std::vector<Vector3> &list = axis == 0 ? planes : (axis == 1 ? lines : values);
    slices[axis].push_back({list.size(), first_of_block, size, &weights});
    list.resize(list.size() + size);
    return slices[axis].back().first;
  }

  void BeamLattice::add(const unsigned int stratum, const Point<3> &point, const unsigned int quantity)
  {
    if (field.waves_of_beams.empty())
      return;
    if (!field.extents[field.layer_of(stratum)].box.contains(point))
      return values.resize(values.size() + 1);

    Block &block = block_for(stratum, quantity);
    if (block.planes.count(point[0]) == 0)
      block.planes[point[0]] = add_slice(block, 0, point[0], block.first);
    const std::pair line(point[0], point[1]);
    if (block.lines.count(line) == 0)
      block.lines[line] = add_slice(block, 1, point[1], block.planes[point[0]]);
    add_slice(block, 2, point[2], block.lines[line]);
  }

  const std::vector<Vector3> &BeamLattice::level(const long number)
  {
    auto &[known, own] = levels[(number % width + width) % width];
    if (known != number)
    {
      known = number;
      nodes.move_to(static_cast<double>(number) * interval);
      own.resize(nodes.is_dark() ? 0 : present.size());
      for (std::size_t i = 0; i < own.size(); ++i)
        own[i] = nodes[i];
    }
    return own;
  }

  void BeamLattice::move_to(const double time)
  {
    if (present.empty())
      return;

    was_dark = true;
    std::fill(present.begin(), present.end(), Vector3());
    const long first = std::lround(std::floor(time / interval)) - (width / 2 - 1);
    for (int n = 0; n < width; ++n)
    {
      const std::vector<Vector3> &own    = level(first + n);
      const double                weight = lagrange_weight(n, width, time / interval - static_cast<double>(first));
      was_dark                           = was_dark && own.empty();
      for (std::size_t i = 0; i < own.size(); ++i)
        present[i] += weight * own[i];
    }
    if (was_dark)
      return;

    const auto interpolate =
      [](const std::vector<Slice> &list, const std::vector<Vector3> &from, std::vector<Vector3> &to)
    {
      for (const auto &[first, first_of_block, size, weights] : list)
        for (std::size_t i = 0; i < size; ++i)
        {
          Vector3 sum;
          for (std::size_t node = 0; node < weights->size(); ++node)
            sum += (*weights)[node] * from[first_of_block + node * size + i];
          to[first + i] = sum;
        }
    };
    interpolate(slices[0], present, planes);
    interpolate(slices[1], planes, lines);
    interpolate(slices[2], lines, values);
  }
}
