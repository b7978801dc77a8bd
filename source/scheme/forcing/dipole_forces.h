#pragma once

#include <hime/material/material.h>
#include <hime/scheme/fields.h>

#include "scheme/forcing/dipole_site.h"
#include "scheme/tile_state.h"

#include <map>

namespace hime::internal
{
  /// The waveform of a dipole and its first four derivatives, from its values `dt` apart.
  std::array<double, 5> waveform_derivatives(const Dipole &dipole, double time, double dt);

  /// A dipole p(t) δ is part of P, and so adds (c² ∇(∇·(p δ)) - p'' δ) / ε to F. On the grid, δ and its derivatives
  /// are the weights that interpolate a function and its derivatives to the dipole. They have the right moments, and
  /// those are all that the field away from it depends on.
  template <int dim>
  class DipoleForces
  {
  public:
    /// Throws if the grids do not suit the charge that a dipole draws in a material with poles.
    DipoleForces(const Mesh<dim> &mesh, const Materials &materials, const std::vector<DipoleSite<dim>> &sites,
                 const Fields &fields);

    /// Those of a tile, if it has any.
    const std::vector<PointForce> *on(unsigned int tile) const;

    /// Before a step. Only this can throw, and does so on all processes.
    void prepare(const Fields &fields);

    /// Adds them to the level that a bulk sweep has just written.
    static void push(const TileState<dim> &tile);

  private:
    /// The factors of the waveform and of its second derivative in one force.
    struct Factors
    {
      unsigned int site;
      Vector3      charge, current;
    };

    struct OnTile
    {
      std::vector<PointForce> forces;
      std::vector<Factors>    factors;
    };

    /// Adds the forces of a site or of one of its images, which lies at a place in the indices of the grid.
    void spread(const Mesh<dim> &mesh, const Material &material, unsigned int site, const Point<dim> &place,
                const Image &image, double factor);

    const std::vector<DipoleSite<dim>> sites;
    std::map<unsigned int, OnTile>     tiles;

    /// For each site, the waveform and its first four derivatives.
    std::vector<std::array<double, 5>> derivatives;
  };
}
