#include "scheme/stabilization/balance/conserved_sums.h"

namespace hime::internal
{
  template <int dim>
  void ConservedSums<dim>::add_integral(const std::size_t sum, const std::shared_ptr<const RegionMoments<dim>> &region,
                                        const Moments<dim> &v, const Frame<dim> &frame)
  {
    Moments<dim> local = v;
    for (unsigned int axis = 0; axis < 3; ++axis)
      local[axis][0] = v[axis] * frame.at(region->frame.center);

    auto known =
      std::find_if(integrals.begin(), integrals.end(), [&](const auto &each) { return each.region == region; });
    if (known == integrals.end())
      known = integrals.insert(known, {region, {}});
    known->fields.emplace_back(sum, local);
  }

  template <int dim>
  void ConservedSums<dim>::evaluate(const GridFunction &E, const GridFunction &P, const std::optional<double> time,
                                    double *const sums) const
  {
    for (const auto &[region, fields] : integrals)
    {
      std::array<bool, 3> wanted = {};
      for (const auto &[sum, v] : fields)
        for (unsigned int axis = 0; axis < 3; ++axis)
          wanted[axis] = wanted[axis] || v[axis].norm_square() > 0;
      const Moments<dim> moments = (*region)(E, P, time, wanted);
      for (const auto &[sum, v] : fields)
        sums[sum] += paired<dim>(v, moments);
    }
    for (std::size_t sum = 0; sum < size(); ++sum)
      sums[sum] += sum_of_D(on_surfaces[sum], materials, first_axis, E, P).value;
  }

  template <int dim>
  double ConservedSums<dim>::of_uniform_field(const Vector3 &D, const std::size_t sum) const
  {
    double value = 0;
    for (const auto &[region, fields] : integrals)
      for (const auto &[number, v] : fields)
        if (number == sum)
          value += D * value_of<dim>(v, region->rule.total());
    for (const VectorNode &node : on_surfaces[sum])
      value += D * node.vector;
    return value;
  }

  template <int dim>
  void ConservedSums<dim>::push(const double *const amplitudes, const double time_step, GridFunction &E,
                                GridFunction &P) const
  {
    for (std::size_t sum = 0; sum < size(); ++sum)
      for (const auto &[material, place, vector] : pushes[sum])
        for (unsigned int c = 0, n = E.n_components(material); c < n; ++c)
        {
          const double change = amplitudes[sum] * vector[first_axis + c];
          E.in(material)[c][place] += change;
          for (unsigned int m = 0; m < poles[material].size() && P.n_components(material) > 0; ++m)
            if (const Pole &pole = poles[material][m]; pole.a1 != 0)
              P.in(material)[m * n + c][place] += pole.a1 * time_step / (2 + pole.b1 * time_step) * change;
        }
  }

  template <int dim>
  void ConservedSums<dim>::solve(const double *const changes, double *const amplitudes) const
  {
    for (std::size_t k = 0; k < size(); ++k)
      amplitudes[k] = std::inner_product(changes, changes + size(), &inverse(k, 0), 0.);
  }

  template class ConservedSums<2>;
  template class ConservedSums<3>;
}
