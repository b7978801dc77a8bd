#pragma once

#include "excitation/bare/wave_signals.h"

namespace hime::internal
{
  /// The field of the beams in 3D at fixed points. Their hundreds of waves are summed at the Chebyshev points of a box
  /// in each layer, which are far fewer than those of a grid. They are summed only every few steps too. The rest is
  /// interpolation: in time, and then along one axis after another.
  class BeamLattice
  {
  public:
    /// The field must outlive it.
    explicit BeamLattice(const BareField &field);

    /// The points are numbered in their order. One outside the box has no field.
    void add(unsigned int stratum, const Point<3> &point, unsigned int quantity);

    void move_to(double time);

    bool is_dark() const { return was_dark; }

    const Vector3 &operator[](const std::size_t number) const { return values[number]; }

  private:
    /// What is left of a block once a coordinate is fixed: a plane, a line, or a value.
    struct Slice
    {
      /// Where it starts in the list of its kind, and where the block starts in the list before.
      std::size_t first, first_of_block;
      std::size_t size;

      /// One for each slice of the block.
      const std::vector<double> *weights;
    };

    /// The lattice of one quantity in one layer.
    struct Block
    {
      std::size_t                                          first       = 0;
      std::array<std::vector<double>, 3>                   coordinates = {};
      std::array<std::map<double, std::vector<double>>, 3> weights     = {};

      /// Where the planes start, by x, and the lines, by x and y.
      std::map<double, std::size_t>                    planes = {};
      std::map<std::pair<double, double>, std::size_t> lines  = {};
    };

    /// The values at the Chebyshev points at a multiple of the interval. There are none while all are zero.
    const std::vector<Vector3> &level(long number);

    Block &block_for(unsigned int stratum, unsigned int quantity);

    /// Adds a slice across an axis of a block that starts at a place, and returns where the slice starts.
    std::size_t add_slice(Block &block, unsigned int axis, double coordinate, std::size_t first_of_block);

    const BareField                                       &field;
    WaveSignals                                            nodes;
    std::map<std::pair<unsigned int, unsigned int>, Block> blocks;
    std::array<std::vector<Slice>, 3>                      slices;
    std::vector<Vector3>                                   present, planes, lines, values;

    static constexpr int width = 8;

    double interval = std::numeric_limits<double>::infinity();
    bool   was_dark = true;

    /// The last few, each with its number.
    std::array<std::pair<std::optional<long>, std::vector<Vector3>>, width> levels;
  };
}
