#pragma once

#include <hime/base/error.h>

#include <deal.II/base/data_out_base.h>

#include <cstring>
#include <filesystem>
#include <fstream>

namespace hime::internal
{
  /// Patches of deal.II with named arrays, to be written as compressed VTU.
  template <int dim, int spacedim>
  class VtuFile : private dealii::DataOutInterface<dim, spacedim>
  {
  public:
    using Patch = dealii::DataOutBase::Patch<dim, spacedim>;

    Patch &add_patch(const unsigned int n_subdivisions, const unsigned int n_vertices)
    {
      Patch &patch         = patches.emplace_back();
      patch.patch_index    = patches.size() - 1;
      patch.n_subdivisions = n_subdivisions;
      patch.reference_cell = dealii::ReferenceCell::n_vertices_to_type(dim, n_vertices);
      return patch;
    }

    void write(const std::filesystem::path &path, const double time = 0, const unsigned int cycle = 0)
    {
      using Flags = dealii::DataOutBase::VtkFlags;
      this->set_flags(Flags(time, cycle, false, Flags::best_speed));

      std::ofstream file(path);
      try
      {
        this->write_vtu(file);
      }
      catch (const dealii::ExcIO &)
      {
        file.setstate(std::ios::badbit);
      }
      AssertThrow(file.flush(), Error("Cannot write ", path, ": ", std::strerror(errno), "."));
    }

    std::vector<Patch> patches;

    /// One for each row of the patches' data. Three in a row with the same name are a vector.
    std::vector<std::string> names;

  private:
    using Range = std::tuple<unsigned int, unsigned int, std::string,
                             dealii::DataComponentInterpretation::DataComponentInterpretation>;

    const std::vector<Patch> &get_patches() const override { return patches; }
    std::vector<std::string>  get_dataset_names() const override { return names; }

    std::vector<Range> get_nonscalar_data_ranges() const override
    {
      std::vector<Range> ranges;
      for (unsigned int i = 0; i + 2 < names.size(); ++i)
        if (names[i] == names[i + 2])
          ranges.emplace_back(i, i + 2, names[i], dealii::DataComponentInterpretation::component_is_part_of_vector);
      return ranges;
    }
  };
}
