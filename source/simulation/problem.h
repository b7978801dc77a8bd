#pragma once

#include <hime/excitation/excitation.h>
#include <hime/material/material.h>
#include <hime/mesh/composite_grid.h>

#include "simulation/checkpoint/provenance.h"

namespace hime::internal
{
  /// Checks the top level of a parameter file, loads its plugins, and returns its dimension.
  int read_top_level(Section &root);

  /// What a parameter file asks for, but for its monitors, which need the grids.
  template <int dim>
  struct Problem
  {
    /// If it `resumes`, it takes its provenance from the newest checkpoint in the output directory.
    explicit Problem(Section &root, bool resumes = false);

    /// Where a plane wave enters.
    Source::Entrance entrance() const;

    /// With a threshold, the run ends sooner if the fields decay to that.
    double                end_time = 0;
    std::optional<double> decay_threshold;

    Units                    units;
    std::filesystem::path    output_directory;
    std::vector<std::string> material_names;
    Materials                materials;
    Scene<dim>               scene;
    Excitation<dim>          excitation;
    Discretization           discretization;
    double                   step_factor = 1;
    std::optional<double>    checkpoint_interval;
    Provenance               provenance;

    /// The angular frequencies of all spectra and field maps, and whether there is no other kind of monitor.
    std::vector<double> monitored_frequencies;
    bool                has_only_spectra = false;

  private:
    bool has_cross_sections = false;

    MaterialId find_material(const Entry &name) const;

    void name_materials(Section &section);
    void read_materials(Section &section);
    void read_domain(Section &section);
    void read_body(Section &section);
    void read_sources(Section &section);
    void read_end(const Entry &end, Section &section);
    void read_initial_values(Section &section);
    void survey_monitors(Section &section);
    void read_discretization(Section &section);
    void read_checkpoints(Section &section);
  };
}
