#include "monitor/frame_writer.h"
#include "monitor/vtu_file.h"

namespace hime::internal
{
  namespace
  {
    template <int dim, int spacedim>
    class PatchWriter : public FrameWriter
    {
    public:
      explicit PatchWriter(const std::vector<LatticePiece<spacedim>> &pieces)
      {
        file.patches.reserve(pieces.size());
        for (const LatticePiece<spacedim> &piece : pieces)
        {
          auto &patch = file.add_patch(piece.n_subdivisions, piece.vertices.size());
          std::copy(piece.vertices.begin(), piece.vertices.end(), std::begin(patch.vertices));
        }
      }

      void write(const std::filesystem::path &path, const double time, const double *values,
                 const unsigned int n_values, const std::function<MaterialId(std::size_t)> &material) override
      {
        file.names = {"E", "E", "E", "P", "P", "P"};
        while (file.names.size() < n_values)
          file.names.push_back(concatenate("N", file.names.size() - first_of_N));
        file.names.emplace_back("material");

        std::size_t point = 0;
        for (auto &patch : file.patches)
        {
          const std::size_t n_points =
            patch.reference_cell.is_simplex() ? dim + 1 : dealii::Utilities::fixed_power<dim>(patch.n_subdivisions + 1);
          patch.data.reinit(n_values + 1, n_points, true);
          for (std::size_t i = 0; i < n_points; ++i)
          {
            for (unsigned int v = 0; v < n_values; ++v)
              patch.data(v, i) = static_cast<float>(*values++);
            patch.data(n_values, i) = static_cast<int>(material(point++));
          }
        }

        file.write(path, time, n_frames++);
      }

    private:
      VtuFile<dim, spacedim> file;
      unsigned int           n_frames = 0;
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
