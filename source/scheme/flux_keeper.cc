#include "mesh/layout.h"
#include "scheme/flux_keeper.h"

namespace hime::internal
{
  namespace
  {
    /// The pull is slow, so it can be given in kicks this many steps apart.
    constexpr std::size_t steps_between_kicks = 8;

    /// Places and weights.
    using Rule = std::vector<std::pair<double, double>>;

    /// Adds a composite two-point Gauss rule.
    void extend_rule(Rule &rule, const double from, const double to, const double spacing)
    {
      const int    n_panels = count_cells(to - from, spacing);
      const double width    = (to - from) / n_panels;
      for (int panel = 0; panel < n_panels; ++panel)
        for (const double sign : {-1., 1.})
          rule.emplace_back(from + (panel + 0.5 + sign / std::sqrt(12.)) * width, width / 2);
    }
  }

  template <int dim>
  bool FluxKeeper<dim>::is_needed(const Mesh<dim> &mesh, const Fields &fields)
  {
    return mesh.regions.domain.is_periodic(0) && !mesh.regions.particles.empty() && fields.first_axis == 0;
  }

  template <int dim>
  FluxKeeper<dim>::FluxKeeper(const Overset::Coupling<dim> &coupling, const Materials &materials, const Fields &start)
    : probes(coupling)
  {
    const Regions<dim>  &regions = coupling.grid().mesh().regions;
    const Tensor<1, dim> lengths = regions.domain.upper - regions.domain.lower;
    const double         spacing = coupling.grid().mesh().grids[0].cartesian_step(0);

    std::array<Rule, dim> rules;
    for (const Stratum &stratum : regions.strata)
      extend_rule(rules[0], stratum.from, stratum.to, spacing);
    for (unsigned int d = 1; d < dim; ++d)
      extend_rule(rules[d], regions.domain.lower[d], regions.domain.upper[d], spacing);

    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      std::array<Rule, dim> side = rules;
      side[axis]                 = {{regions.domain.lower[axis], lengths[axis]}};
      Index<dim> sizes;
      std::transform(side.begin(), side.end(), sizes.begin(), [](const Rule &rule) { return rule.size(); });

      const auto add = [&](const Index<dim> &index)
      {
        Point<dim> point;
        double     weight = 1;
        for (unsigned int d = 0; d < dim; ++d)
        {
          point[d] = side[d][index[d]].first;
          weight *= side[d][index[d]].second / lengths[d];
        }
        const unsigned int region = regions.region_at(point);
        probes.add(point, region);
        nodes.push_back({axis, weight, materials[regions.materials[region]]->permittivity});
      };
      for_each_index(sizes, add);
    }

    // Far above δ, and well below the square of the lowest frequency in the box.
    stiffness    = std::pow(materials[regions.materials[0]]->speed() / lengths.norm(), 2) / 4;
    initial      = mean_D(start.E, start.P);
    initial_rate = mean_D(start.E_before, start.P_before);
  }

  template <int dim>
  Vector3 FluxKeeper<dim>::mean_D(const GridFunction &E, const GridFunction &P) const
  {
    Vector3 mean;
    for (std::size_t p = 0; p < nodes.size(); ++p)
    {
      const auto &[axis, weight, permittivity] = nodes[p];
      const MaterialId material                = probes.material(p);
      mean[axis] += weight * permittivity * probes.value(p, E, axis);
      for (unsigned int c = axis; c < P.n_components(material); c += E.n_components(material))
        mean[axis] += weight * probes.value(p, P, c);
    }
    return mean;
  }

  template <int dim>
  Vector3 FluxKeeper<dim>::pull(const Fields &fields) const
  {
    if (fields.n_steps % steps_between_kicks != 0)
      return {};
    return stiffness * steps_between_kicks * (initial + fields.time() * initial_rate - mean_D(fields.E, fields.P));
  }

  template class FluxKeeper<2>;
  template class FluxKeeper<3>;
}
