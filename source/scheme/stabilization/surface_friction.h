#pragma once

#include "scheme/stabilization/stabilizer.h"

namespace hime::internal
{
  /// Damps the surface plasmons that are too short for the grid.
  ///
  /// Their energy is in P, where the dissipation does not reach, and since that upsets the balance of D across the
  /// interface it can even feed them. So on each interface P feels a friction, which is a sixth difference of its rate
  /// along the surface (a fourth at order 2). E takes up the change, which leaves D alone.
  ///
  /// Just below the resonance of a pole without damping, waves are too short for any grid in all directions, and hardly
  /// move. A curved interface can feed them. So such a pole feels the friction throughout the fitted grids.
  template <int dim>
  class SurfaceFriction : public Stabilizer<dim>
  {
  public:
    SurfaceFriction(const Setting<dim> &setting, const Fields &fields);

    void measure(const Fields &fields, ActiveTiles active, Demands &demands) override;
    void apply(Fields &fields, Part part) const override;

  private:
    /// The plane of a tile on an interface, or else all of the tile, with its halo.
    struct Sheet
    {
      const Tile<dim> *tile;
      int              start;
      double           permittivity;

      /// For the components of P that carry surface waves.
      std::map<unsigned int, std::vector<double>> kicks;

      /// Of its discretization points, from `start`.
      std::vector<Span> spans = {};

      /// For each direction: the strength where a difference starts that reads discretization points alone.
      std::vector<std::vector<double>> strengths = {};
    };

    /// Finds its spans and strengths. It lies on one `line` of its tile, or on all. The shortest wave loses that
    /// `share`.
    void add(const Overset::Coupling<dim> &coupling, Sheet sheet, std::optional<int> line, double share);

    template <int n>
    void find_kicks(Sheet &sheet, const Fields &fields);

    const int           reach;
    std::vector<Sheet>  sheets;
    std::vector<double> fluxes;
  };
}
