#include "scheme/forcing/dipole_forces.h"
#include "scheme/patches/patch_step.h"

namespace hime::internal
{
  template <typename Function>
  void PatchStep::for_each_tile(const Function &function) const
  {
    std::ptrdiff_t first = 0;
    for (const unsigned int t : patch.tiles)
    {
      function(setting.mesh.tiles[t], first);
      first += setting.mesh.tiles[t].length;
    }
  }

  PatchStep::PatchStep(const Setting<2> &setting, const unsigned int number, const AuxiliaryValues<2> &auxiliary,
                       Fields &fields)
    : setting(setting)
    , number(number)
    , patch(setting.mesh.patches[number])
    , auxiliary(auxiliary)
    , fields(fields)
    , responses(setting.materials.size())
  {
    for_each_tile(
      [&](const Tile<2> &tile, const std::ptrdiff_t first)
      {
        length = first + tile.length;
        for (const bool is_start : {false, true})
          responses[tile.material][is_start ? 1 : 0] =
            setting.materials[tile.material]->response({fields.time_step, setting.mesh.discretization.order, is_start});
      });
    for (Fields *const own : real_fields(fields))
    {
      RealField &part = parts.emplace_back(RealField{*own});
      for (Components *array : {&part.E, &part.W, &part.drive.F, &part.drive.F_t, &part.drive.F_tt})
        *array = pool.allocate(fields.n_components, length);
    }

    const std::vector<PatchMedium> media = measure_media();
    if (fields.first_axis == 0)
      waves.emplace_back(patch, true, media, fields, setting.mesh.phases[1]);
    if (fields.first_axis + fields.n_components == 3)
      waves.emplace_back(patch, false, media, fields, setting.mesh.phases[1]);

    for (const DipoleSite<2> &site : setting.sites)
      if (site.patch == number)
        add_source(site);
  }

  std::vector<PatchMedium> PatchStep::measure_media()
  {
    std::vector<PatchMedium> media(setting.materials.size());
    for_each_tile(
      [&](const Tile<2> &tile, std::ptrdiff_t /*first*/)
      {
        // E_tt is linear in F, so one push on a point at rest shows the factor.
        const Material  &material = *setting.materials[tile.material];
        ArrayPool        scratch;
        const Components zero = scratch.allocate(1 + material.n_polarizations(), 1), F = scratch.allocate(2, 1);
        Row              rest = row_of(fields, tile);
        rest                  = {1, 1, zero, zero, zero, zero, rest.N, rest.auxiliary};
        F[1][0]               = 1;
        for (const unsigned int push : {0, 1})
          responses[tile.material][0]->accelerate(rest, {F[push], F.stride});
        media[tile.material] = {material.permittivity, material.permeability, F[1][0] - F[0][0]};
      });
    return media;
  }

  void PatchStep::add_source(const DipoleSite<2> &site)
  {
    const auto [c, unit]       = patch.locate(site.position, site.material).value();
    const Patch<2>::Cell &cell = patch.cells[c];
    const std::ptrdiff_t  slot = waves.front().curl.space.slots[c];

    // The Gauss rule then gives any polynomial of the cell its value at the dipole.
    PointSource &source = sources.emplace_back(
      PointSource{site.dipole, slot / max_simd_width * values_of_batch + slot % max_simd_width, {}, site.phase_factor});
    for (int q = 0; q < values_of_cell; ++q)
    {
      const auto [point, weight] = Patch<2>::gauss_point(q);
      source.delta[q]            = site.share * NodalBasis::gauss().values(unit[0])[q % patch_width] *
                        NodalBasis::gauss().values(unit[1])[q / patch_width] /
                        (weight * determinant(cell.tangents(point)) * setting.materials[site.material]->permittivity);
    }
  }

  Row PatchStep::row_of(const Fields &own, const Tile<2> &tile) const
  {
    return {tile.length,         own.n_components,           tile.part_of(own.E_before),
            tile.part_of(own.E), tile.part_of(own.P_before), tile.part_of(own.P),
            tile.part_of(own.N), auxiliary.on(tile)};
  }

  void PatchStep::push_boundary(const unsigned int part, const Vector3 *const values)
  {
    for (Wave &wave : waves)
    {
      ImplicitCurl::Levels &levels = wave.levels[part];
      std::rotate(levels.begin(), levels.begin() + 1, levels.end());
      for (std::size_t p = 0; p < boundary().size(); ++p)
        levels[2][p] = wave.curl.trace_of(p, values[3 * p], values[3 * p + 1], values[3 * p + 2]);
    }
  }

  void PatchStep::set_forces(const RealField &part, const Vector3 &uniform_force, const bool is_start) const
  {
    const Drive &drive = part.drive;
    for (unsigned int c = 0; c < fields.n_components; ++c)
    {
      for_each_tile(
        [&](const Tile<2> &tile, const std::ptrdiff_t first)
        {
          std::fill_n(drive.F[c] + first, tile.length,
                      uniform_force[fields.first_axis + c] / setting.materials[tile.material]->permittivity);
        });
      std::fill_n(drive.F_t[c], length, 0);
      std::fill_n(drive.F_tt[c], length, 0);
    }

    // A dipole is a part of P. The curls find the field of its charge by themselves.
    for (std::size_t s = 0; s < sources.size() && !is_start; ++s)
    {
      const auto &[dipole, place, delta, phase_factor] = sources[s];
      const std::array<double, 5> jet =
        waveform_derivatives(*dipole, fields.time() - fields.time_step, fields.time_step);
      for (unsigned int c = 0; c < fields.n_components; ++c)
        for (int q = 0; q < values_of_cell; ++q)
        {
          const double moment =
            part_for(part.fields, phase_factor) * dipole->polarization[fields.first_axis + c] * delta[q];
          const std::ptrdiff_t i = place + q * max_simd_width;
          drive.F[c][i] -= moment * jet[2];
          drive.F_t[c][i] -= moment * jet[3];
          drive.F_tt[c][i] -= moment * jet[4];
        }
    }
  }

