#include "input/text.h"
#include "overset/probes.h"
#include "scheme/patches/patch_step.h"
#include "scheme/patches/patches.h"

#include <numeric>

namespace hime::internal
{
  namespace
  {
    template <int dim>
    class AllPatches final : public Patches<dim>
    {
    public:
      AllPatches(const Setting<dim> &setting, const AuxiliaryValues<dim> &auxiliary, Fields &fields)
        : setting(setting)
        , mesh(setting.mesh)
        , fields(fields)
        , probes(setting.coupling)
      {
        std::vector<unsigned int> own;
        for (const unsigned int t : mesh.own_patch_tiles)
          if (own.empty() || own.back() != mesh.tiles[t].patch)
            own.push_back(mesh.tiles[t].patch.value());
        if (std::any_of(mesh.patches.begin(), mesh.patches.end(), [](const auto &patch) { return patch.n_owners > 1; }))
          group.emplace(mesh.processes, own.empty() ? mesh.patches.size() : own[0]);

        for (const unsigned int p : own)
        {
          const Processes *const others = mesh.patches[p].n_owners > 1 ? &group.value().processes : nullptr;
          const auto             set_up = [&] { steps.emplace_back(setting, p, auxiliary, fields, others, steps); };
          others != nullptr ? group->together(set_up) : set_up();
          for (const Point<3> &point : steps.back().boundary())
            add_probes(point);
        }
        probes.connect();
        samples.resize(probes.size());
        traces.resize(2 * index_gradients.size());
        sample(fields.E_before);
        sample(fields.E);
      }

      void find_level_before() override
      {
        sample(fields.E);
        for (PatchStep<dim> &step : steps)
          step.advance({}, true, error);
        error.raise();
      }

      void prepare(ActiveTiles /*active*/, const Demands &demands) override { uniform_force = demands.uniform_force; }

      double update(const Part part) override
      {
        // The sum only shows a blow-up, and a pass through all values for it need not be made in each step.
        constexpr std::size_t steps_between_sums = 8;
        if (part != Part::inner || fields.n_steps % steps_between_sums != 0)
          return 0;

        double squares = 0;
        for (const unsigned int t : mesh.own_patch_tiles)
          for (unsigned int c = 0; c < fields.n_components; ++c)
          {
            const double *const E = mesh.tiles[t].part_of(fields.E_before)[c];
            squares += std::transform_reduce(E, E + mesh.tiles[t].length, E, 0.);
          }
        return squares;
      }

      void catch_up() override
      {
        sample(fields.E);
        for (PatchStep<dim> &step : steps)
          step.advance(uniform_force, false, error);
      }

      void set_ghost_values() override { error.raise(); }

      void serialize(Archive &archive) override
      {
        std::vector<Archive::Piece> pieces;
        for (PatchStep<dim> &step : steps)
          step.add_records(pieces);
        archive.pieces("patches", pieces);
      }

      void find_change_of_H(const unsigned int part, GridFunction &H) const override
      {
        for (const PatchStep<dim> &step : steps)
          step.find_change_of_H(part, H);
      }

    private:
      /// For E, and its derivatives by each index of a grid.
      void add_probes(const Point<3> &place)
      {
        const auto point   = in_scene<dim>(place);
        auto       stencil = setting.coupling.donors().find_on_grids(point, mesh.regions.region_of_grids_at(point));
        AssertThrow(stencil, Fault(mesh.regions.patching.painting->nearest_body(point),
                                   "its patch does not overlap the grids near ", coordinates(point), "."));
        for (int direction = -1; direction < dim; ++direction)
        {
          stencil->derivative = direction;
          probes.add(*stencil);
        }
        index_gradients.push_back(setting.coupling.donors().index_gradients(*stencil));
      }

      /// Gives the patches the next level on their boundaries.
      void sample(const GridFunction &E)
      {
        for (const Fields *const part : real_fields(fields))
          sample(E, *part);
      }

      void sample(const GridFunction &E, const Fields &part)
      {
        probes.for_each_value(
          E,
          [&](const std::size_t probe, const unsigned int c, const double value)
          { samples[probe][fields.first_axis + c] = value; },
          part.is_imaginary);
        for (std::size_t p = 0; p < index_gradients.size(); ++p)
        {
          const Vector3 *const own = &samples[(dim + 1) * p];
          Tensor<2, 3>         slopes;
          for (unsigned int axis = 0; axis < dim; ++axis)
            for (unsigned int index = 0; index < dim; ++index)
              slopes[axis] += index_gradients[p][axis][index] * own[1 + index];
          traces[2 * p] = own[0];
          traces[2 * p + 1] =
            Vector3({slopes[1][2] - slopes[2][1], slopes[2][0] - slopes[0][2], slopes[0][1] - slopes[1][0]});
        }

        const Vector3 *next = traces.data();
        for (PatchStep<dim> &step : steps)
        {
          step.push_boundary(number_of(part), next);
          next += 2 * step.boundary().size();
        }
      }

      const Setting<dim> &setting;
      const Mesh<dim>    &mesh;
      Fields             &fields;

      /// The processes with which this one shares its patch.
      std::optional<ProcessGroup> group;

      std::list<PatchStep<dim>> steps;
      Probes<dim>               probes;
      std::vector<Vector3>      samples, traces;
      Vector3                   uniform_force;
      DeferredError             error;

      /// For each point of the boundaries: row i holds the derivatives of the indices along axis i.
      std::vector<Tensor<2, dim>> index_gradients;
    };
  }

  template <int dim>
  std::unique_ptr<Patches<dim>> Patches<dim>::create(const Setting<dim> &setting, const AuxiliaryValues<dim> &auxiliary,
                                                     Fields &fields)
  {
    if (setting.mesh.patches.empty())
      return nullptr;
    return std::make_unique<AllPatches<dim>>(setting, auxiliary, fields);
  }

  template class Patches<2>;
  template class Patches<3>;
}
