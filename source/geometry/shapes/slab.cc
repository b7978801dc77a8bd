#include <hime/geometry/slab.h>

namespace hime
{
  template <int dim>
  Slab<dim>::Slab(const double from, const double to)
    : from(from)
    , to(to)
  {
    AssertThrow(from < to, Error("A slab must end at a larger x than it starts."));
  }

  template <int dim>
  void Slab<dim>::declare_parameters(Section &section)
  {
    section.declare("From", "The x at which the slab starts, without its coatings [length].");
    section.declare("To", "The x at which the slab ends, without its coatings [length].");
  }

  template <int dim>
  Slab<dim>::Slab(const Section &section)
    : from(section["From"].number())
    , to(section["To"].number())
  {
    AssertThrow(from < to, section["To"].error("must be larger than From."));
  }

  template class Slab<2>;
  template class Slab<3>;

  HIME_REGISTER_TEMPLATE(Slab, "slab");
}
