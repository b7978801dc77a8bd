// The parts of a parameter file that the modules below the simulation may blame. They use these names, and so need not
// know how a file spells them.

#pragma once

#include "base/fault.h"

namespace hime::internal::Subjects
{
  inline const Subject end_time = {{"End time"}}, output_directory = {{"Output directory"}};
  inline const Subject domain = {{"Domain"}}, materials = {{"Materials"}}, bodies = {{"Bodies"}};
  inline const Subject sources = {{"Sources"}}, initial_values = {{"Initial values"}};
  inline const Subject discretization = {{"Discretization"}};

  inline const Subject upper_corner = domain / "Upper corner", host = domain / "Material";
  inline const Subject bloch_vector = domain / "Bloch vector", symmetry = domain / "Symmetry";
  inline const Subject grid_spacing = discretization / "Grid spacing", order = discretization / "Order";
  inline const Subject refinement = discretization / "Refinement", step_factor = discretization / "Time step factor";
  inline const Subject tolerance = discretization / "Tolerance";

  inline Subject boundary(const unsigned int axis)
  {
    return domain / concatenate("Boundary ", "xyz"[axis]);
  }

  inline Subject body(const std::string &name)
  {
    return bodies / name;
  }

  inline Subject coatings(const std::string &body_name)
  {
    return body(body_name) / "Coatings";
  }
}
