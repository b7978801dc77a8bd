#pragma once

#include <hime/scheme/fields.h>

#include "base/array_pool.h"
#include "patch/implicit_curl.h"
#include "scheme/auxiliary_values.h"
#include "scheme/patches/dipole_cloud.h"
#include "scheme/real_fields.h"

namespace hime::internal
{
  /// Advances E, P and N at the Gauss points of one patch. The materials respond as they do on a grid, to a drive that
  /// comes from the finite elements.
  template <int dim>
  class PatchStep
  {
  public:
    /// For the tiles that this process holds. `group` is null unless others hold some too. It shares the factors of
    /// any `earlier` patch that is alike. All arguments must outlive it.
    PatchStep(const Setting<dim> &setting, unsigned int patch, const AuxiliaryValues<dim> &auxiliary, Fields &fields,
              const Processes *group, const std::list<PatchStep> &earlier);

    /// The points at which it needs the field of the grids.
    const std::vector<Point<3>> &boundary() const { return waves.front().curl.space->boundary_points; }

    /// Takes the next level at those points. `values` holds E and its curl, for each of them.
    /// `part` is the number of a real field.
    void push_boundary(unsigned int part, const Vector3 *values);

    /// Writes the next level over the oldest; the fields have swapped their names already. At the start it writes the
    /// level before over the rates, and the boundary must have been given the rates, the present level and the one
    /// before.
    ///
    /// What a plugin's material throws waits in `error`, since other processes may need this one for the solves.
    void advance(const Vector3 &force, bool is_start, DeferredError &error);

    /// Writes H less its initial value into a function with three components.
    void find_change_of_H(unsigned int part, GridFunction &H) const;

    void add_records(std::vector<Archive::Piece> &records);

  private:
    /// The field, or in 2D one polarization, which has the stored components of E from `first` on.
    struct Wave
    {
      Wave(std::unique_ptr<CurlSpace> space, const unsigned int first, const std::vector<PatchMedium> &media,
           const Fields &fields, const Vector3 &phases)
        : curl(std::move(space), media, fields.time_step, fields.imaginary ? std::optional(phases) : std::nullopt)
        , first(first)
        , levels(real_fields(fields).size())
      {
        for (ImplicitCurl::Levels &own : levels)
          own.fill(ImplicitCurl::Traces(curl.space->boundary.size()));
      }

      Components of(const Components &all) const { return all.from(first * all.stride); }
      Drive      of(const Drive &all) const { return {of(all.F), of(all.F_t), of(all.F_tt)}; }

      ImplicitCurl       curl;
      const unsigned int first;

      /// For each real field.
      std::vector<ImplicitCurl::Levels> levels;
    };

    /// What a cell has of a dipole that is spread over it.
    struct Share
    {
      std::size_t source;

      /// That of its first Gauss point in its piece.
      int         offset;
      CellMoments moments;
    };

    /// As much of a tile as stays in the cache during a stage of the step.
    struct Piece
    {
      const Tile<dim> &tile;
      int              offset, length;
      Batches          batches;

      /// For each real field, what E_tt would be without the curls. A plain material has no need to keep it.
      std::array<Components, 2> W      = {};
      std::vector<Share>        shares = {};
    };

    /// A dipole, with the derivatives of its waveform at the present level.
    struct Source
    {
      const DipoleSite<dim> &site;
      std::array<double, 5>  jet = {};
    };

    /// Calls `function(number of a real field, its values on the piece, piece)` for all of both.
    template <typename Function>
    void for_each_piece(const Function &function) const;

    void                     cut_into_pieces();
    Row                      row_of(const Fields &own, const Piece &piece) const;
    std::vector<PatchMedium> measure_media();
    void                     add_waves(const std::list<PatchStep> &earlier);
    void                     add_source(const DipoleSite<dim> &site);

    /// Writes F without the curls, or one of its time derivatives.
    void set_force(unsigned int part, const Piece &piece, unsigned int derivative, const Components &F) const;

    /// Both solves, for all waves.
    void solve(bool is_start, DeferredError &error);

    /// Those of the start, which has no past.
    void start(DeferredError &error);

    const Setting<dim>         &setting;
    const unsigned int          number;
    const Patch<dim>           &patch;
    PatchPart<dim>              own_part;
    const AuxiliaryValues<dim> &auxiliary;
    Fields                     &fields;

    /// For each material: that of a step, and that of the start.
    std::vector<std::array<std::unique_ptr<Response>, 2>> responses;

    std::list<Wave>     waves;
    std::vector<Piece>  pieces;
    std::vector<Source> sources;
    Vector3             uniform_force;

    /// The drive is that of one piece at a time.
    ArrayPool pool;
    Drive     drive = {};
  };
}
