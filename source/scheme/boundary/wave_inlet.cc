#include "scheme/boundary/lighting.h"
#include "scheme/boundary/wave_inlet.h"

namespace hime::internal
{
  template <int dim>
  WaveInlet<dim>::WaveInlet(const Setting<dim> &setting)
    : setting(setting)
  {
    if (!setting.bare)
      return;
    signals.emplace(*setting.bare);
    inner_rows = find_crossings(HaloLines::inner);
    ghost_rows = find_crossings(HaloLines::ghost);
  }

  template <int dim>
  auto WaveInlet<dim>::find_crossings(const HaloLines lines) -> std::vector<Crossing>
  {
    const Mesh<dim> &mesh         = setting.mesh;
    const auto       is_scattered = [&](const unsigned int t)
    { return holds_scattered_field(mesh, setting.bare.value(), mesh.tiles[t]); };

    std::vector<Crossing> crossings;
    std::size_t           n_signals = 0;
    for (const unsigned int t : mesh.own_tiles)
      for (const HaloRow &row : halo_rows(mesh, mesh.tiles[t], lines))
        if (is_scattered(row.source) != is_scattered(t))
        {
          const Tile<dim>   &source = mesh.tiles[row.source];
          const unsigned int n_poles =
            lines == HaloLines::inner ? setting.materials[source.material]->n_polarizations() : 0;
          const Domain<dim> &domain = mesh.regions.domain;
          const Vector3      way    = row.image.times_periods(in_space(Point<dim>(domain.upper - domain.lower)));
          for (unsigned int part = 0; part < (domain.has_bloch_vector() ? 2 : 1); ++part)
          {
            for (int i = 0; i < row.count; ++i)
              for (unsigned int m = 0; m <= n_poles; ++m)
                n_signals =
                  1 + signals->add(source.grid, in_space(mesh.position(source, row.from + i)) + way,
                                   m == 0 ? BareQuantity::electric : BareQuantity::first_pole + m - 1, part == 1);
            crossings.push_back(
              {row, t, n_poles, is_scattered(t) ? -1. : 1., n_signals - row.count * (n_poles + 1), part == 1});
          }
        }
    return crossings;
  }

  template <int dim>
  void WaveInlet<dim>::move_to(const double time)
  {
    if (!signals)
      return;

    // The tables look ahead, and so take a waveform for zero where it has no value. This reports that.
    setting.incident.electric({}, time - setting.incident.extent[0] / setting.incident.speed);
    signals->move_to(time);
  }

  template <int dim>
  void WaveInlet<dim>::complete_halos(GridFunction &E, GridFunction &P, const double factor) const
  {
    complete(inner_rows, E, &P, factor);
  }

  template <int dim>
  void WaveInlet<dim>::complete(const std::vector<Crossing> &crossings, GridFunction &E, GridFunction *const P,
                                const double factor) const
  {
    if (!signals || signals->is_dark())
      return;
    for (const auto &[row, t, n_poles, sign, first_signal, is_imaginary] : crossings)
    {
      const Tile<dim>   &tile         = setting.mesh.tiles[t];
      const unsigned int n_components = E.n_components(tile.material);

      // In 2D, Ez may be stored alone.
      const unsigned int first_axis = n_components == 1 ? 2 : 0;
      for (unsigned int c = 0; c < n_components; ++c)
      {
        const double weight = factor * sign * row.image.sign(E, c);
        for (unsigned int m = 0; m <= n_poles; ++m)
        {
          const GridFunction &function = m == 0 ? E : *P;
          const Components    arrays = is_imaginary ? function.imaginary_in(tile.material) : function.in(tile.material);
          double *const       values = arrays[(m == 0 ? 0 : m - 1) * n_components + c] + tile.start + row.to;
          for (int i = 0; i < row.count; ++i)
            values[i] += weight * (*signals)[first_signal + i * (n_poles + 1) + m][first_axis + c];
        }
      }
    }
  }

  template class WaveInlet<2>;
  template class WaveInlet<3>;
}
