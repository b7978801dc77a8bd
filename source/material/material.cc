#include <hime/material/material.h>

#include "material/multilevel_response.h"

namespace hime
{
  namespace
  {
    double read_permittivity(const Entry &entry)
    {
      const double value = entry.number();
      AssertThrow(value > 0, entry.error("must be positive, but is ", entry.value,
                                         ". A metal needs a pole: in the subsection Poles, set a0 to the square of "
                                         "its plasma frequency and b1 to its damping."));
      return value;
    }
  }

  Material::Material(const double permittivity, const double permeability)
    : permittivity(permittivity)
    , permeability(permeability)
  {
    AssertThrow(permittivity > 0 && permeability > 0,
                Error("The permittivity and the permeability must be positive; a metal needs a pole."));
  }

  void Material::declare_parameters(Section &section)
  {
    section.declare("Permittivity", "1",
                    "The relative permittivity at frequencies above all poles and transitions. It is positive: a metal "
                    "needs a pole.");
    section.declare("Permeability", "1", "The relative permeability.");
  }

  Material::Material(const Section &section)
    : Material(read_permittivity(section["Permittivity"]), section["Permeability"].positive_number())
  {
  }

  std::unique_ptr<Response> Material::response(const TimeStep &step) const
  {
    return std::make_unique<internal::MultilevelResponse>(internal::coefficients(permittivity, {}, {}, step));
  }
}
