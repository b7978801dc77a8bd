#pragma once

#include <hime/monitor/monitor.h>

#include <iostream>

namespace dealii
{
  class ParameterHandler;
}

namespace hime
{
  /// Declares hime's entries in the present subsection of `handler`, beside those of the driver.
  ///
  /// Users name their own materials, bodies, sources and monitors, and the type of each decides on its entries. So this
  /// function looks ahead into `file`, which the handler is to parse afterwards. It also loads the plugins that the
  /// file names. If hime's entries lie within a subsection of the file, `subsection` is its path, such as
  /// "Optics/Light".
  void declare_parameters(dealii::ParameterHandler &handler, const std::filesystem::path &file,
                          const std::string &subsection = "");

  /// Parameters hold the entries that describe a run. A Simulation is built from them, and so is any one component by
  /// itself.
  ///
  /// Each function reads only the subsections that it needs, and throws an Error that names a wrong entry. Copies share
  /// their data.
  class Parameters
  {
  public:
    /// Takes the values that `handler` has now. Later changes to the handler have no effect. What the readers have to
    /// say goes to the two streams, on the first process.
    Parameters(const dealii::ParameterHandler &handler, std::ostream &progress = std::cout,
               std::ostream &warnings = std::cerr);

    /// Reads a file as the program does, with `overrides` of the form "Section/Key=value".
    explicit Parameters(const std::filesystem::path &file, const std::vector<std::string> &overrides = {},
                        std::ostream &progress = std::cout, std::ostream &warnings = std::cerr);

    unsigned int dimension() const;
    Units        units() const;

    /// Returns the place of a material in materials(). The name "conductor" gives perfect_conductor.
    MaterialId material_id(const std::string &name) const;

    /// Builds one material. Optical constants are fitted for the bodies of the scene, if the parameters have one.
    std::shared_ptr<const Material> material(const std::string &name) const;

    /// Builds all materials, in the order of their ids.
    Materials materials() const;

    template <int dim>
    Scene<dim> scene() const;

    /// Builds one source. It needs the scene too, which says where a wave enters.
    std::shared_ptr<const Source> source(const std::string &name) const;

    /// These three need all the parameters of a run. For a run until decayed, the end time is the latest.
    template <int dim>
    Excitation<dim> excitation() const;
    Discretization  discretization() const;
    double          end_time() const;

    /// Builds one monitor, for a run that the driver has put together by hand.
    template <int dim>
    std::unique_ptr<Monitor<dim>> monitor(const std::string &name, MonitorContext<dim> context) const;

  private:
    template <int dim>
    friend class Simulation;

    /// Calls `function` with a copy of the entries whose top level has been read, and prints what the readers said.
    void read(unsigned int wanted_dimension, const std::function<void(Section &)> &function) const;

    /// Throws unless the entries are for that dimension. A zero stands for any.
    static void read_top_level(Section &root, unsigned int wanted_dimension);

    std::shared_ptr<const Section> entries;
    std::ostream                  *progress, *warnings;

    /// Finding it takes the fits of all materials, and a driver may ask in every step.
    mutable std::optional<double> known_end_time;
  };
}
