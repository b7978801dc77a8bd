#include <hime/geometry/curve.h>
#include <hime/geometry/prism.h>
#include <hime/geometry/revolution.h>

#include "geometry/outline/contour.h"
#include "geometry/painting/forms.h"
#include "input/subjects.h"

namespace hime::internal
{
  template <int dim>
  Figure<dim>::Figure(const Body<dim> &whole, const unsigned int number, const std::shared_ptr<const Shape<dim>> &given,
                      const bool is_hole)
    : body(number)
    , shape(std::dynamic_pointer_cast<const ClosedShape<dim>>(given))
  {
    AssertThrow(shape, Fault(Subjects::body(whole.name), "its shape is not closed."));
    for (const Coating &coating : whole.coatings)
      offsets.push_back(offsets.back() + (is_hole ? -1 : 1) * coating.thickness);
    std::sort(offsets.begin(), offsets.end());

    find_box();
    AssertThrow(!sketch || dynamic_cast<const Polygon *>(shape.get()) != nullptr || whole.coatings.empty(),
                Fault(Subjects::coatings(whole.name), "a mesh can have none; make them a part of the mesh."));
  }

  template <int dim>
  Figure<dim>::Figure(std::shared_ptr<const ClosedShape<dim>> shape, std::vector<double> offsets)
    : shape(std::move(shape))
    , offsets(std::move(offsets))
  {
    find_box();
  }

  template <int dim>
  void Figure<dim>::find_box()
  {
    // A search along the surface would end near a corner, and not on it.
    std::optional<Box<dim>> exact;
    if constexpr (dim == 2)
    {
      const auto *const polygon = dynamic_cast<const Polygon *>(shape.get());
      sketch =
        polygon != nullptr ? polygon->contour() : std::dynamic_pointer_cast<const Sketch>(shape->patches().at(0));
      if (sketch)
        exact = sketch->box();
    }
    else if (const auto *const revolution = dynamic_cast<const Revolution *>(shape.get()))
      exact = revolution->turning()->box();
    else if (const auto *const prism = dynamic_cast<const Prism *>(shape.get()))
      exact = prism->sweep()->box();
    box = (exact ? *exact : bounding_box(*shape)).grown(offsets.back());
  }

  template <int dim>
  std::shared_ptr<const SurfacePatch<dim>> Figure<dim>::line() const
  {
    if constexpr (dim == 2)
      if (sketch)
        return sketch;
    return shape->patches().at(0);
  }

  template <int dim>
  double Figure<dim>::distance(const Point<dim> &point) const
  {
    if constexpr (dim == 2)
      if (sketch)
        return sketch->project(point).second;
    return shape->distance(point);
  }

  template <int dim>
  bool Figure<dim>::is_smooth() const
  {
    return -offsets.front() < coating_room * shape->smallest_radius() &&
           offsets.back() < coating_room * shape->smallest_outer_radius();
  }

  template <int dim>
  std::pair<double, double> Figure<dim>::heights_above(const Figure &other, const Tensor<1, dim> &shift) const
  {
    const auto least = [&](const double sign)
    {
      const auto height = [&](const Point<dim> &point) { return sign * other.distance(point - shift); };
      return minimum_on_surface(*shape, offsets.back(), height).value;
    };
    return {least(1), -least(-1)};
  }

  template <int dim>
  std::vector<Stroke> Figure<dim>::strokes() const
  {
    std::vector<Stroke> all;
    if constexpr (dim == 2)
      for (const double offset : offsets)
      {
        if (sketch)
          for (const Stroke &stroke : sketch->strokes(offset))
            all.push_back(stroke);
        else
          for (const auto &patch : shape->patches())
          {
            // Where a surface folds over, the stretches that run backwards are no part of it.
            const Stroke        whole([=](const double s) { return patch->position(Point<1>(s), offset); });
            std::vector<Stroke> parts;
            for (int quarter = 0; quarter < 4; ++quarter)
              whole.part(quarter / 4., (quarter + 1) / 4.).add_gentle_parts(parts);
            std::copy_if(parts.begin(), parts.end(), std::back_inserter(all),
                         [&](const Stroke &part) { return part.chord() > 1e-9 * box.radius(); });
          }
      }
    return all;
  }

  template class Figure<2>;
  template class Figure<3>;
}
