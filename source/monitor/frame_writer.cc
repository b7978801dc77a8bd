#include "monitor/frame_writer.h"

#include <deal.II/base/data_out_base.h>

#include <fstream>

namespace hime::internal
{
  namespace
  {
    template <int dim, int spacedim>
    class PatchWriter : public FrameWriter, private dealii::DataOutInterface<dim, spacedim>
    {
    public:
      explicit PatchWriter(const std::vector<LatticePiece<spacedim>> &pieces)
      {
        patches.reserve(pieces.size());
        for (const LatticePiece<spacedim> &piece : pieces)
        {
          Patch &patch         = patches.emplace_back();
          patch.patch_index    = patches.size() - 1;
          patch.n_subdivisions = piece.n_subdivisions;
          patch.reference_cell = dealii::ReferenceCell::n_vertices_to_type(dim, piece.vertices.size());
          std::copy(piece.vertices.begin(), piece.vertices.end(), std::begin(patch.vertices));
        }
      }

      void write(const std::filesystem::path &path, const double time, const double *values, const unsigned int n_given,
                 const std::function<MaterialId(std::size_t)> &material) override
      {
        n_values          = n_given;
        std::size_t point = 0;
        for (Patch &patch : patches)
        {
          const std::size_t n_points =
            patch.reference_cell.is_simplex() ? dim + 1 : dealii::Utilities::fixed_power<dim>(patch.n_subdivisions + 1);
          patch.data.reinit(n_values + 1, n_points, true);
          for (std::size_t i = 0; i < n_points; ++i)
          {
            for (unsigned int v = 0; v < n_values; ++v)
              patch.data(v, i) = static_cast<float>(*values++);
            patch.data(n_values, i) = material(point++);
          }
        }

        using Flags = dealii::DataOutBase::VtkFlags;
        this->set_flags(Flags(time, n_frames++, false, Flags::best_speed));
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

    private:
      using Patch = dealii::DataOutBase::Patch<dim, spacedim>;
      using Range = std::tuple<unsigned int, unsigned int, std::string,
                               dealii::DataComponentInterpretation::DataComponentInterpretation>;

      const std::vector<Patch> &get_patches() const override { return patches; }

      std::vector<std::string> get_dataset_names() const override
      {
        std::vector<std::string> names = {"E", "E", "E", "P", "P", "P"};
        while (names.size() < n_values)
          names.push_back(concatenate("N", names.size() - first_of_N));
        names.emplace_back("material");
        return names;
      }

      std::vector<Range> get_nonscalar_data_ranges() const override
      {
        constexpr auto vector = dealii::DataComponentInterpretation::component_is_part_of_vector;
        return {{0, 2, "E", vector}, {first_of_P, first_of_P + 2, "P", vector}};
      }

      std::vector<Patch> patches;
      unsigned int       n_values = 0, n_frames = 0;
    };
  }

  template <int dim>
  std::unique_ptr<FrameWriter> FrameWriter::create(const std::vector<LatticePiece<dim>> &pieces)
  {
    if (pieces.front().axes.size() == 2)
      return std::make_unique<PatchWriter<2, dim>>(pieces);
    return std::make_unique<PatchWriter<dim, dim>>(pieces);
  }

  template std::unique_ptr<FrameWriter> FrameWriter::create(const std::vector<LatticePiece<2>> &);
  template std::unique_ptr<FrameWriter> FrameWriter::create(const std::vector<LatticePiece<3>> &);
}
