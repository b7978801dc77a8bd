#include "overset/interpolation.h"

namespace hime::internal
{
  namespace
  {
    /// Evaluates up to three components, from `first` on, and returns their number.
    template <int dim>
    unsigned int evaluate_some(const StencilMatrix<dim> &matrix, const MaterialId material, const Operand &operand,
                               const unsigned int first, const Components &results)
    {
      const unsigned int count = std::min(3U, operand.n_components(material) - first);
      const auto from = [&](const GridFunction &all) { return all.in(material).from(first * all.in(material).stride); };
      matrix.evaluate(from(*operand.function), operand.before != nullptr ? from(*operand.before) : Components(), count,
                      results);
      return count;
    }

    constexpr auto assign = [](const Operand &operand, const MaterialId material, const unsigned int c,
                               const auto &targets, const double *results)
    {
      double *const own = operand.function->in(material)[c];
      for (const auto &[place, row] : targets)
        own[place] = results[row];
    };
  }

  template <int dim>
  Interpolation<dim>::Interpolation(const Mesh<dim> &mesh, const Roles<dim> &roles, const Donors<dim> &donors,
                                    const Receivers receivers)
    : processes(mesh.processes)
  {
    Processes::Mail<DonorStencil<dim>> requests;
    for (auto &[key, list] : find_receivers(mesh, roles, donors, receivers))
    {
      const auto [rank, material] = key;
      incoming[rank][material]    = {std::move(list.targets), list.stencils.size()};
      requests[rank].insert(requests[rank].end(), list.stencils.begin(), list.stencils.end());
    }

    Processes::Mail<std::size_t> n_points;
    std::size_t                  most_own = 0;
    for (const auto &[rank, stencils] : processes.exchange(std::move(requests)))
      for (auto first = stencils.begin(), last = first; first != stencils.end(); first = last)
      {
        const MaterialId material = mesh.tiles[first->tile].material;
        last                      = std::find_if(first, stencils.end(),
                                                 [&](const auto &each) { return mesh.tiles[each.tile].material != material; });
        outgoing[rank].try_emplace(material, mesh, donors, std::vector(first, last));
        if (rank == processes.rank)
          most_own = std::max<std::size_t>(most_own, last - first);
        else
          n_points.try_emplace(rank, mesh.block_lengths.size()).first->second[material] = last - first;
      }
    transfers.emplace(processes, mesh.block_lengths.size(), std::move(n_points));
    own_results = pool.allocate(3, most_own);
    outgoing.try_emplace(processes.rank);
  }

  template <int dim>
  void Interpolation<dim>::send(const FunctionList &functions) const
  {
    Transfer &transfer = transfers->get(components_of(functions));
    for (const auto &[rank, matrices] : outgoing)
      if (double *message = transfer.to(rank); rank != processes.rank)
        for (const auto &[material, matrix] : matrices)
          for (const Operand &operand : functions)
            for (unsigned int c = 0; c < operand.n_components(material); c += 3)
              message += std::ptrdiff_t(matrix.n_rows()) *
                         evaluate_some(matrix, material, operand, c, {message, matrix.n_rows()});
    transfer.start();
  }

  template <int dim>
  template <typename Function>
  void Interpolation<dim>::for_own_results(const FunctionList &functions, const Function &write) const
  {
    for (const auto &[material, matrix] : outgoing.at(processes.rank))
      for (const Operand &operand : functions)
        for (unsigned int first = 0; first < operand.n_components(material); first += 3)
        {
          const unsigned int count = evaluate_some(matrix, material, operand, first, own_results);
          for (unsigned int c = 0; c < count; ++c)
            write(operand, material, first + c, incoming.at(processes.rank).at(material).targets, own_results[c]);
          processes.make_progress();
        }
  }

  template <int dim>
  template <typename Function>
  void Interpolation<dim>::for_received_results(const FunctionList &functions, const Function &write) const
  {
    Transfer &transfer = transfers->get(components_of(functions));
    transfer.finish();
    for (const auto &[rank, lists] : incoming)
      if (const double *message = transfer.from(rank); rank != processes.rank)
        for (const auto &[material, list] : lists)
          for (const Operand &operand : functions)
            for (unsigned int c = 0; c < operand.n_components(material); ++c, message += list.n_rows)
              write(operand, material, c, list.targets, message);
  }

  template <int dim>
  void Interpolation<dim>::apply_own(const FunctionList &functions) const
  {
    for_own_results(functions, assign);
  }

  template <int dim>
  void Interpolation<dim>::receive(const FunctionList &functions) const
  {
    for_received_results(functions, assign);
  }

  template <int dim>
  void Interpolation<dim>::relax(const FunctionList &changes, const std::array<std::vector<double>, 2> &shares) const
  {
    const auto move = [&](const Operand &operand, const MaterialId material, const unsigned int c,
                          const Targets &targets, const double *change)
    {
      double *const       moved = changes[0].function->in(material)[c % changes[0].n_components(material)];
      const double *const now = operand.function->in(material)[c], *const before = operand.before->in(material)[c];
      const double share = shares[&operand - changes.data()][material];
      for (const auto &[place, row] : targets)
        moved[place] += share * (change[row] - (now[place] - before[place]));
    };
    for_own_results(changes, move);
    for_received_results(changes, move);
  }

  template class Interpolation<2>;
  template class Interpolation<3>;
}
