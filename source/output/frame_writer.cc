#include "output/frame_writer.h"
#include "output/vtu_file.h"

namespace hime::internal
{
  namespace
  {
    template <int dim, int spacedim>
    class PatchWriter : public FrameWriter
    {
    public:
      PatchWriter(const FrameLattice<spacedim> &lattice, const Processes &processes)
        : processes(processes)
      {
        std::size_t n_pieces = 0;
        for (const auto &chunk : lattice.chunks)
          n_pieces += chunk.pieces.size();
        file.patches.reserve(n_pieces);
        for (const auto &chunk : lattice.chunks)
          for (const LatticePiece<spacedim> &piece : chunk.pieces)
          {
            auto &patch = file.add_patch(piece.n_subdivisions, piece.vertices.size());
            std::copy(piece.vertices.begin(), piece.vertices.end(), std::begin(patch.vertices));
          }
      }

      std::filesystem::path write(const std::string &stem, const double time, const unsigned int frame,
                                  const std::vector<std::string> &names, const double *values,
                                  const std::function<MaterialId(std::size_t)> &material) override
      {
        const unsigned int n_values = names.size();
        file.names                  = names;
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

        return file.write(stem, processes, time, frame);
      }

    private:
      const Processes        processes;
      VtuFile<dim, spacedim> file;
    };
  }

  template <int dim>
  std::unique_ptr<FrameWriter> FrameWriter::create(const FrameLattice<dim> &lattice, const bool is_flat,
                                                   const Processes &processes)
  {
    if (is_flat)
      return std::make_unique<PatchWriter<2, dim>>(lattice, processes);
    return std::make_unique<PatchWriter<dim, dim>>(lattice, processes);
  }

  template std::unique_ptr<FrameWriter> FrameWriter::create(const FrameLattice<2> &, bool, const Processes &);
  template std::unique_ptr<FrameWriter> FrameWriter::create(const FrameLattice<3> &, bool, const Processes &);
}
