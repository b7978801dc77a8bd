// Builds the grids of a 3D parameter file on one process, and counts what a step would cost on 2 to 1024.
//
// usage: hime_partition FILE.prm ["Section/Key=value"]...

#include <hime/overset/coupling.h>

#include "input/parameters/parameter_file.h"
#include "mesh/partition/owners.h"
#include "overset/receivers.h"
#include "simulation/problem/problem.h"

#include <deal.II/base/mpi.h>

#include <cstdio>

namespace
{
  using namespace hime;
  using namespace internal;

  /// The model of doc/parallel.md. These times stay fixed, so that two ways to share out can be compared.
  namespace Seconds
  {
    constexpr double of_point = 119e-9, of_transform = 2e-3, of_byte = 1e-9, of_partner = 20e-6;
  }

  /// Values that one tile gives in each step. They travel once to each process that has one of the takers.
  using Flows = std::map<std::pair<unsigned int, std::set<unsigned int>>, double>;

  Flows count_flows(const Overset::Coupling<3> &coupling, const Materials &materials)
  {
    const Mesh<3> &mesh     = coupling.grid().mesh();
    const auto     n_values = [&](const MaterialId m)
    { return 3 * (1 + materials[m]->n_polarizations()) + materials[m]->n_levels(); };

    Flows                                              flows;
    std::map<std::pair<MaterialId, int>, unsigned int> tiles_by_end;
    for (const Tile<3> &tile : mesh.tiles)
    {
      tiles_by_end[{tile.material, tile.start + tile.end_of_stored()}] = tile.number;
      for (const HaloRow &row : halo_rows(mesh, tile, HaloLines::inner))
        flows[{row.source, {tile.number}}] += row.count * n_values(tile.material);
      for (const HaloRow &row : halo_rows(mesh, tile, HaloLines::ghost))
        flows[{row.source, {tile.number}}] += row.count * 3. * mesh.discretization.order / 2;
    }

    for (const Receivers kind : {Receivers::inner_fringe, Receivers::outer_fringe, Receivers::overlap})
      for (const auto &[key, list] : find_receivers(mesh, coupling.roles(), coupling.donors(), kind))
      {
        std::vector<std::set<unsigned int>> takers(list.requests.size());
        for (const auto &[place, row, image] : list.targets)
          takers[row].insert(tiles_by_end.upper_bound({key.second, place})->second);
        for (std::size_t row = 0; row < takers.size(); ++row)
          flows[{list.requests[row].stencil.tile, takers[row]}] +=
            kind == Receivers::inner_fringe
              ? n_values(key.second)
              : 3 + (kind == Receivers::outer_fringe && mesh.discretization.has_charge_term(key.second) ? 3 : 0);
      }
    return flows;
  }

  /// With a profile of a run, these give the cost of each kind of point.
  void print_kinds(const Overset::Coupling<3> &coupling)
  {
    const Mesh<3> &mesh = coupling.grid().mesh();

    std::size_t fitted = 0, in_matter = 0, on_faces = 0, interpolated = 0;
    for (const Tile<3> &tile : mesh.tiles)
      for (const Span &span : coupling.roles().spans[tile.number].updated)
      {
        fitted += mesh.grids[tile.grid].is_cartesian ? 0 : span.count;
        in_matter += mesh.discretization.medium(tile.material).n_polarizations > 0 ? span.count : 0;
        on_faces += mesh.face_line(tile, 0) == span.line || mesh.face_line(tile, 1) == span.line ? span.count : 0;
      }
    for (const Receivers kind : {Receivers::inner_fringe, Receivers::outer_fringe})
      for (const auto &[key, list] : find_receivers(mesh, coupling.roles(), coupling.donors(), kind))
        interpolated += list.requests.size();
    std::printf("%zu points: %zu fitted, %zu with P, %zu on faces; and %zu interpolated\n", coupling.n_points(), fitted,
                in_matter, on_faces, interpolated);
  }

  /// Bytes, by sender and receiver.
  using Traffic = std::map<std::pair<unsigned int, unsigned int>, double>;

