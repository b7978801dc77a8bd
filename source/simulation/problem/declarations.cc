#include <hime/monitor/monitor.h>

#include "input/parameters/parameter_file.h"
#include "simulation/problem/declarations.h"

namespace hime::internal::Declarations
{
  std::vector<std::filesystem::path> top_level(Section &root)
  {
    root.declare("Dimension", "2", "2 or 3. In 2D too, E has three components.");
    root.declare("End time", "The time at which the run ends [time], or \"until decayed\".");
    root.declare(
      "Output directory", "output",
      "Relative to the current folder. One run at a time can use it, and replaces only files that hime wrote there.");
    for (const char *name : {"Units", "Domain", "Materials", "Bodies", "Sources", "Initial values", "Monitors", "Decay",
                             "Checkpoints", "Discretization"})
      root.declare_subsection(name);
    return ParameterFile::declare_files(
      root, "Plugins", "Shared libraries with plugins of your own, relative to the parameter file. Their code is run.");
  }

  void fixed_subsections(Section &root, const unsigned int dim)
  {
    domain(root.declare_subsection("Domain"), dim);
    InitialValues<3>::declare_parameters(root.declare_subsection("Initial values"));
    Units::declare_parameters(root.declare_subsection("Units"));
    decay(root.declare_subsection("Decay"));
    checkpoints(root.declare_subsection("Checkpoints"));
    discretization(root.declare_subsection("Discretization"));
  }

  template <int dim>
  void named_subsections(Section &root)
  {
    const auto declare =
      [](Section &list, void (*const common)(Section &), const std::type_info &interface, const char *key)
    {
      for (Section &named : list.declare_named_subsections())
      {
        common(named);
        choose_plugin(interface, named, key);
      }
    };
    declare(root.declare_subsection("Materials"), material, typeid(Material), "Model");
    declare(root.declare_subsection("Bodies"), body, typeid(Shape<dim>), "Shape");
    for (Section &named : root.declare_subsection("Bodies").declare_named_subsections())
      declare(named.declare_subsection("Holes"), hole, typeid(Shape<dim>), "Shape");
    declare(root.declare_subsection("Sources"), source, typeid(Source), "Type");
    declare(root.declare_subsection("Monitors"), monitor, typeid(Monitor<dim>), "Type");
  }

  template void named_subsections<2>(Section &);
  template void named_subsections<3>(Section &);

  void domain(Section &section, const unsigned int dim)
  {
    section.declare("Lower corner", "The smallest coordinates of the domain [length].");
    section.declare("Upper corner", "The largest coordinates of the domain [length].");
    section.declare("Material", "vacuum",
                    "What fills the space between the bodies. With conductor, the bodies are cavities.");
    section.declare(boundary_key(0), "open",
                    "open, periodic or conductor, or one for each end. The material at an open end goes on for ever.");
    for (unsigned int axis = 1; axis < dim; ++axis)
      section.declare(boundary_key(axis), "periodic",
                      concatenate(axis == 2 ? "In 3D: the" : "The",
                                  " same. An open side gets an absorber, outside the corners, into which "
                                  "slabs go on. With an open end in x, a conductor needs another side to be open."));
    section.declare(
      "Bloch vector", "",
      "Along y, and in 3D z, in cycles per length. From one period to the next the field goes as exp(2 pi i k.r), and "
      "a plane wave has this wave vector along the slabs. Atoms then keep their populations.");
    section.declare("Bloch angle", "",
                    "In place of the vector: the angle of incidence in degrees, in the material at the lower end. In "
                    "3D a second angle may turn the plane of incidence from y towards z.");
    section.declare("Bloch wavelength", "", "The wavelength at which that angle holds [length].");
    section.declare("Symmetry", "auto",
                    "auto, none, or the mirror planes to use: y, z, or \"y, z\". The run then steps only a half or a "
                    "quarter of the domain, and writes outputs for the whole. With atoms or gain, auto uses none.");
  }

  void material(Section &section)
  {
    section.declare("Model", "multilevel", "The plugin that describes the material.");
  }

  void body(Section &section)
  {
    hole(section);
    section.declare("Material", "The name of one of your materials, or vacuum, or the perfect conductor.");
    section.declare("Coatings", "",
                    "Such as \"0.1: metal, 0.1: glass\": thickness and material, from the inside out. They also line "
                    "the holes, and both faces of a slab [length].");
    section.declare_subsection("Holes");
  }

  void hole(Section &section)
  {
    section.declare("Shape", "The kind of shape, whose entries follow.");
  }

  void source(Section &section)
  {
    section.declare("Type", "The kind of source. Several sources add up.");
  }

  void monitor(Section &section)
  {
    section.declare("Type", "The kind of monitor. Its files take the name of the subsection.");
  }

  void decay(Section &section)
  {
    section.declare("Threshold", "",
                    "A run until decayed ends when the sources have ended, and the largest change of E in a step has "
                    "stayed below this share of its peak for a tenth of the run. If left out: 1e-4, or 1e-5 with cross "
                    "sections, or what suits a Tolerance.");
    section.declare("Time limit", "",
                    "It ends here at the latest, with a warning. If left out: 300 crossings of the domain, and 20 "
                    "times the longest pulse from a Wavelength range [time].");
  }

  void checkpoints(Section &section)
  {
    section.declare("Interval", "", "The simulated time between checkpoints. One is also written at the end [time].");
  }

  void discretization(Section &section)
  {
    section.declare("Tolerance", "",
                    "The error that the results may have, as a share of their largest value, from 1e-6 to 0.1. "
                    "The spacings, the absorbers and the threshold of the decay follow from it. Give this, or Grid "
                    "spacing, or both.");
    section.declare("Grid spacing", "",
                    "The largest spacing. Thin layers, narrow gaps, tight curves and the surfaces of "
                    "metals get finer grids [length].");
    section.declare("Order", "4", "The order of accuracy: 2 or 4.");
    section.declare(
      "Refinement", "1",
      "At least 1. It divides all spacings, also those that the scene makes finer, as a convergence study needs.");
    section.declare("Wave equation", "full",
                    "full, or paper for the model of arXiv:2108.09519. That breaks Gauss's law where populations vary "
                    "along E.");
    section.declare("Time step factor", "1", "At most 1. It multiplies the stable time step that the run finds.");
    section.declare("Absorbing cells", "",
                    "The depth of the absorber beyond an open side, from 4 to 1000. If left out: 14, or a tenth of the "
                    "domain if that is more. Slabs, poles and a Direction need about 40.");
  }
}
