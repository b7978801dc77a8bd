#include "output/picture.h"

namespace hime::internal
{
  namespace
  {
    double read_stride(const Entry &entry)
    {
      const double stride = entry.positive_number();
      AssertThrow(stride == std::floor(stride), entry.error("must be a whole number."));
      return stride;
    }

    /// The domain, or flat boxes that cut through it.
    template <int dim>
    std::vector<Box<dim>> read_boxes(const Entry &planes, const Domain<dim> &domain)
    {
      std::vector<Box<dim>> boxes;
      for (const Entry &plane : planes.parts(",;"))
      {
        AssertThrow(dim == 3, plane.error("cutting planes need Dimension = 3."));
        const std::vector<Entry> sides = plane.parts("=");
        AssertThrow(sides.size() == 2, plane.error("expected a plane such as \"z = 0.5\", not \"", plane.value, "\"."));
        const unsigned int axis  = sides[0].choice({"x", "y", "z"});
        const double       place = sides[1].number();
        AssertThrow(place >= domain.lower[axis] && place <= domain.upper[axis],
                    plane.error("the plane ", plane.value, " lies outside the domain."));

        Box<dim> &box   = boxes.emplace_back(Box<dim>{domain.lower, domain.upper});
        box.lower[axis] = box.upper[axis] = place;
      }
      return boxes.empty() ? std::vector<Box<dim>>{{domain.lower, domain.upper}} : boxes;
    }
  }

  template <int dim>
  void Picture<dim>::declare_parameters(Section &section)
  {
    section.declare("Planes", "",
                    "In 3D, such as \"y = 0, z = 0.5\": cutting planes in place of the whole volume [length].");
    section.declare("Stride", "1", "Writes only every n-th point along each axis.");
  }

  template <int dim>
  double Picture<dim>::share_of_points(const Section &section)
  {
    return section["Planes"].value.empty() ? std::pow(read_stride(section["Stride"]), -dim) : 0;
  }

  template <int dim>
  Picture<dim>::Picture(const Section &section, const Overset::Coupling<dim> &coupling)
    : probes(coupling)
  {
    const Mesh<dim>            &mesh = coupling.grid().mesh();
    FrameLattice<dim>           lattice;
    const std::vector<Box<dim>> boxes = read_boxes(section["Planes"], mesh.regions.domain);
    cut_lattice(mesh, boxes, read_stride(section["Stride"]), lattice);
    for (const auto &[number, pieces] : lattice.chunks)
    {
      const std::size_t first = probes.size();
      for (const LatticePiece<dim> &piece : pieces)
        for (const Point<dim> &point : piece.points())
          probes.add(point, piece.region);
      points_in_chunks.emplace_back(number, probes.size() - first);
    }
    probes.connect();
    writer = FrameWriter::create(lattice, !section["Planes"].parts(",;").empty(), mesh.processes);
  }

  template <int dim>
  std::vector<std::pair<std::size_t, std::size_t>> Picture<dim>::layout(const std::size_t values_of_point) const
  {
    auto result = points_in_chunks;
    for (auto &[number, size] : result)
      size *= values_of_point;
    return result;
  }

  template <int dim>
  void Picture<dim>::write(FrameSeries &series, const double label, const std::vector<std::string> &names,
                           const double *const values) const
  {
    series.add(label, writer->write(series.begin_frame(), label, series.size(), names, values,
                                    [&](const std::size_t point) { return probes.material(point); }));
  }

  template class Picture<2>;
  template class Picture<3>;
}
