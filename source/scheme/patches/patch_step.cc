#include "patch/planar_space.h"
#include "patch/solid/solid_space.h"
#include "scheme/forcing/dipole_forces.h"
#include "scheme/patches/patch_step.h"

namespace hime::internal
{
  template <int dim>
  template <typename Function>
  void PatchStep<dim>::for_each_piece(const Function &function) const
  {
    for (const Fields *const own : real_fields(fields))
      for (const Piece &piece : pieces)
        function(number_of(*own), row_of(*own, piece), piece);
  }

  template <int dim>
  PatchStep<dim>::PatchStep(const Setting<dim> &setting, const unsigned int number,
                            const AuxiliaryValues<dim> &auxiliary, Fields &fields, const Processes *const group,
                            const std::list<PatchStep> &earlier)
    : setting(setting)
    , number(number)
    , patch(setting.mesh.patches[number])
    , own_part{patch, {}, group}
    , auxiliary(auxiliary)
    , fields(fields)
    , responses(setting.materials.size())
  {
    for (const auto &cell : patch.cells)
    {
      if (setting.mesh.owns(setting.mesh.tiles[cell.tile]))
        own_part.cells.push_back(&cell);
      for (const bool is_start : {false, true})
        if (auto &response = responses[cell.material][is_start ? 1 : 0]; !response)
          response =
            setting.materials[cell.material]->response({fields.time_step, setting.mesh.discretization.order, is_start});
    }

    cut_into_pieces();
    add_waves(earlier);
    for (const DipoleSite<dim> &site : setting.sites)
      if (site.patch == number)
        add_source(site);
  }

  template <int dim>
  void PatchStep<dim>::cut_into_pieces()
  {
    constexpr int usual_length = 1200;
    const int     of_batch     = patch.points_of_cell() * max_simd_width,
              longest          = std::max(1, usual_length / of_batch) * of_batch;
    for (Components *array : {&drive.F, &drive.F_t, &drive.F_tt})
      *array = pool.allocate(fields.n_components, longest);

    int n_batches = 0;
    for (const unsigned int t : patch.tiles)
      if (const Tile<dim> &tile = setting.mesh.tiles[t]; setting.mesh.owns(tile))
        for (int offset = 0; offset < tile.length; offset += longest)
        {
          const int length = std::min(longest, tile.length - offset);
          Piece    &piece  = pieces.emplace_back(Piece{tile, offset, length, {n_batches, length / of_batch}});
          n_batches += piece.batches.count;
          if (!setting.materials[tile.material]->is_plain())
            for (const Fields *const own : real_fields(fields))
              piece.W[number_of(*own)] = pool.allocate(fields.n_components, length);
        }
  }

  template <int dim>
  void PatchStep<dim>::add_waves([[maybe_unused]] const std::list<PatchStep> &earlier)
  {
    const std::vector<PatchMedium> media  = measure_media();
    const Vector3                 &phases = setting.mesh.phases;
    if constexpr (dim == 2)
    {
      if (fields.first_axis == 0)
        waves.emplace_back(std::make_unique<PlanarSpace>(own_part, true), 0, media, fields, phases);
      if (fields.first_axis + fields.n_components == 3)
        waves.emplace_back(std::make_unique<PlanarSpace>(own_part, false), fields.n_components - 1, media, fields,
                           phases);
    }
    else
    {
      const auto twin = std::find_if(earlier.begin(), earlier.end(),
                                     [&](const PatchStep &step) { return are_alike(patch, step.patch); });
      waves.emplace_back(SolidSpace::create(own_part, twin == earlier.end() ? nullptr
                                                                            : dynamic_cast<const SolidSpace *>(
                                                                                twin->waves.front().curl.space.get())),
                         0, media, fields, phases);
    }
  }

  template <int dim>
  std::vector<PatchMedium> PatchStep<dim>::measure_media()
  {
    std::vector<PatchMedium> media;
    for (const auto &material : setting.materials)
      media.push_back({material->permittivity, material->permeability, 1, material->is_plain()});
    for (const Piece &piece : pieces)
    {
      // E_tt is linear in F, so one push on a point at rest shows the factor.
      const MaterialId id = piece.tile.material;
      ArrayPool        scratch;
      const Components zero = scratch.allocate(1 + setting.materials[id]->n_polarizations(), 1),
                       F    = scratch.allocate(2, 1);
      Row rest              = row_of(fields, piece);
      rest                  = {1, 1, zero, zero, zero, zero, rest.N, rest.auxiliary};
      F[1][0]               = 1;
      for (const unsigned int push : {0, 1})
        responses[id][0]->accelerate(rest, {F[push], F.stride});
      media[id].inertia = F[1][0] - F[0][0];
    }
    return media;
  }

