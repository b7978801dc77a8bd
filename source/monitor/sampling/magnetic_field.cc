#include "base/first_difference.h"
#include "input/text.h"
#include "monitor/sampling/context.h"
#include "monitor/sampling/magnetic_field.h"
#include "overset/roles.h"
#include "scheme/patches/patch_integrals.h"
#include "scheme/real_fields.h"
#include "scheme/start/initial_wave.h"

namespace hime::internal
{
  namespace
  {
    /// Row i holds the derivatives along axis i.
    Vector3 curl(const Tensor<2, 3> &gradient)
    {
      return Vector3(
        {gradient[1][2] - gradient[2][1], gradient[2][0] - gradient[0][2], gradient[0][1] - gradient[1][0]});
    }

    template <int dim>
    Vector3 initial_rate_of_D(const InitialValues<dim> &values, const Material &material, const MaterialId id,
                              const Point<dim> &point)
    {
      Vector3 rate = values.E_rate ? material.permittivity * values.E_rate(point, id) : Vector3();
      for (std::size_t m = 0; m < std::min<std::size_t>(values.P_rate.size(), material.n_polarizations()); ++m)
        if (values.P_rate[m])
          rate += values.P_rate[m](point, id);
      return rate;
    }
  }

  template <int dim>
  void MagneticField<dim>::check_initial_values(const MonitorContext<dim> &context, const Section &origin)
  {
    const Mesh<dim>          &mesh    = context.coupling.grid().mesh();
    const InitialValues<dim> &values  = context.excitation.initial_values;
    const double              spacing = mesh.discretization.spacing, step = 1e-3 * spacing;

    double     mismatch = 0, size = 0, worst = 0;
    Point<dim> place;

    for_each_point(mesh, context.coupling.roles(),
                   [&](const Tile<dim> &tile, const int offset)
                   {
                     // A sample is enough. On a face, H may have a kink.
                     if (const int line = tile.local_index(offset)[dim - 1];
                         offset % 7 != 0 || line == 0 || line == tile.size[dim - 1] - 1)
                       return;
                     const Point<dim> point = mesh.regions.wrap(mesh.position(tile, offset));
                     const Vector3    rate =
                       initial_rate_of_D(values, *context.materials[tile.material], tile.material, point);

                     Tensor<2, 3> gradient;
                     for (unsigned int d = 0; d < dim && values.H; ++d)
                     {
                       const Tensor<1, dim> shift = step * Point<dim>::unit_vector(d);
                       gradient[d] =
                         (values.H(point + shift, tile.material) - values.H(point - shift, tile.material)) / (2 * step);
                     }
                     const double difference = (curl(gradient) - rate).norm();
                     mismatch += difference;
                     size += rate.norm() + gradient.norm();
                     if (difference > worst)
                       std::tie(worst, place) = std::pair(difference, point);
                   });
    mismatch = mesh.processes.sum(mismatch);
    size     = mesh.processes.sum(size);
    AssertThrow(
      mismatch <= 1e-3 * size || worst < mesh.processes.max(worst),
      origin.error("the energy needs Initial values/H, whose curl must be the initial rate of D. They differ by ",
                   worst, " at ", coordinates(place), "."));
  }

  template <int dim>
  MagneticField<dim>::MagneticField(const MonitorContext<dim> &context, const Fields &fields)
    : integral_of_E(context.coupling.grid(), std::vector<unsigned int>(context.materials.size(), fields.n_components))
    , mesh(context.coupling.grid().mesh())
    , materials(context.materials)
    , first_axis(fields.first_axis)
    , n_components(fields.n_components)
    , initial(context.coupling.grid(), std::vector<unsigned int>(context.materials.size(), 3))
    , gradients(mesh.tiles.size())
  {
    for (const unsigned int t : mesh.own_tiles)
      gradients[t] =
        IndexGradients<dim>(mesh.grids[mesh.tiles[t].grid], mesh.tiles[t], context.coupling.roles().spans[t].updated);

    const auto       setting = completed(context).setting;
    InitialWave<dim> wave(*setting, fields.is_imaginary);
    for_each_point_with_patches(mesh, context.coupling.roles(),
                                [&](const Tile<dim> &tile, const int offset)
                                {
                                  wave.move_to(tile, mesh.position(tile, offset));
                                  Vector3 H = wave.magnetic();
                                  if (const auto &given = context.excitation.initial_values.H)
                                    H += wave.factor * given(wave.in_domain, tile.material);
                                  for (unsigned int axis = 0; axis < 3; ++axis)
                                    tile.part_of(initial)[axis][offset] = H[axis];
                                });
    if (!mesh.patches.empty())
      in_patches.emplace(context.coupling.grid(), initial, mesh.discretization.order + 1);
  }

  template <int dim>
  void MagneticField<dim>::push(const Fields &fields)
  {
    if (in_patches)
      fields.patch_integrals->find_change_of_H(number_of(fields), in_patches->push());
  }

  template <int dim>
  Vector3 MagneticField<dim>::operator()(const int step, const unsigned int t, const int offset) const
  {
    const Tile<dim> &tile      = mesh.tiles[t];
    const auto       vector_of = [&](const GridFunction &function)
    {
      const Components H = tile.part_of(function).from(offset);
      return Vector3({*H[0], *H[1], *H[2]});
    };
    if (tile.patch)
      return vector_of(initial) + vector_of(in_patches.value()[step]);

    const Tensor<2, dim> &metrics = gradients[t][offset];

    Tensor<2, 3> gradient;
    for (unsigned int c = 0; c < n_components; ++c)
      for (unsigned int k = 0; k < dim; ++k)
      {
        const double *u = tile.part_of(integral_of_E)[c] + offset;
        const double  derivative =
          first_difference([u](const std::ptrdiff_t j) { return u[j]; }, tile.strides[k], mesh.discretization.order);
        for (unsigned int i = 0; i < dim; ++i)
          gradient[i][first_axis + c] += metrics[k][i] * derivative;
      }

    return vector_of(initial) - curl(gradient) / materials[tile.material]->permeability;
  }

  template class MagneticField<2>;
  template class MagneticField<3>;
}
