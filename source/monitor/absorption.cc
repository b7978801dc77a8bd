#include "monitor/power/body_work.h"
#include "monitor/power/power_table.h"

namespace hime::internal
{
  /// The power that each body absorbs, with its coatings. Slabs and the host count as far as they lie in the domain.
  template <int dim>
  class AbsorptionMonitor : public PowerTable<dim>
  {
  public:
    static void declare_parameters(Section &section) { Frequencies::declare_parameters(section); }

    AbsorptionMonitor(const Section &section, const MonitorContext<dim> &context)
      : PowerTable<dim>(section, context)
      , work(*this->context.setting, BodyWork<dim>::Scope::whole_domain)
      , painting(this->mesh.regions.patching.painting)
    {
      AssertThrow(painting, section.error("needs the present edition of the rules."));
      const std::vector<Body<dim>> &bodies = painting->scene.bodies;
      for (unsigned int body = 0; body < bodies.size(); ++body)
      {
        add_owner(bodies[body].material, body, bodies[body].name);
        for (const Coating &coating : bodies[body].coatings)
          add_owner(coating.material, body, bodies[body].name);
      }
      add_owner(painting->scene.domain.material, std::nullopt, "host");
      AssertThrow(!columns.empty(), section.error("would write nothing, since no material in the scene absorbs."));

      for (std::size_t p = 0; p < work.points.size(); ++p)
      {
        const Tile<dim> &tile   = this->mesh.tiles[work.points[p].tile];
        const auto       images = this->mesh.symmetry.images_of(this->mesh.position(tile, work.points[p].offset));
        for (const auto &image : images)
          shares.push_back({p, column_at(image.point, tile.material), 1. / static_cast<double>(images.size())});
      }
    }

  private:
    using typename FourierMonitor<dim>::Amplitude;
    using typename FourierMonitor<dim>::Complex;

    /// A body, or else the host.
    using Owner = std::optional<unsigned int>;

    struct Share
    {
      std::size_t  point;
      unsigned int column;
      double       part;
    };

    void add_owner(const MaterialId material, const Owner &owner, const std::string &name)
    {
      if (material == perfect_conductor || is_lossless(*this->context.materials[material]))
        return;
      if (columns.try_emplace(owner, columns.size()).second)
        titles += (titles.empty() ? "" : ",") + as_cell(name);
      owners[material].insert(owner);
    }

    unsigned int column_at(const Point<dim> &point, const MaterialId material) const
    {
      // A point on a surface belongs to the body on the side of its material.
      const std::set<Owner> &possible = owners.at(material);
      for (const double step : {0., 1e-4, 1e-2, 0.1})
        for (unsigned int way = 0; way < 2 * dim && possible.size() > 1; ++way)
        {
          Point<dim> beside = point;
          beside[way / 2] += (way % 2 == 0 ? step : -step) * this->mesh.discretization.spacing;
          if (const auto [found, owner] = painting->paint_at(beside); found == material)
            return columns.at(owner);
        }
      return columns.at(*possible.begin());
    }

    SampleLayout start(const std::filesystem::path &stem, const Fields &fields) override
    {
      this->open_table(stem, titles);
      return work.start(fields, 0);
    }

    void add_sample(const Fields &fields, double *const values) override { work.add_sample(fields, values); }

    void write(const std::size_t frequency, const std::vector<Complex> &transforms, const Amplitude &source) override
    {
      const double        omega = this->frequencies.omegas[frequency];
      std::vector<double> powers(columns.size());
      for (const auto &[point, column, part] : shares)
        powers[column] += part * omega * omega * work.absorbed_at(point, transforms.data());
      this->mesh.processes.sum(powers.data(), powers.size());
      this->write_row(frequency, source, powers);
    }

    BodyWork<dim>                              work;
    const std::shared_ptr<const Painting<dim>> painting;

    /// Only what can absorb has a column.
    std::map<Owner, unsigned int>         columns;
    std::map<MaterialId, std::set<Owner>> owners;
    std::string                           titles;

    std::vector<Share> shares;
  };

  HIME_REGISTER_TEMPLATE(AbsorptionMonitor, "absorption");
}
