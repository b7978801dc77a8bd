#include "input/subjects.h"
#include "overset/divergence.h"
#include "scheme/start/gauss_law.h"

namespace hime::internal
{
  namespace
  {
    template <int dim>
    DivergenceSizes sizes_of(const Overset::Coupling<dim> &coupling, const std::vector<std::vector<Span>> &spans,
                             const Fields &fields, const std::function<std::vector<VectorTerm>(MaterialId)> &terms)
    {
      if (fields.first_axis != 0)
        return {};
      const Mesh<dim>      &mesh = coupling.grid().mesh();
      const DivergenceSizes own  = measure_divergence(mesh, coupling.roles(), spans, fields.n_components, terms);
      return {mesh.processes.max(own.divergence), mesh.processes.max(own.derivative), mesh.processes.max(own.value)};
    }
  }

  template <int dim>
  std::vector<bool> find_charge_terms(const Mesh<dim> &mesh, const Materials &materials, const Fields &fields)
  {
    std::vector<bool> found;
    for (MaterialId m = 0; m < materials.size(); ++m)
    {
      const bool holds_charge = !materials[m]->is_linear() || !mesh.discretization.medium(m).is_neutral;
      found.push_back(holds_charge && mesh.discretization.wave_equation == WaveEquation::full &&
                      fields.first_axis == 0);
      AssertThrow(
        !found.back() || mesh.discretization.has_charge_term(m),
        Error("A material that is not linear needs wider stencils; pass the discretization through suited_to()."));
    }
    return found;
  }

  template <int dim>
  double largest_divergence(const Overset::Coupling<dim> &coupling, const std::vector<std::vector<Span>> &spans,
                            const Materials &materials, const Fields &fields)
  {
    const auto D = [&](const MaterialId m) {
      return std::vector<VectorTerm>{{&fields.E, materials[m]->permittivity}, {&fields.P, 1}};
    };
    return sizes_of(coupling, spans, fields, D).divergence;
  }

  template <int dim>
  std::optional<std::string> check_gauss_law(const Overset::Coupling<dim>         &coupling,
                                             const std::vector<std::vector<Span>> &spans, const Materials &materials,
                                             const Fields &start)
  {
    const Discretization &discretization = coupling.grid().discretization();
    const Domain<dim>    &domain         = coupling.grid().domain();
    const double          length         = domain.upper.distance(domain.lower);

    // Above the truncation error of a field that the grids resolve.
    const double tolerance = discretization.order == 2 ? 0.05 : 0.01;

    for (const bool is_rate : {false, true})
    {
      const GridFunction   *E = is_rate ? &start.E_before : &start.E, *P = is_rate ? &start.P_before : &start.P;
      const DivergenceSizes D     = sizes_of(coupling, spans, start,
                                             [&](const MaterialId m) {
                                           return std::vector<VectorTerm>{{E, materials[m]->permittivity}, {P, 1}};
                                         });
      const DivergenceSizes all_P = sizes_of(coupling, spans, start,
                                             [&](const MaterialId m) {
                                               return std::vector<VectorTerm>(materials[m]->is_plain() ? 0 : 1, {P, 1});
                                             });
      const double          limit = tolerance * std::max({D.derivative, all_P.derivative, D.value / length});
      const char           *rate  = is_rate ? "the rate of " : "";
      if (D.divergence > limit)
        return concatenate(Subjects::initial_values, ": they break Gauss's law, since ", rate,
                           "div(eps E + P) reaches ", D.divergence,
                           " and not 0. The result will not solve Maxwell's equations.");

      const auto neutral_P = [&](const MaterialId m) {
        return std::vector<VectorTerm>(materials[m]->is_plain() || discretization.has_charge_term(m) ? 0 : 1, {P, 1});
      };
      if (const double found = sizes_of(coupling, spans, start, neutral_P).divergence; found > limit)
        return concatenate(Subjects::initial_values, ": ", rate, "div P reaches ", found,
                           " in a material whose equation takes it to be 0, so the run will break Gauss's law.");
    }
    return std::nullopt;
  }

  template std::vector<bool> find_charge_terms(const Mesh<2> &, const Materials &, const Fields &);
  template std::vector<bool> find_charge_terms(const Mesh<3> &, const Materials &, const Fields &);
  template double            largest_divergence(const Overset::Coupling<2> &, const std::vector<std::vector<Span>> &,
                                                const Materials &, const Fields &);
  template double            largest_divergence(const Overset::Coupling<3> &, const std::vector<std::vector<Span>> &,
                                                const Materials &, const Fields &);
  template std::optional<std::string> check_gauss_law(const Overset::Coupling<2> &,
                                                      const std::vector<std::vector<Span>> &, const Materials &,
                                                      const Fields &);
  template std::optional<std::string> check_gauss_law(const Overset::Coupling<3> &,
                                                      const std::vector<std::vector<Span>> &, const Materials &,
                                                      const Fields &);
}
