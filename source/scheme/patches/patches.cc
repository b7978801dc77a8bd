#include "input/text.h"
#include "overset/probes.h"
#include "scheme/patches/patch_step.h"
#include "scheme/patches/patches.h"

#include <numeric>

namespace hime::internal
{
  namespace
  {
    class PlanarPatches final : public Patches<2>
    {
    public:
      PlanarPatches(const Setting<2> &setting, const AuxiliaryValues<2> &auxiliary, Fields &fields)
        : setting(setting)
        , mesh(setting.mesh)
        , fields(fields)
        , probes(setting.coupling)
      {
        for (unsigned int p = 0; p < mesh.patches.size(); ++p)
          if (mesh.patches[p].owner == mesh.processes.rank && !mesh.patches[p].cells.empty())
            for (const auto &point : steps.emplace_back(setting, p, auxiliary, fields).boundary())
              add_probes(point.position);
        probes.connect();
        samples.resize(probes.size());
        sample(fields.E_before);
        sample(fields.E);
      }

      void find_level_before() override
      {
        sample(fields.E);
        for (PatchStep &step : steps)
          step.advance({}, true);
      }

      void prepare(ActiveTiles /*active*/, const Demands &demands) override { uniform_force = demands.uniform_force; }

      double update(const Part part) override
      {
        double squares = 0;
        for (const unsigned int t : mesh.own_patch_tiles)
          for (unsigned int c = 0; c < fields.n_components && part == Part::inner; ++c)
          {
            const double *const E = mesh.tiles[t].part_of(fields.E_before)[c];
            squares += std::transform_reduce(E, E + mesh.tiles[t].length, E, 0.);
          }
        return squares;
      }

      void catch_up() override
      {
        sample(fields.E);

        // A plugin's material may throw.
        for (PatchStep &step : steps)
          error.attempt([&] { step.advance(uniform_force, false); });
      }

      void set_ghost_values() override { error.raise(); }

      void serialize(Archive &archive) override
      {
        std::vector<Archive::Piece> pieces;
        for (PatchStep &step : steps)
          pieces.push_back(step.record());
        archive.pieces("patches", pieces);
      }

      void find_change_of_H(const unsigned int part, GridFunction &H) const override
      {
        for (const PatchStep &step : steps)
          step.find_change_of_H(part, H);
      }

    private:
      /// For E, and its derivatives by the two indices of a grid.
      void add_probes(const Point<2> &point)
      {
        auto stencil = setting.coupling.donors().find_on_grids(point, mesh.regions.region_of_grids_at(point));
        AssertThrow(stencil, Fault(mesh.regions.patching.painting->nearest_body(point),
                                   "its patch does not overlap the grids near ", coordinates(point), "."));
        for (const int direction : {-1, 0, 1})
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
          const std::array<Vector3, 2> by_index = {{samples[3 * p + 1], samples[3 * p + 2]}};
          for (unsigned int axis = 0; axis < 2; ++axis)
            samples[3 * p + 1 + axis] =
              index_gradients[p][axis][0] * by_index[0] + index_gradients[p][axis][1] * by_index[1];
        }

        const Vector3 *next = samples.data();
        for (PatchStep &step : steps)
        {
          step.push_boundary(number_of(part), next);
          next += 3 * step.boundary().size();
        }
      }

      const Setting<2> &setting;
      const Mesh<2>    &mesh;
      Fields           &fields;

      std::list<PatchStep> steps;
      Probes<2>            probes;
      std::vector<Vector3> samples;
      Vector3              uniform_force;
      DeferredError        error;

      /// For each point of the boundaries: row i holds the derivatives of the indices along axis i.
      std::vector<Tensor<2, 2>> index_gradients;
    };
  }

  template <int dim>
  std::unique_ptr<Patches<dim>> Patches<dim>::create(const Setting<dim> &setting, const AuxiliaryValues<dim> &auxiliary,
                                                     Fields &fields)
  {
    if constexpr (dim == 2)
      if (!setting.mesh.patches.empty())
        return std::make_unique<PlanarPatches>(setting, auxiliary, fields);
    return nullptr;
  }

  template class Patches<2>;
  template class Patches<3>;
}
