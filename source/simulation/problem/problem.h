#pragma once

#include <hime/driver/additions.h>
#include <hime/excitation/excitation.h>
#include <hime/material/material.h>
#include <hime/mesh/composite_grid.h>

#include "simulation/checkpoint/provenance.h"
#include "simulation/problem/readers.h"

namespace hime::internal
{
  std::filesystem::path read_output_directory(const Section &root);

  /// What a parameter file asks for, but for its monitors, which need the grids.
  template <int dim>
  struct Problem
  {
    /// The top level must have been read. A resumed run passes the provenance of its checkpoint.
    explicit Problem(Section &root, Provenance provenance = {}, const Additions<dim> &additions = {});

    /// With a threshold, the run ends sooner if the fields decay to that.
    double                end_time = 0;
    std::optional<double> decay_threshold;

    /// Whether it runs until decayed, and leaves it to its tolerance when that is.
    bool may_sum_tails = false;

    std::filesystem::path    output_directory;
    Units                    units;
    std::vector<std::string> material_names;
    Materials                materials;
    Scene<dim>               scene;
    Excitation<dim>          excitation;
    Discretization           discretization;
    double                   step_factor = 1;
    std::optional<double>    checkpoint_interval;
    Provenance               provenance;

    /// The axes of the mirror planes to use, unless the run is to find them.
    std::optional<std::vector<unsigned int>> named_planes;

    /// Whether a monitor is a plugin, which may read the fields on any tile.
    bool has_foreign_monitor = false;

    /// The angular frequencies of all spectra and field maps, and whether there is no other kind of monitor.
    std::vector<double> monitored_frequencies;
    bool                has_only_spectra = false;

    /// Whether a monitor measures the scattered light alone, however weak that is.
    bool measures_scattering = false;

    /// Whether a linear scene has only spectra, which do not depend on the other frequencies that the sources send.
    bool needs_only_monitored_frequencies() const;

  private:
    bool has_cross_sections = false;

    void add_bodies(const std::vector<Body<dim>> &bodies);
    void read_materials(Section &root);
    void read_end(const Entry &end, Section &section, double speed);
    void read_initial_values(Section &section, const std::optional<InitialValues<dim>> &added);
    void survey_monitors(Section &section);
    void read_tolerance(Section &section);
    void read_discretization(const Section &section);
    void read_checkpoints(Section &section);
  };
}
