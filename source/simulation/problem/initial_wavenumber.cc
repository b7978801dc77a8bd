#include "simulation/problem/initial_wavenumber.h"

namespace hime::internal
{
  namespace
  {
    /// The mean square of the fourth difference over that of the field. For a wave, it is (2 sin(k step / 2))^8.
    template <int dim>
    double roughness(const typename InitialValues<dim>::Field &field, const Domain<dim> &domain,
                     const unsigned int axis, const double step)
    {
      // Multiples of irrational steps fill a box evenly.
      constexpr int               n_samples = 10000;
      const std::array<double, 3> shifts    = {{0.8191725134, 0.6710436067, 0.5497004779}};
      const std::array<double, 5> weights   = {{1, -4, 6, -4, 1}};

      double differences = 0, values = 0;
      for (int i = 1; i <= n_samples; ++i)
      {
        Point<dim> point = domain.lower;
        for (unsigned int d = 0; d < dim; ++d)
          point[d] += std::fmod(i * shifts[d], 1) * (domain.upper[d] - domain.lower[d] - (d == axis ? 4 * step : 0));

        Vector3 difference;
        for (const double weight : weights)
        {
          const Vector3 value = field(point, domain.material);
          difference += weight * value;
          values += value.norm_square() / weights.size();
          point[axis] += step;
        }
        differences += difference.norm_square();
      }
      return values > 0 ? differences / values : 0;
    }

    template <int dim>
    double wavenumber_along(const typename InitialValues<dim>::Field &field, const Domain<dim> &domain,
                            const unsigned int axis)
    {
      // The step shrinks until it resolves the field. No round number of waves fits into it.
      const double length = domain.upper[axis] - domain.lower[axis];
      double       step   = length / 37.3;
      for (int round = 0; round < 6; ++round, step /= 3.7)
        if (const double phase = std::pow(roughness(field, domain, axis, step), 1. / 8); phase < 0.3)
          return phase / step;
      return std::numeric_limits<double>::infinity();
    }
  }

  template <int dim>
  double initial_wavenumber(const InitialValues<dim> &values, const Domain<dim> &domain)
  {
    std::vector<typename InitialValues<dim>::Field> fields = {values.E, values.E_rate};
    fields.insert(fields.end(), values.P.begin(), values.P.end());
    fields.insert(fields.end(), values.P_rate.begin(), values.P_rate.end());

    double largest = 0;
    for (const auto &field : fields)
      for (unsigned int axis = 0; axis < dim && field; ++axis)
        largest = std::max(largest, wavenumber_along(field, domain, axis));
    return largest;
  }

  template double initial_wavenumber(const InitialValues<2> &, const Domain<2> &);
  template double initial_wavenumber(const InitialValues<3> &, const Domain<3> &);
}
