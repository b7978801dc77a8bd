#include "geometry/strata.h"
#include "mesh/layout/symmetry.h"

namespace hime::internal
{
  template <int dim>
  Symmetry<dim>::Symmetry(const Domain<dim> &domain, std::vector<Mirror> planes)
    : mirrors(std::move(planes))
    , kept{domain.lower, domain.upper}
    , domain(domain)
    , tolerance(tolerance_of(domain))
  {
    for (const Mirror &mirror : mirrors)
    {
      kept.lower[mirror.axis] = mirror.place;
      kept.upper[mirror.axis] = mirror.place + (domain.upper - domain.lower)[mirror.axis] / 2;
    }
  }

  template <int dim>
  const Mirror *Symmetry<dim>::across(const unsigned int axis) const
  {
    for (const Mirror &mirror : mirrors)
      if (mirror.axis == axis)
        return &mirror;
    return nullptr;
  }

  template <int dim>
  Cut Symmetry<dim>::nearest(const Mirror &mirror, const double coordinate) const
  {
    const double half  = (kept.upper - kept.lower)[mirror.axis];
    const long   count = domain.is_periodic(mirror.axis) ? std::lround((coordinate - mirror.place) / half) : 0;
    return {{mirror.axis, mirror.place + static_cast<double>(count) * half, mirror.is_magnetic},
            count % 2 == 0 ? 0U : 1U};
  }

  template <int dim>
  std::optional<Cuts> Symmetry<dim>::cuts_of(const Box<dim> &box) const
  {
    Cuts cuts;
    for (const Mirror &mirror : mirrors)
    {
      const unsigned int axis = mirror.axis;
      const Cut          cut  = nearest(mirror, box.center()[axis]);
      if (box.lower[axis] < cut.place - tolerance && box.upper[axis] > cut.place + tolerance)
        cuts.push_back(cut);
      else if (cut.depth(box.center()[axis]) < 0)
        return std::nullopt;
    }
    return cuts;
  }

  template <int dim>
  std::optional<Zone<dim>> Symmetry<dim>::kept_of(const Zone<dim> &zone) const
  {
    using Side         = typename Zone<dim>::Side;
    const auto side_at = [](const Mirror &mirror)
    { return mirror.is_magnetic ? Side::magnetic_mirror : Side::electric_mirror; };

    Zone<dim> part = zone;
    for (const Mirror &mirror : mirrors)
      if (const unsigned int axis = mirror.axis; zone.sides[axis][0] == Side::periodic)
      {
        part.box.lower[axis] = kept.lower[axis];
        part.box.upper[axis] = kept.upper[axis];
        part.sides[axis].fill(side_at(mirror));
      }

    const auto cuts = cuts_of(part.box);
    if (!cuts)
      return std::nullopt;
    part.box = cut_box(part.box, *cuts);
    for (const Cut &cut : *cuts)
      part.sides[cut.axis][cut.side] = side_at(cut);
    return part;
  }

  template <int dim>
  double Symmetry<dim>::share_of(const Point<dim> &point) const
  {
    double share = 1;
    for (const Mirror &mirror : mirrors)
    {
      const double depth = nearest(mirror, point[mirror.axis]).depth(point[mirror.axis]);
      share *= depth > tolerance ? 1 : (depth < -tolerance ? 0 : 0.5);
    }
    return share;
  }

  template <int dim>
  auto Symmetry<dim>::images_of(const Point<dim> &point) const -> boost::container::static_vector<PointImage, 4>
  {
    boost::container::static_vector<PointImage, 4> images = {{point, {}}};
    for (const Mirror &mirror : mirrors)
      if (const Cut cut = nearest(mirror, point[mirror.axis]); std::abs(cut.depth(point[cut.axis])) > tolerance)
        for (std::size_t i = 0, n = images.size(); i < n; ++i)
        {
          PointImage other      = images[i];
          other.point[cut.axis] = 2 * cut.place - point[cut.axis];
          other.image *= Image::reflected(cut.axis, cut.is_magnetic);
          images.push_back(other);
        }
    return images;
  }

  template <int dim>
  auto Symmetry<dim>::folded(const Point<dim> &point) const -> PointImage
  {
    const auto images = images_of(point);
    return *std::find_if(images.begin(), images.end() - 1, [&](const auto &each) { return share_of(each.point) > 0; });
  }

  template class Symmetry<2>;
  template class Symmetry<3>;
}
