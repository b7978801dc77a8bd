#include "material/linear_medium.h"
#include "overset/roles.h"
#include "scheme/stabilization/surface_friction.h"

namespace hime::internal
{
  namespace
  {
    /// The shortest wave loses its rate at this many times c/h, as far as a step can bear that.
    constexpr double friction_rate = 2, largest_friction_share = 0.8;

    /// Off the surface it is this share of that.
    constexpr double share_in_volume = 0.5;

    /// The second or third forward difference.
    template <int reach, typename Function>
    double forward_difference(const Function &u, const int i, const int s)
    {
      if constexpr (reach == 2)
        return (u(i + 2 * s) + u(i)) - 2 * u(i + s);
      else
        return (u(i + 3 * s) - u(i)) - 3 * (u(i + 2 * s) - u(i + s));
    }
  }

  template <int dim>
  SurfaceFriction<dim>::SurfaceFriction(const Setting<dim> &setting, const Fields &fields)
    : reach(static_cast<int>(setting.mesh.discretization.order) / 2 + 1)
  {
    const Mesh<dim> &mesh      = setting.mesh;
    const Materials &materials = setting.materials;
    double           fastest   = 0;
    for (const Tile<dim> &tile : mesh.tiles)
      fastest = std::max(fastest, materials[tile.material]->speed());

    for (const unsigned int t : mesh.own_tiles)
    {
      const Tile<dim>          &tile     = mesh.tiles[t];
      const ComponentGrid<dim> &grid     = mesh.grids[tile.grid];
      const Material           &material = *materials[tile.material];
      const double             *rates    = &setting.inverse_spacings[tile.grid][0];

      const auto add_for = [&](const std::optional<int> line, const double share, const auto &feels_it)
      {
        Sheet sheet = {&tile, line ? tile.start_of_line(*line) : 0, material.permittivity, {}};
        for (unsigned int c = 0; c < fields.P.n_components(tile.material); ++c)
          if (feels_it(c / fields.n_components, fields.first_axis + c % fields.n_components))
            sheet.kicks[c].resize(line ? tile.strides[dim - 1] : tile.length);
        if (!sheet.kicks.empty())
          add(setting.coupling, std::move(sheet), line, share);
      };

      const double share = std::min(largest_friction_share, friction_rate * fastest * fields.time_step *
                                                              *std::max_element(rates, rates + dim - 1));
      for (const unsigned int side : {0, 1})
        if (const auto line = mesh.face_line(tile, side); line && grid.edges[dim - 1][side] == Edge::interface)
          add_for(line, share,
                  [&](const unsigned int m, const unsigned int axis)
                  { return axis < dim && material.carries_surface_waves(m); });

      if (!grid.is_cartesian && setting.rules.spares_transparent_materials())
        add_for(std::nullopt, share_in_volume * share,
                [poles = linear_part(material).poles](const unsigned int m, unsigned int /*axis*/)
                { return m < poles.size() && is_undamped(poles[m]); });
    }
  }

  template <int dim>
  void SurfaceFriction<dim>::add(const Overset::Coupling<dim> &coupling, Sheet sheet, const std::optional<int> line,
                                 const double share)
  {
    const Tile<dim>          &tile = *sheet.tile;
    const ComponentGrid<dim> &grid = coupling.grid().mesh().grids[tile.grid];
    for (const Span &span : coupling.roles().spans[tile.number].updated)
      if (span.line == line.value_or(span.line))
        sheet.spans.push_back({span.begin - sheet.start, span.count, 0});

    const int length = static_cast<int>(sheet.kicks.begin()->second.size());
    fluxes.resize(std::max<std::size_t>(fluxes.size(), length));

    // Off the surface, the friction leaves out the faces and their ghost lines.
    const auto is_sound = [&](const int offset)
    {
      const int in_grid = tile.grid_index(offset)[dim - 1];
      return (line || (in_grid > 0 && in_grid < grid.size[dim - 1] - 1)) &&
             coupling.roles().is_discretized(tile, offset);
    };

    sheet.strengths.resize(line ? dim - 1 : dim);
    for (unsigned int k = 0; k < sheet.strengths.size(); ++k)
      for (int i = 0; i + reach * tile.strides[k] < length; ++i)
      {
        bool is_whole = true;
        for (int j = 0; j <= reach; ++j)
          is_whole &= is_sound(sheet.start + i + j * tile.strides[k]);
        sheet.strengths[k].push_back(is_whole ? share / std::pow(4, reach) / static_cast<double>(sheet.strengths.size())
                                              : 0);
      }
    sheets.push_back(std::move(sheet));
  }

  template <int dim>
  template <int n>
  void SurfaceFriction<dim>::find_kicks(Sheet &sheet, const Fields &fields)
  {
    for (auto &[c, own_kicks] : sheet.kicks)
      for (unsigned int k = 0; k < sheet.strengths.size(); ++k)
      {
        const double *now    = sheet.tile->part_of(fields.P)[c] + sheet.start,
                     *before = sheet.tile->part_of(fields.P_before)[c] + sheet.start;
        const int     s = sheet.tile->strides[k], length = static_cast<int>(sheet.strengths[k].size());
        double *const flux = fluxes.data(), *const kicks = own_kicks.data();
        for (int i = 0; i < length; ++i)
          flux[i] =
            sheet.strengths[k][i] * forward_difference<n>([&](const int j) { return now[j] - before[j]; }, i, s);

        // Minus the transpose of that difference.
        for (const Span &span : sheet.spans)
          for (int i = span.begin; i < span.begin + span.count; ++i)
            kicks[i] = (k == 0 ? 0 : kicks[i]) +
                       (n == 2 ? -1 : 1) * forward_difference<n>([&](const int j) { return flux[j]; }, i - n * s, s);
      }
  }

  template <int dim>
  void SurfaceFriction<dim>::measure(const Fields &fields, const ActiveTiles active, Demands & /*demands*/)
  {
    for (Sheet &sheet : sheets)
      if (active.includes(sheet.tile->turn))
        reach == 2 ? find_kicks<2>(sheet, fields) : find_kicks<3>(sheet, fields);
  }

  template <int dim>
  void SurfaceFriction<dim>::apply(Fields &fields, const Part part) const
  {
    for (const Sheet &sheet : sheets)
      if (sheet.tile->part == part)
        for (const auto &[c, kicks] : sheet.kicks)
        {
          double *const P = sheet.tile->part_of(fields.P)[c] + sheet.start;
          double *const E = sheet.tile->part_of(fields.E)[c % fields.n_components] + sheet.start;

          const double factor = 1 / sheet.permittivity;
          for (const Span &span : sheet.spans)
            for (int i = span.begin; i < span.begin + span.count; ++i)
            {
              P[i] += kicks[i];
              E[i] -= factor * kicks[i];
            }
        }
  }

  template class SurfaceFriction<2>;
  template class SurfaceFriction<3>;
}
