// A checkpoint fits only the grids, the time step and the scheme that wrote it. So each change to those makes a new
// edition of the rules, a checkpoint records its edition, and a resumed run goes on under it. This file lists all in
// which the editions differ.

#pragma once

namespace hime::internal
{
  class Rules
  {
  public:
    static constexpr unsigned int newest = 5;

    /// Edition 0 stands for the newest.
    explicit Rules(const unsigned int edition = 0)
      : edition(edition == 0 ? newest : edition)
    {
    }

    /// Its checkpoints do not hold the poles of a fit, so material/fit/first_edition.cc must find them again.
    bool has_first_fit() const { return edition < 2; }

    /// A fit that was off by more than 0.2 % gave a scene 8 absorbing cells and a decay threshold of 1e-3.
    bool loosens_for_rough_fits() const { return edition < 2; }

    /// Whether the net force on each small body is balanced.
    bool balances_small_bodies() const { return edition >= 2; }

    /// Whether the absorber is suited to the longest wave, in a domain that is far smaller than that.
    bool absorbs_long_waves() const { return edition >= 2; }

    /// Whether cross sections come from Green's formula on the grid. If not, they come from a rule of quadrature.
    bool sums_fluxes_exactly() const { return edition >= 2; }

    /// Whether poles without damping get a friction on fitted grids, and no dissipation away from the surfaces.
    bool spares_transparent_materials() const { return edition >= 2; }

    /// Whether a run with cross sections decays to 1e-5, and not to 1e-4.
    bool waits_longer_for_cross_sections() const { return edition >= 2; }

    /// Whether a run until decayed asks less of the surface patches that have a rim.
    bool spares_rims_in_decay() const { return edition >= 2; }

    /// Whether a grid that cannot carry the wave stops a run. One that has begun only gets a warning.
    bool refuses_coarse_grids() const { return edition >= 2; }

    /// Whether a plane wave that starts in a cavity has the speed of light in the units of the run, and not a speed
    /// of 1.
    bool knows_speed_in_cavities() const { return edition >= 2; }

    /// Whether initial values are searched for their components at the images, in the domain, of points beyond it.
    bool wraps_search_for_components() const { return edition >= 2; }

    /// Whether patches take what fitted grids would need tiny cells for.
    bool has_patches() const { return edition >= 3; }

    /// Whether a symmetric scene is stepped on one side of its mirror planes alone.
    bool finds_mirror_planes() const { return edition >= 4; }

    /// Whether small and slender bodies get patches in 3D too, and narrow domains around bodies get mirror planes.
    bool has_patches_in_3d() const { return edition >= 5; }

    /// Whether the uniform field along open ends is left alone, where most of a patch lies beyond them.
    bool spares_short_domains() const { return edition >= 5; }

    /// Whether a tile has rows that are twice as long, and so half as many ends to copy. That is so in a large grid in
    /// 2D, and in a plain host without particles in 3D.
    bool has_long_rows() const { return edition >= 5; }

    unsigned int edition;
  };
}
