#pragma once

#include "output/cut_lattice.h"

#include <filesystem>

namespace hime::internal
{
  /// Writes values at the points of lattice pieces as compressed VTU.
  class FrameWriter
  {
  public:
    /// `is_flat` says whether the pieces are those of cutting planes.
    template <int dim>
    static std::unique_ptr<FrameWriter> create(const FrameLattice<dim> &lattice, bool is_flat,
                                               const Processes &processes);

    virtual ~FrameWriter() = default;

    /// `values` holds one for each name, for each point, piece after piece; three equal names are a vector. Returns the
    /// file to open.
    virtual std::filesystem::path write(const std::string &stem, double time, unsigned int frame,
                                        const std::vector<std::string> &names, const double *values,
                                        const std::function<MaterialId(std::size_t point)> &material) = 0;
  };
}
