#pragma once

#include "monitor/cut_lattice.h"

#include <filesystem>

namespace hime::internal
{
  /// Writes values at the points of lattice pieces as compressed VTU.
  class FrameWriter
  {
  public:
    /// The first six values of a point are the vectors E and P.
    static constexpr unsigned int first_of_P = 3, first_of_N = 6;

    /// `is_flat` says whether the pieces are those of cutting planes.
    template <int dim>
    static std::unique_ptr<FrameWriter> create(const FrameLattice<dim> &lattice, bool is_flat,
                                               const Processes &processes);

    virtual ~FrameWriter() = default;

    /// `values` holds `n_values` for each point, piece after piece. Returns the file to open.
    virtual std::filesystem::path write(const std::string &stem, double time, unsigned int frame, const double *values,
                                        unsigned int                                        n_values,
                                        const std::function<MaterialId(std::size_t point)> &material) = 0;
  };
}
