// A Cholesky factor with ones on its diagonal, in a form that takes little memory to read.

#pragma once

#include "base/simd/instruction_set.h"

#include <array>
#include <cstddef>
#include <cstdint>

namespace hime::internal
{
  /// A few columns that follow each other. Their entries below its own rows are a sum of blocks.
  struct Panel
  {
    static constexpr int width = 4;

    /// Some of its rows, as whole numbers times a scale. They are counted within its supernode.
    struct Block
    {
      static constexpr int height = max_simd_width;

      std::array<std::array<std::int16_t, height>, width> columns;
      float                                               scale;
      int                                                 first_row;
    };

    /// Its own rows, left of the diagonal.
    std::array<std::array<double, width>, width> corner;
    int                                          n_blocks;
  };

  /// Columns that follow each other and have the same rows. Its first rows are those of its panels, the last of which
  /// is filled up with zeros.
  struct Supernode
  {
    int n_panels() const { return (n_columns + Panel::width - 1) / Panel::width; }

    int first_column, n_columns, n_below;
  };

  /// Some supernodes in their order. The lists of each follow those of the one before.
  struct Panels
  {
    template <typename Item>
    struct List
    {
      const Item *begin, *end;
    };

    List<Supernode>    nodes;
    List<int>          rows_below;
    List<Panel>        panels;
    List<Panel::Block> blocks;

    /// It has room for the rows of any supernode, and for a block more.
    double *work;
  };

  template <InstructionSet set>
  struct PanelKernels
  {
    /// Their part of a solve with the factor, and with its transpose.
    static void forward(const Panels &factor, double *values);
    static void backward(const Panels &factor, double *values);
  };
}