  template <int dim>
  void PatchStep<dim>::add_source(const DipoleSite<dim> &site)
  {
    for (auto &[index, moments] : spread_over_cells(setting.mesh, site))
    {
      const auto &cell = patch.cells[index];
      for (Piece &piece : pieces)
        if (const int offset = cell.offset - piece.offset;
            piece.tile.number == cell.tile && offset >= 0 && offset < piece.length)
          piece.shares.push_back({sources.size(), offset, moments});
    }
    sources.push_back({site});
  }

  template <int dim>
  Row PatchStep<dim>::row_of(const Fields &own, const Piece &piece) const
  {
    const Tile<dim> &tile  = piece.tile;
    const Row        whole = {tile.length,         own.n_components,           tile.part_of(own.E_before),
                              tile.part_of(own.E), tile.part_of(own.P_before), tile.part_of(own.P),
                              tile.part_of(own.N), auxiliary.on(tile)};
    return whole.part(piece.offset, piece.length);
  }

  template <int dim>
  void PatchStep<dim>::push_boundary(const unsigned int part, const Vector3 *const values)
  {
    for (Wave &wave : waves)
    {
      ImplicitCurl::Levels &levels = wave.levels[part];
      std::rotate(levels.begin(), levels.begin() + 1, levels.end());
      for (std::size_t term = 0; term < levels[2].size(); ++term)
      {
        const Vector3 *const own = values + 2 * wave.curl.space->boundary[term].point;
        levels[2][term]          = wave.curl.trace_of(term, own[0], own[1]);
      }
    }
  }

  template <int dim>
  void PatchStep<dim>::set_force(const unsigned int part, const Piece &piece, const unsigned int derivative,
                                 const Components &F) const
  {
    // Filling with a constant zero is several times faster.
    const double over_epsilon = 1 / setting.materials[piece.tile.material]->permittivity;
    for (unsigned int c = 0; c < fields.n_components; ++c)
      if (const double force = over_epsilon * uniform_force[fields.first_axis + c]; derivative == 0 && force != 0)
        std::fill_n(F[c], piece.length, force);
      else
        std::fill_n(F[c], piece.length, 0);

    // A dipole is a part of P. The curls find the field of its charge by themselves.
    for (const auto &[source, offset, moments] : piece.shares)
    {
      const double factor =
        sources[source].jet[2 + derivative] / setting.materials[sources[source].site.material]->permittivity;
      for (unsigned int c = 0; c < fields.n_components; ++c)
        for (int q = 0; q < patch.points_of_cell(); ++q)
          F[c][offset + q * max_simd_width] -= factor * moments[q][part][fields.first_axis + c];
    }
  }

  template <int dim>
  void PatchStep<dim>::solve(const bool is_start, DeferredError &error)
  {
    for_each_piece(
      [&](const unsigned int part, const Row &row, const Piece &piece)
      {
        const bool        is_kept = piece.W[part].data != nullptr;
        const Components &W       = is_kept ? piece.W[part] : drive.F;
        set_force(part, piece, 0, W);
        if (is_kept)
          error.attempt([&] { responses[piece.tile.material][is_start ? 1 : 0]->accelerate(row, W); });
        for (Wave &wave : waves)
          wave.curl.load_first(part, piece.batches, wave.of(row.E), wave.of(W), wave.levels[part]);
      });
    for (Wave &wave : waves)
      wave.curl.solve_first();

    for_each_piece(
      [&](const unsigned int part, const Row & /*row*/, const Piece &piece)
      {
        const bool is_kept = piece.W[part].data != nullptr;
        if (!is_kept)
          set_force(part, piece, 0, drive.F);
        for (Wave &wave : waves)
          wave.curl.load_second(part, piece.batches, wave.of(is_kept ? piece.W[part] : drive.F), wave.levels[part]);
      });
    for (Wave &wave : waves)
      wave.curl.solve_second();
  }

