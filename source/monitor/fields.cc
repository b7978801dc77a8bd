#include "base/text.h"
#include "monitor/cut_lattice.h"
#include "monitor/sampled_monitor.h"
#include "overset/probes.h"

#include <deal.II/base/data_out_base.h>

#include <boost/property_tree/detail/xml_parser_utils.hpp>

#include <fstream>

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
  }

  /// Frames of E, P, the populations and the material, for ParaView.
  template <int dim>
  class FieldsMonitor : public SampledMonitor<dim>, private dealii::DataOutInterface<dim, dim>
  {
  public:
    static void declare_parameters(Section &section)
    {
      section.declare("Interval", "", "The time between frames.");
      section.declare("Times", "", "The times of the frames, in place of an interval.");
    }

    FieldsMonitor(const Section &section, const MonitorContext<dim> &context)
      : SampledMonitor<dim>(read_schedule(section, context.end_time), context)
      , regions(context.coupling.grid().mesh().regions)
      , probes(context.coupling)
    {
      for (const LatticePiece<dim> &piece : cut_lattice(context.coupling.grid().mesh()))
      {
        Patch &patch         = patches.emplace_back();
        patch.patch_index    = patches.size() - 1;
        patch.n_subdivisions = piece.n_subdivisions;
        patch.reference_cell = dealii::ReferenceCell::n_vertices_to_type(dim, piece.vertices.size());
        std::copy(piece.vertices.begin(), piece.vertices.end(), std::begin(patch.vertices));

        for (const Point<dim> &point : piece.points())
          probes.add(point, piece.region);
        patch_ends.push_back(probes.size());
      }
    }

  private:
    using Patch = dealii::DataOutBase::Patch<dim, dim>;
    using Range = std::tuple<unsigned int, unsigned int, std::string,
                             dealii::DataComponentInterpretation::DataComponentInterpretation>;

    static constexpr unsigned int first_of_P = 3, first_of_N = 6;

    std::size_t start(const std::filesystem::path &path, const Fields &fields) override
    {
      stem     = path;
      n_values = first_of_N + most_levels(fields, regions.materials);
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
          values[first_of_P + fields.first_axis + c % n] += weight * probes.value(p, fields.P, c);
        for (unsigned int level = 0; level < fields.N.n_components(material); ++level)
          values[first_of_N + level] += weight * probes.value(p, fields.N, level);
      }
    }

    void write(const double time, const double *values) override
    {
      for (std::size_t i = 0, p = 0; i < patches.size(); ++i)
      {
        dealii::Table<2, float> &data = patches[i].data;
        data.reinit(n_values + 1, patch_ends[i] - p, true);
        for (std::size_t point = 0; p < patch_ends[i]; ++point, ++p)
        {
          for (unsigned int v = 0; v < n_values; ++v)
            data(v, point) = static_cast<float>(*values++);
          data(n_values, point) = probes.material(p);
        }
      }

      const std::filesystem::path path =
        stem.string() + "-" + dealii::Utilities::int_to_string(frames.size(), frames.size() < 10000 ? 4 : 10) + ".vtu";
      std::ofstream file(path);
      this->set_flags(
        dealii::DataOutBase::VtkFlags(time, frames.size(), false, dealii::DataOutBase::VtkFlags::best_speed));
      try
      {
        this->write_vtu(file);
      }
      catch (const dealii::ExcIO &)
      {
        file.setstate(std::ios::badbit);
      }
      AssertThrow(file.flush(), Error("Cannot write ", path, ": ", std::strerror(errno), "."));

      frames.emplace_back(time, boost::property_tree::xml_parser::encode_char_entities(path.filename().string()));
      write_index();
    }

    void write_index() const
    {
      std::ostringstream index;
      dealii::DataOutBase::write_pvd_record(index, frames);
      write_text_file(stem.string() + ".pvd", index.str());
    }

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

    const Regions<dim>      &regions;
    Probes<dim>              probes;
    std::vector<Patch>       patches;
    std::vector<std::size_t> patch_ends;
    unsigned int             n_values = 0;

    std::filesystem::path                       stem;
    std::vector<std::pair<double, std::string>> frames;
  };

  HIME_REGISTER_TEMPLATE(FieldsMonitor, "fields");
}
