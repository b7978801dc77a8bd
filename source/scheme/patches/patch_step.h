#pragma once

#include <hime/scheme/fields.h>

#include "base/array_pool.h"
#include "patch/implicit_curl.h"
#include "scheme/auxiliary_values.h"
#include "scheme/real_fields.h"

namespace hime::internal
{
  /// Advances E, P and N at the Gauss points of one patch. The materials respond as they do on a grid, to a drive that
  /// comes from the finite elements.
  class PatchStep
  {
  public:
    /// All arguments must outlive it.
    PatchStep(const Setting<2> &setting, unsigned int patch, const AuxiliaryValues<2> &auxiliary, Fields &fields);

    /// The points at which it needs the field of the grids.
    const std::vector<CurlSpace::BoundaryPoint> &boundary() const { return waves.front().curl.space.boundary; }

    /// Takes the next level at those points. `values` holds E and its derivatives along x and y, for each of them.
    /// `part` is the number of a real field.
    void push_boundary(unsigned int part, const Vector3 *values);

    /// Writes the next level over the oldest; the fields have swapped their names already. At the start it writes the
    /// level before over the rates, and the boundary must have been given the rates, the present level and the one
    /// before.
    void advance(const Vector3 &uniform_force, bool is_start);

    /// Writes H less its initial value into a function with three components.
    void find_change_of_H(unsigned int part, GridFunction &H) const;

    Archive::Piece record();

  private:
    /// One polarization, which has the stored components of E from `first` on.
    struct Wave
    {
      Wave(const Patch<2> &patch, const bool is_in_plane, const std::vector<PatchMedium> &media, const Fields &fields,
           const double phase)
        : curl(patch, is_in_plane, media, fields.time_step, fields.imaginary ? std::optional(phase) : std::nullopt)
        , first(is_in_plane ? 0 : fields.n_components - 1)
        , levels(real_fields(fields).size())
      {
        for (ImplicitCurl::Levels &own : levels)
          own.fill(ImplicitCurl::Traces(curl.space.boundary.size()));
      }

      Components of(const Components &all) const { return all.from(first * all.stride); }

      ImplicitCurl       curl;
      const unsigned int first;

      /// For each real field.
      std::vector<ImplicitCurl::Levels> levels;
    };

    /// The arrays of one real field. They span all tiles of the patch, one after another.
    struct RealField
    {
      Fields    &fields;
      Components E = {}, W = {};
      Drive      drive = {};
    };

    /// A dipole, and its δ over ε at the Gauss points of its cell.
    struct PointSource
    {
      const Dipole                      *dipole;
      std::ptrdiff_t                     place;
      std::array<double, values_of_cell> delta;
      std::complex<double>               phase_factor;
    };

    /// Calls `function(tile, where its values start in the arrays of the patch)`.
    template <typename Function>
    void for_each_tile(const Function &function) const;

    Row                      row_of(const Fields &own, const Tile<2> &tile) const;
    std::vector<PatchMedium> measure_media();
    void                     add_source(const DipoleSite<2> &site);

    /// Fills the drive with all but the curls.
    void set_forces(const RealField &part, const Vector3 &uniform_force, bool is_start) const;

    /// Copies a function of each real field into its array E.
    void gather(GridFunction Fields::*function) const;

    ImplicitCurl::Inputs inputs_of(const Wave &wave, const std::vector<ImplicitCurl::Levels> &levels) const;

    /// The first solve of a polarization, which has no past.
    void start(Wave &wave) const;

    const Setting<2>         &setting;
    const unsigned int        number;
    const Patch<2>           &patch;
    const AuxiliaryValues<2> &auxiliary;
    Fields                   &fields;

    /// For each material: that of a step, and that of the start.
    std::vector<std::array<std::unique_ptr<Response>, 2>> responses;

    std::list<Wave>          waves;
    std::vector<PointSource> sources;

    /// That of the arrays.
    std::ptrdiff_t length = 0;

    ArrayPool              pool;
    std::vector<RealField> parts;
  };
}