  void add_open_ends(const Mesh<3> &mesh, const std::vector<unsigned int> &owners, Traffic &traffic)
  {
    for (unsigned int side = 0; side < 2; ++side)
    {
      std::map<unsigned int, double> points;
      for (const Tile<3> &tile : mesh.tiles)
        if (mesh.regions.is_open(side) && tile.grid == side * (mesh.regions.strata.size() - 1) &&
            mesh.face_line(tile, side))
          points[owners[tile.number]] += tile.size[0] * tile.size[1];
      for (unsigned int c = 0; c < 3; ++c)
        for (const auto &[owner, count] : points)
        {
          const unsigned int solver = std::next(points.begin(), (3 * side + c) % points.size())->first;
          traffic[{owner, solver}] += sizeof(double) * count * 3;
          traffic[{solver, owner}] += sizeof(double) * count * mesh.discretization.order / 2;
        }
    }
  }

  void print_row(const Mesh<3> &mesh, const std::vector<Bundle<3>> &bundles, const Flows &flows,
                 const std::size_t n_points, const unsigned int n)
  {
    const std::vector<unsigned int> chosen = choose_owners(bundles, n, mesh.regions.domain);
    std::vector<unsigned int>       owners(mesh.tiles.size());
    std::vector<double>             loads(n), sent(n), partners(n);
    for (std::size_t b = 0; b < bundles.size(); ++b)
    {
      loads[chosen[b]] += bundles[b].cost;
      for (const unsigned int t : bundles[b].tiles)
        owners[t] = chosen[b];
    }

    Traffic traffic;
    add_open_ends(mesh, owners, traffic);
    for (const auto &[ends, n_values] : flows)
    {
      std::set<unsigned int> ranks;
      for (const unsigned int t : ends.second)
        ranks.insert(owners[t]);
      for (const unsigned int rank : ranks)
        traffic[{owners[ends.first], rank}] += sizeof(double) * n_values;
    }
    for (const auto &[ranks, bytes] : traffic)
      if (ranks.first != ranks.second)
      {
        sent[ranks.first] += bytes;
        ++partners[ranks.first];
      }

    const auto   largest = [](const std::vector<double> &all) { return *std::max_element(all.begin(), all.end()); };
    const double total   = std::accumulate(loads.begin(), loads.end(), 0.);
    const double work    = Seconds::of_point * static_cast<double>(n_points);
    const double step    = work * largest(loads) / total + Seconds::of_transform + Seconds::of_byte * largest(sent) +
                        Seconds::of_partner * largest(partners);
    std::printf("%9u %6zd %13.2f %10.1f %12.2f %9.0f %9.1f\n", n, std::count(loads.begin(), loads.end(), 0.),
                largest(loads) * n / total, std::accumulate(sent.begin(), sent.end(), 0.) / 1e6, largest(sent) / 1e6,
                largest(partners), work / step);
  }
}

int main(int argc, char **argv)
try
{
  const std::vector<std::string> words(argv + 1, argv + argc);
  AssertThrow(!words.empty(), Error("usage: hime_partition FILE.prm [\"Section/Key=value\"]..."));
  argc = 1;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  Section root = ParameterFile::read(words[0], {words.begin() + 1, words.end()});
  AssertThrow(read_top_level(root) == 3, root["Dimension"].error("must be 3."));
  const Problem<3>           problem(root);
  const Overset::Coupling<3> coupling(CompositeGrid<3>(problem.scene, problem.discretization, MPI_COMM_SELF));
  const Mesh<3>             &mesh    = coupling.grid().mesh();
  const auto                 bundles = weighed_bundles(mesh, 2);
  const Flows                flows   = count_flows(coupling, problem.materials);

  print_kinds(coupling);
  std::printf("%zu tiles, %zu bundles\n", mesh.tiles.size(), bundles.size());
  std::printf("processes   idle  largest/mean  MB in all  most MB sent  partners  speed-up\n");
  for (unsigned int n = 2; n <= 1024; n *= 2)
    print_row(mesh, bundles, flows, coupling.n_points(), n);
  return 0;
}
catch (const std::exception &error)
{
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
