#include <hime/material/material.h>

#include "material/multilevel_response.h"

namespace hime
{
  namespace
  {
    double read_permittivity(const Section &section)
    {
      const Entry &entry = section["Permittivity"], &index = section["Refractive index"];
      if (!index.value.empty())
      {
        AssertThrow(!entry.given || entry.value.empty(),
                    entry.error("follows from the Refractive index; leave one of them out."));
        AssertThrow(index.value.back() != 'j' &&
                      (index.value.back() != 'i' || index.value.find("pi") != std::string::npos),
                    index.error("must be real; a material that absorbs needs Optical constants or Poles."));
        return std::pow(index.positive_number(), 2) / section["Permeability"].positive_number();
      }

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
    section.declare("Refractive index", "", "A real one, in place of the permittivity.");
  }

  Material::Material(const Section &section)
    : Material(read_permittivity(section),
               section["Permeability"].positive_number() / std::pow(section.units().speed_of_light(), 2))
  {
  }

  std::unique_ptr<Response> Material::response(const TimeStep &step) const
  {
    return std::make_unique<internal::MultilevelResponse>(internal::coefficients(permittivity, {}, {}, step));
  }
}
