#include "base/text.h"
#include "monitor/frame_writer.h"
#include "monitor/sampled_monitor.h"
#include "overset/probes.h"

#include <boost/property_tree/detail/xml_parser_utils.hpp>

#include <iomanip>

namespace hime::internal
{
  namespace
  {
    Schedule read_schedule(const Section &section, const double end_time)
    {
      AssertThrow(section["Interval"].value.empty() != section["Times"].value.empty(),
                  section.error("needs either Interval or Times."));
      return section["Times"].value.empty() ? Schedule::every(section["Interval"], end_time)
                                            : Schedule::at(section["Times"], end_time);
    }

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

  /// Frames of E, P, the populations and the material, for ParaView.
  template <int dim>
  class FieldsMonitor : public SampledMonitor<dim>
  {
  public:
    static void declare_parameters(Section &section)
    {
      section.declare("Interval", "", "The time between frames.");
      section.declare("Times", "", "The times of the frames, in place of an interval.");
      section.declare("Planes", "", "In 3D, such as \"y = 0, z = 0.5\": cutting planes in place of the whole volume.");
      section.declare("Stride", "1", "Writes only every n-th point along each axis.");
    }

    static double bytes_for_each_point(const Section &section)
    {
      constexpr double for_all_points = 700;
      return section["Planes"].value.empty() ? for_all_points / std::pow(read_stride(section["Stride"]), dim) : 0;
    }

    FieldsMonitor(const Section &section, const MonitorContext<dim> &context)
      : SampledMonitor<dim>(read_schedule(section, context.end_time), context)
      , regions(context.coupling.grid().mesh().regions)
      , probes(context.coupling)
    {
      std::vector<LatticePiece<dim>> pieces;
      for (const Box<dim> &box : read_boxes(section["Planes"], regions.domain))
        cut_lattice(context.coupling.grid().mesh(), box, read_stride(section["Stride"]), pieces);
      for (const LatticePiece<dim> &piece : pieces)
        for (const Point<dim> &point : piece.points())
          probes.add(point, piece.region);
      writer = FrameWriter::create(pieces);
    }

  private:
    std::size_t start(const std::filesystem::path &path, const Fields &fields) override
    {
      stem     = path;
      n_values = FrameWriter::first_of_N + most_levels(fields, regions.materials);
      write_index();
      return probes.size() * n_values;
    }

    void add_sample(const Fields &fields, const double weight, double *values) const override
    {
      const unsigned int n = fields.n_components;
      for (std::size_t p = 0; p < probes.size(); ++p, values += n_values)
      {
        const MaterialId material = probes.material(p);
        for (unsigned int c = 0; c < n; ++c)
          values[fields.first_axis + c] += weight * probes.value(p, fields.E, c);
        for (unsigned int c = 0; c < fields.P.n_components(material); ++c)
          values[FrameWriter::first_of_P + fields.first_axis + c % n] += weight * probes.value(p, fields.P, c);
        for (unsigned int level = 0; level < fields.N.n_components(material); ++level)
          values[FrameWriter::first_of_N + level] += weight * probes.value(p, fields.N, level);
      }
    }

    void write(const double time, const double *values) override
    {
      const std::filesystem::path path =
        concatenate(stem.string(), "-", std::setfill('0'), std::setw(4), n_frames++, ".vtu");
      writer->write(path, time, values, n_values, [&](const std::size_t point) { return probes.material(point); });
      data_sets +=
        concatenate("    <DataSet timestep=\"", RoundedTime{time}, "\" file=\"",
                    boost::property_tree::xml_parser::encode_char_entities(path.filename().string()), "\"/>\n");
      write_index();
      if (this->record != nullptr)
        add_to_record(values);
    }

    void add_to_record(const double *values) const
    {
      constexpr std::size_t most_points = 20000;
      for (std::size_t p = 0; p < probes.size(); p += probes.size() / most_points + 1)
        for (unsigned int v = 0; v < n_values; ++v)
          (*this->record)[v < FrameWriter::first_of_P ? "E" : (v < FrameWriter::first_of_N ? "P" : "N")].push_back(
            values[p * n_values + v]);
    }

    void write_index() const
    {
      write_text_file(stem.string() + ".pvd", "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n"
                                              "  <Collection>\n" +
                                                data_sets + "  </Collection>\n</VTKFile>\n");
    }

    const Regions<dim>          &regions;
    Probes<dim>                  probes;
    std::unique_ptr<FrameWriter> writer;
    unsigned int                 n_values = 0, n_frames = 0;
    std::filesystem::path        stem;
    std::string                  data_sets;
  };

  HIME_REGISTER_TEMPLATE(FieldsMonitor, "fields");
}
