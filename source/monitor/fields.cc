#include "monitor/frame_series.h"
#include "monitor/frame_writer.h"
#include "monitor/sampled_monitor.h"
#include "overset/probes.h"

namespace hime::internal
{
  namespace
  {
    Schedule read_schedule(const Section &section, const double end_time)
    {
      AssertThrow(section["Interval"].value.empty() != section["Times"].value.empty(),
                  section.error("needs either Interval or Times."));
      return section["Times"].value.empty() ? Schedule::every(section["Interval"], end_time, Limits::frames)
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
      : SampledMonitor<dim>(read_schedule(section, context.end_time), context,
                            bytes_for_each_point(section) / 10 * context.coupling.n_points())
      , regions(context.coupling.grid().mesh().regions)
      , probes(context.coupling)
    {
      FrameLattice<dim> lattice;
      for (const Box<dim> &box : read_boxes(section["Planes"], regions.domain))
        cut_lattice(context.coupling.grid().mesh(), box, read_stride(section["Stride"]), lattice);
      for (const auto &[number, pieces] : lattice.chunks)
      {
        const std::size_t first = probes.size();
        for (const LatticePiece<dim> &piece : pieces)
          for (const Point<dim> &point : piece.points())
            probes.add(point, piece.region);
        points_in_chunks.emplace_back(number, probes.size() - first);
      }
      probes.connect();
      writer = FrameWriter::create(lattice, !section["Planes"].parts(",;").empty(), this->processes);
    }

  private:
    using typename SampledMonitor<dim>::Layout;

    Layout start(const std::filesystem::path &stem, const Fields &fields) override
    {
      series.emplace(this->processes, stem);
      n_values      = FrameWriter::first_of_N + most_levels(fields, regions.materials);
      Layout layout = points_in_chunks;
      for (auto &[number, size] : layout)
        size *= n_values;
      return layout;
    }

    void serialize_files(Archive &archive) override { series->serialize(archive); }

    void add_sample(const Fields &fields, const double weight, double *values) const override
    {
      const auto add_from = [&](const unsigned int first, const unsigned int period)
      {
        return [=](const std::size_t p, const unsigned int c, const double value)
        { values[p * n_values + first + c % period] += weight * value; };
      };
      probes.for_each_value(fields.E, add_from(fields.first_axis, fields.n_components));
      probes.for_each_value(fields.P, add_from(FrameWriter::first_of_P + fields.first_axis, fields.n_components));
      probes.for_each_value(fields.N, add_from(FrameWriter::first_of_N, n_values));
    }

    void write(const double time, const double *values) override
    {
      series->add(time, writer->write(series->begin_frame(), time, series->size(), values, n_values,
                                      [&](const std::size_t point) { return probes.material(point); }));
      if (this->record != nullptr)
        add_to_record(values);
    }

    /// A sample of the points, in the order of the chunks.
    void add_to_record(const double *values) const
    {
      constexpr double most_points = 20000;
      const auto       stride =
        static_cast<std::size_t>(this->processes.sum(static_cast<double>(probes.size())) / most_points) + 1;

      using Value = std::pair<std::size_t, double>;
      std::vector<Value> own, all;
      for (const auto &[number, n_points] : points_in_chunks)
      {
        for (std::size_t p = 0; p < n_points; p += stride)
          for (unsigned int v = 0; v < n_values; ++v)
            own.emplace_back(number, values[p * n_values + v]);
        values += n_points * n_values;
      }
      for (const auto &[rank, more] : this->processes.template exchange<Value>({{0, own}}))
        all.insert(all.end(), more.begin(), more.end());
      std::stable_sort(all.begin(), all.end(), [](const Value &a, const Value &b) { return a.first < b.first; });

      for (std::size_t i = 0, v = 0; i < all.size(); v = ++i % n_values)
        (*this->record)[v < FrameWriter::first_of_P ? "E" : (v < FrameWriter::first_of_N ? "P" : "N")].push_back(
          all[i].second);
    }

    const Regions<dim>          &regions;
    Probes<dim>                  probes;
    Layout                       points_in_chunks;
    std::unique_ptr<FrameWriter> writer;
    std::optional<FrameSeries>   series;
    unsigned int                 n_values = 0;
  };

  HIME_REGISTER_TEMPLATE(FieldsMonitor, "fields");
}
