#include "base/index_range.h"
#include "geometry/box_quadrature.h"

#include <deal.II/base/auto_derivative_function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/non_matching/quadrature_generator.h>

namespace hime::internal
{
  namespace
  {
    const dealii::QGauss<1> gauss(3);

    /// In units of a box, since the tolerances of deal.II's generator are absolute.
    template <int dim>
    class LevelSet : public dealii::AutoDerivativeFunction<dim>
    {
    public:
      LevelSet(const Box<dim> &box, const std::function<double(const Point<dim> &)> &distance)
        : dealii::AutoDerivativeFunction<dim>(1e-4)
        , center(box.center())
        , unit(box.radius())
        , distance(distance)
      {
      }

      double value(const Point<dim> &point, unsigned int /*component*/) const override
      {
        return distance(center + unit * point) / unit;
      }

      dealii::SymmetricTensor<2, dim> hessian(const Point<dim> &point, unsigned int /*component*/) const override
      {
        constexpr double     step = 1e-2;
        const Tensor<1, dim> here = this->gradient(point);
        Tensor<2, dim>       result;
        for (unsigned int d = 0; d < dim; ++d)
          result[d] = (this->gradient(point + step * Point<dim>::unit_vector(d)) - here) / step;
        return symmetrize(result);
      }

      const Point<dim> center;
      const double     unit;

    private:
      const std::function<double(const Point<dim> &)> &distance;
    };
  }

  template <int dim>
  Rule<dim> gauss_rule(const Box<dim> &box)
  {
    const Tensor<1, dim> lengths = box.upper - box.lower;
    Index<dim>           counts;
    for (unsigned int d = 0; d < dim; ++d)
      counts[d] = lengths[d] > 0 ? static_cast<int>(gauss.size()) : 1;

    Rule<dim> rule;
    for_each_index(counts,
                   [&](const Index<dim> &index)
                   {
                     auto &[point, weight] = rule.emplace_back(box.lower, 1);
                     for (unsigned int d = 0; d < dim; ++d)
                     {
                       point[d] += lengths[d] * gauss.point(index[d])[0];
                       weight *= lengths[d] > 0 ? lengths[d] * gauss.weight(index[d]) : 1;
                     }
                   });
    return rule;
  }

  template <int dim>
  CutRules<dim> cut_rules(const Box<dim> &box, const std::function<double(const Point<dim> &)> &distance)
  {
    const LevelSet<dim> level_set(box, distance);
    const Point<dim>    corner((box.upper - level_set.center) / level_set.unit);

    const dealii::hp::QCollection<1>              rules(gauss);
    dealii::NonMatching::QuadratureGenerator<dim> generator(rules);
    generator.generate(level_set, dealii::BoundingBox<dim>({-corner, corner}));

    const auto scaled = [&](const auto &quadrature, const int dimension)
    {
      Rule<dim> rule;
      for (unsigned int q = 0; q < quadrature.size(); ++q)
        rule.emplace_back(level_set.center + level_set.unit * quadrature.point(q),
                          std::pow(level_set.unit, dimension) * quadrature.weight(q));
      return rule;
    };
    return {scaled(generator.get_inside_quadrature(), dim), scaled(generator.get_surface_quadrature(), dim - 1)};
  }

  template Rule<2>     gauss_rule(const Box<2> &);
  template Rule<3>     gauss_rule(const Box<3> &);
  template CutRules<2> cut_rules(const Box<2> &, const std::function<double(const Point<2> &)> &);
  template CutRules<3> cut_rules(const Box<3> &, const std::function<double(const Point<3> &)> &);
}