  template <int dim>
  void PatchStep<dim>::start(DeferredError &error)
  {
    // The grids have no level ahead yet, so it follows from the rates.
    const double                                 dt = fields.time_step;
    std::list<std::vector<ImplicitCurl::Levels>> given;
    for (Wave &wave : waves)
    {
      given.push_back(wave.levels);
      for (ImplicitCurl::Levels &levels : wave.levels)
      {
        auto &[rates, now, before] = levels;
        for (std::size_t p = 0; p < rates.size(); ++p)
          rates[p] = {before[p].E + 2 * dt * rates[p].E, before[p].curl + 2 * dt * rates[p].curl};
        std::swap(levels[0], levels[2]);
      }
    }
    solve(true, error);

    for (Wave &wave : waves)
    {
      wave.levels = std::move(given.front());
      given.pop_front();
      for_each_piece([&](const unsigned int part, const Row &row, const Piece &piece)
                     { wave.curl.load_rates(part, piece.batches, wave.of(row.E_before), wave.levels[part][0]); });
      wave.curl.solve_rates();
      for (ImplicitCurl::Levels &levels : wave.levels)
        std::swap(levels[1], levels[2]);
    }
  }

  template <int dim>
  void PatchStep<dim>::advance(const Vector3 &force, const bool is_start, DeferredError &error)
  {
    const double dt = fields.time_step;
    uniform_force   = force;
    for (Source &source : sources)
      source.jet =
        is_start ? decltype(source.jet){} : waveform_derivatives(*source.site.dipole, fields.time() - dt, dt);
    is_start ? start(error) : solve(false, error);

    for_each_piece(
      [&](const unsigned int part, const Row &row, const Piece &piece)
      {
        set_force(part, piece, 0, drive.F);
        set_force(part, piece, 1, drive.F_t);
        set_force(part, piece, 2, drive.F_tt);
        for (Wave &wave : waves)
          if (is_start)
            wave.curl.add_drive(part, piece.batches, wave.of(drive));
          else
            wave.curl.finish(part, piece.batches, wave.levels[part], wave.of(drive));

        // Without this term the shortest waves would be at the edge of stability, so order 2 gets it too.
        if (setting.mesh.discretization.order == 2 && !is_start)
          for (unsigned int c = 0; c < fields.n_components; ++c)
            combine(piece.length, 1, drive.F[c], dt * dt / 12, drive.F_tt[c], drive.F[c]);
        error.attempt([&] { responses[piece.tile.material][is_start ? 1 : 0]->advance(row, drive); });
      });

    if (!is_start)
      for (Wave &wave : waves)
        wave.curl.move_on();
  }

  template <int dim>
  void PatchStep<dim>::find_change_of_H(const unsigned int part, GridFunction &H) const
  {
    const CellVector none(fields.n_steps > 0 ? 0 : waves.back().curl.space->layout.size());
    for (const Wave &wave : waves)
    {
      const CellVector &change = fields.n_steps > 0 ? wave.curl.change_of_H(part) : none;
      for (unsigned int c = 0; c < own_part.cells.size(); ++c)
        wave.curl.space->evaluate(
          change, c, setting.mesh.tiles[own_part.cells[c]->tile].part_of(H).from(own_part.cells[c]->offset));
    }
  }

  template <int dim>
  void PatchStep<dim>::add_records(std::vector<Archive::Piece> &records)
  {
    // A record is a whole patch in 2D. In 3D it is a tile, since another run may share those out in another way.
    static_assert(sizeof(ImplicitCurl::Trace) == 2 * sizeof(double));
    const auto &cells = own_part.cells;
    for (unsigned int first = 0, end = 0; first < cells.size(); first = end)
    {
      while (end < cells.size() && (dim == 2 || cells[end]->tile == cells[first]->tile))
        ++end;
      auto &rows = records.emplace_back(Archive::Piece{dim == 2 ? number : cells[first]->tile, {}}).rows;
      for (Wave &wave : waves)
      {
        wave.curl.serialize(first, end, rows);
        const std::size_t term = wave.curl.space->first_term(first), n_terms = wave.curl.space->first_term(end) - term;
        for (ImplicitCurl::Levels &levels : wave.levels)
          for (ImplicitCurl::Traces &level : levels)
            if (n_terms > 0)
              rows.push_back({&level[term].E, 2 * n_terms});
      }
    }
  }

  template class PatchStep<2>;
  template class PatchStep<3>;
}