  void PatchStep::gather(GridFunction Fields::*const function) const
  {
    for (const RealField &part : parts)
      for_each_tile(
        [&](const Tile<2> &tile, const std::ptrdiff_t first)
        {
          for (unsigned int c = 0; c < fields.n_components; ++c)
            std::copy_n(tile.part_of(part.fields.*function)[c], tile.length, part.E[c] + first);
        });
  }

  ImplicitCurl::Inputs PatchStep::inputs_of(const Wave &wave, const std::vector<ImplicitCurl::Levels> &levels) const
  {
    ImplicitCurl::Inputs inputs;
    for (const RealField &part : parts)
      inputs.push_back({wave.of(part.E), wave.of(part.W), &levels[number_of(part.fields)]});
    return inputs;
  }

  void PatchStep::start(Wave &wave) const
  {
    // The grids have no level ahead yet, so it follows from the rates.
    const double                      dt = fields.time_step;
    std::vector<ImplicitCurl::Levels> around;
    for (const auto &[rates, now, before] : wave.levels)
    {
      ImplicitCurl::Traces ahead = before;
      for (std::size_t p = 0; p < ahead.size(); ++p)
        ahead[p] = {before[p].E + 2 * dt * rates[p].E, before[p].curl + 2 * dt * rates[p].curl};
      around.push_back({{before, now, ahead}});
    }
    wave.curl.solve(inputs_of(wave, around));

    gather(&Fields::E);
    wave.curl.start(inputs_of(wave, wave.levels));
    gather(&Fields::E_before);
    for (ImplicitCurl::Levels &levels : wave.levels)
      std::swap(levels[1], levels[2]);
  }

  void PatchStep::advance(const Vector3 &uniform_force, const bool is_start)
  {
    const double dt       = fields.time_step;
    const auto   response = [&](const Tile<2> &tile) -> const Response &
    { return *responses[tile.material][is_start ? 1 : 0]; };

    gather(&Fields::E_before);
    bool has_matter = is_start;
    for (const RealField &part : parts)
    {
      set_forces(part, uniform_force, is_start);
      std::copy_n(part.drive.F.data, fields.n_components * part.drive.F.stride, part.W.data);
      for_each_tile(
        [&](const Tile<2> &tile, const std::ptrdiff_t first)
        {
          if (setting.materials[tile.material]->is_plain())
            return;
          response(tile).accelerate(row_of(part.fields, tile), part.W.from(first));
          has_matter = true;
        });
    }

    for (Wave &wave : waves)
    {
      is_start ? start(wave) : wave.curl.solve(inputs_of(wave, wave.levels));
      for (const auto &[own, E, W, drive] : parts)
        wave.curl.add_drive(number_of(own), wave.of(drive.F), has_matter ? wave.of(drive.F_t) : Components(),
                            wave.of(drive.F_tt));
      if (!is_start)
        wave.curl.move_on();
    }

    for (const RealField &part : parts)
    {
      // Without this term the shortest waves would be at the edge of stability, so order 2 gets it too.
      const Drive &drive = part.drive;
      if (setting.mesh.discretization.order == 2 && !is_start)
        for (unsigned int c = 0; c < fields.n_components; ++c)
          combine(length, 1, drive.F[c], dt * dt / 12, drive.F_tt[c], drive.F[c]);
      for_each_tile(
        [&](const Tile<2> &tile, const std::ptrdiff_t first)
        {
          response(tile).advance(row_of(part.fields, tile),
                                 {drive.F.from(first), drive.F_t.from(first), drive.F_tt.from(first)});
        });
    }
  }

  void PatchStep::find_change_of_H(const unsigned int part, GridFunction &H) const
  {
    for (unsigned int c = 0; c < patch.cells.size(); ++c)
    {
      const Components own = setting.mesh.tiles[patch.cells[c].tile].part_of(H).from(patch.cells[c].offset);
      for (const Wave &wave : waves)
      {
        // H lies out of the plane if E lies in it, and the other way round.
        const auto change = fields.n_steps > 0 ? wave.curl.change_of_H(part, c) : std::array<Vector3, values_of_cell>();
        const bool is_in_plane = wave.curl.space.curl.is_in_plane;
        for (unsigned int axis = is_in_plane ? 2 : 0; axis < (is_in_plane ? 3U : 2U); ++axis)
          for (int q = 0; q < values_of_cell; ++q)
            own[axis][q * max_simd_width] = change[q][axis];
      }
    }
  }

  Archive::Piece PatchStep::record()
  {
    static_assert(sizeof(ImplicitCurl::Trace) == 2 * sizeof(double));
    Archive::Piece piece = {number, {}};
    for (Wave &wave : waves)
    {
      wave.curl.serialize(piece.rows);
      for (ImplicitCurl::Levels &levels : wave.levels)
        for (ImplicitCurl::Traces &level : levels)
          if (!level.empty())
            piece.rows.push_back({&level[0].E, 2 * level.size()});
    }
    return piece;
  }
}
