#pragma once

#include "base/parallel/processes.h"
#include "input/files.h"
#include "input/text.h"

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

    /// One process writes `<stem>.vtu`. Of several, each that has patches writes `<stem>.<rank>.vtu`, and the first
    /// lists those in `<stem>.pvtu`. Returns the file to open.
    std::filesystem::path write(const std::string &stem, const Processes &processes, const double time = 0,
                                const unsigned int cycle = 0)
    {
      using Flags = dealii::DataOutBase::VtkFlags;
      this->set_flags(Flags(time, cycle, false, Flags::best_speed));
      if (processes.count == 1)
      {
        write_patches(stem + ".vtu");
        return stem + ".vtu";
      }

      const auto piece_of = [&](const unsigned int rank)
      { return std::filesystem::path(concatenate(stem, ".", rank, ".vtu")); };
      if (!patches.empty())
        write_patches(piece_of(processes.rank));

      std::vector<std::string> pieces;
      for (const auto &[rank, flags] : processes.exchange<char>({{0, std::vector<char>(patches.empty() ? 0 : 1)}}))
        pieces.push_back(xml_escaped(piece_of(rank).filename().string()));
      if (processes.is_first())
        write_list(stem + ".pvtu", pieces);
      return stem + ".pvtu";
    }

    std::vector<Patch> patches;

    /// One for each row of the patches' data. Three in a row with the same name are a vector.
    std::vector<std::string> names;

  private:
    void write_list(const std::filesystem::path &path, const std::vector<std::string> &pieces) const
    {
      std::ostringstream stream;
      this->write_pvtu_record(stream, pieces);

      // Without deal.II's comment, which holds the date.
      const std::string text = stream.str();
      write_text_file(path, "<?xml version=\"1.0\"?>\n" + text.substr(text.find("<VTKFile")));
    }

    void write_patches(const std::filesystem::path &path) const
    {
      std::ofstream file(path);
      try
      {
        this->write_vtu(file);
      }
      catch (const dealii::ExcIO &)
      {
        file.setstate(std::ios::badbit);
      }
      require_written(file.flush(), path);
    }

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
