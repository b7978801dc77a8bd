#pragma once

#include <hime/material/multilevel.h>

#include <filesystem>
#include <ostream>

namespace hime::internal
{
  /// Of the materials that were fitted to optical constants.
  class FitReport
  {
  public:
    FitReport(const std::vector<std::string> &names, const Materials &materials);

    void print(std::ostream &progress, std::ostream &warnings) const;

    /// For each, `materials/<name>-fit.csv` with the data and the fit, and `-fit.prm` with the poles.
    void write(const std::filesystem::path &output_directory) const;

    /// Each with the name of its material.
    std::vector<std::pair<std::string, std::shared_ptr<const OpticalFit>>> fits;
  };
}
