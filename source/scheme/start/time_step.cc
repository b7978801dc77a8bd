#include "input/subjects.h"
#include "scheme/stabilization/static_modes.h"
#include "scheme/start/time_step.h"
#include "scheme/start/von_neumann.h"

namespace hime::internal
{
  TooStiff::TooStiff(const Subject &subject, const MaterialId material, const double step)
    : Fault(subject, "is so stiff that it needs a time step below ", step,
            ". Are its coefficients in the units of the file?")
    , material(material)
    , step(step)
  {
  }

  template <int dim>
  std::vector<Tensor<1, dim>> find_inverse_spacings(const Mesh<dim> &mesh, const Roles<dim> &roles)
  {
    // For each grid, the largest square in each direction, and the largest sum of them at one point.
    std::vector<std::array<double, dim + 1>> squares(mesh.grids.size());
    for (const unsigned int t : mesh.own_tiles)
    {
      const StencilGeometry<dim> &geometry = mesh.metrics[t].geometry;
      auto                       &own      = squares[mesh.tiles[t].grid];
      for (const Span &span : roles.spans[t].updated)
        for (int i = span.begin; i < span.begin + (geometry.is_cartesian() ? 1 : span.count); ++i)
        {
          double sum = 0;
          for (unsigned int k = 0; k < dim; ++k)
          {
            const double square = geometry.squared_rate(k, i);
            own[k]              = std::max(own[k], square);
            sum += square;
          }
          own[dim] = std::max(own[dim], sum);
        }
    }
    mesh.processes.max(squares[0].data(), (dim + 1) * squares.size());

    std::vector<Tensor<1, dim>> largest(mesh.grids.size());
    for (unsigned int g = 0; g < largest.size(); ++g)
      for (unsigned int k = 0; k < dim && squares[g][dim] > 0; ++k)
        largest[g][k] =
          std::sqrt(squares[g][k] * squares[g][dim] / std::accumulate(squares[g].begin(), squares[g].end() - 1, 0.));
    return largest;
  }

  template <int dim>
  double stable_time_step(const Mesh<dim> &mesh, const std::vector<Tensor<1, dim>> &inverse_spacings,
                          const Materials &materials, const Magnitudes &magnitudes,
                          const std::vector<bool> &with_charge)
  {
    // Grids of one material whose rates differ by a few percent are checked as one.
    std::map<std::tuple<MaterialId, bool, long>, double> crossing_rates;
    double                                               fastest = 0;
    const auto add = [&](const MaterialId m, const bool is_cartesian, const double inverse_spacing)
    {
      const double rate = materials[m]->speed() * inverse_spacing;
      fastest           = std::max(fastest, rate);
      if (rate > 0 && !materials[m]->is_plain())
      {
        double &largest = crossing_rates[{m, is_cartesian, std::lround(20 * std::log(rate))}];
        largest         = std::max(largest, rate);
      }
    };
    for (unsigned int g = 0; g < mesh.grids.size(); ++g)
      if (!mesh.regions.is_conductor(mesh.grids[g].region))
        add(mesh.regions.materials[mesh.grids[g].region], mesh.grids[g].is_cartesian, inverse_spacings[g].norm());

    // Atoms in a gap or at a corner meet a stronger field, above all next to a metal.
    double enhancement_in_patch = 3;
    for (unsigned int region = 0; region < mesh.regions.materials.size(); ++region)
      if (mesh.regions.is_patched(region) && conducts(mesh.regions, materials, region))
        enhancement_in_patch = 10;

    // A patch is stable at any step that its materials bear. It is as accurate as a Cartesian grid at that one's step.
    std::set<MaterialId> patched;
    for (const Tile<dim> &tile : mesh.tiles)
      if (tile.patch)
      {
        add(tile.material, true, std::sqrt(dim) / mesh.bulk_spacing);
        if (!materials[tile.material]->is_plain())
          patched.insert(tile.material);
      }
    const double grid_limit = courant_number / fastest;

    const auto unsuited = [&](const double size) -> std::optional<MaterialId>
    {
      const TimeStep step = {size, mesh.discretization.order};
      for (const MaterialId m : patched)
        if (!is_stable_in_patch(*materials[m], step, enhancement_in_patch * magnitudes.field,
                                magnitudes.populations[m]))
          return m;
      for (const auto &[kind, rate] : crossing_rates)
        if (const auto [m, is_cartesian, bin] = kind;
            !is_stable(*materials[m], step, {rate, is_cartesian},
                       (patched.count(m) > 0 ? enhancement_in_patch : 1) * magnitudes.field, magnitudes.populations[m],
                       with_charge[m]))
          return m;
      return std::nullopt;
    };

    constexpr double reduction = 0.95, smallest = 1e-5;
    double           size = grid_limit;
    while (const auto m = unsuited(size))
    {
      size *= reduction;
      AssertThrow(size > smallest * grid_limit,
                  TooStiff(Subjects::materials / concatenate("number ", *m), *m, smallest * grid_limit));
    }
    return size == grid_limit ? size : reduction * size;
  }

  template std::vector<Tensor<1, 2>> find_inverse_spacings(const Mesh<2> &, const Roles<2> &);
  template std::vector<Tensor<1, 3>> find_inverse_spacings(const Mesh<3> &, const Roles<3> &);
  template double stable_time_step(const Mesh<2> &, const std::vector<Tensor<1, 2>> &, const Materials &,
                                   const Magnitudes &, const std::vector<bool> &);
  template double stable_time_step(const Mesh<3> &, const std::vector<Tensor<1, 3>> &, const Materials &,
                                   const Magnitudes &, const std::vector<bool> &);
}
