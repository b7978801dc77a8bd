#pragma once

#include <hime/base/archive.h>
#include <hime/base/section.h>

#include "mesh/mesh.h"

namespace hime::internal
{
  /// What a run must share with the one whose checkpoint it resumes: its entries, the files that they name, and its
  /// tiles.
  class Identity
  {
  public:
    template <int dim>
    Identity(const Section &root, const Mesh<dim> &mesh);

    /// Saves it, or throws if what was saved differs, with the name of the entry.
    void serialize(Archive &archive) const;

  private:
    void compare(const std::string &saved) const;

    std::vector<Entry>  entries;
    std::vector<double> tiles;
  };
}
