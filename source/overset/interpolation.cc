#include "overset/interpolation.h"

namespace hime::internal
{
  namespace
  {
    constexpr unsigned int components_at_once = 6;

    /// Adds a term for each vector of `n` components in the real (0) or the imaginary (1) part of an operand.
    void add_vectors(const Operand &operand, const MaterialId material, const unsigned int part, const unsigned int n,
                     const double factor, std::vector<DonorTerm> &terms)
    {
      const unsigned int count = operand.n_components(material) > 0 ? operand.function->n_components(material) : 0;
      for (unsigned int c = 0; c < count; c += n)
      {
        const auto from = [&](const GridFunction *all)
        {
          return all != nullptr ? Components{array_of(*all, material, part * count + c), all->in(material).stride}
                                : Components();
        };
        terms.push_back({from(operand.function), from(operand.before), factor});
      }
    }

    /// Calls `function(first row, end row)`.
    template <int dim, typename Function>
    void for_each_batch(const std::vector<Request<dim>> &requests, const Function &function)
    {
      for (std::size_t first = 0, end = 0; first < requests.size(); first = end)
      {
        while (end < requests.size() && requests[end].batch() == requests[first].batch())
          ++end;
        function(first, end);
      }
    }

    template <typename Targets>
    void assign(const Operand &operand, const MaterialId material, const unsigned int array, const Targets &targets,
                const double *results)
    {
      double *const own = array_of(*operand.function, material, array);
      for (const auto &[image, list] : targets)
      {
        const double sign = image.sign(*operand.function, array);
        for (std::size_t t = 0; t < list.size(); ++t)
        {
          constexpr std::size_t ahead = 64;
          __builtin_prefetch(own + list[std::min(t + ahead, list.size() - 1)].first, 1);
          own[list[t].first] = sign * results[list[t].second];
        }

        // The sum has gone into the first vector.
        for (unsigned int c = array + operand.sums_to;
             operand.sums_to > 0 && c < operand.function->n_components(material); c += operand.sums_to)
          for (const auto &[place, row] : list)
            operand.function->in(material)[c][place] = 0;
      }
    }
  }

  template <int dim>
  Interpolation<dim>::Interpolation(const Mesh<dim> &mesh, const Roles<dim> &roles, const Donors<dim> &donors,
                                    const Receivers receivers)
    : processes(mesh.processes)
    , phases(mesh.phases)
    , sends_to_itself(receivers == Receivers::overlap)
  {
    Processes::Mail<Request<dim>> requests;
    for (auto &[key, list] : find_receivers(mesh, roles, donors, receivers))
    {
      std::vector<Incoming>                   &batches = incoming[key.first];
      std::vector<std::pair<std::size_t, int>> batch_and_row;
      for_each_batch(list.requests,
                     [&, &material = key.second, &own = list.requests](const std::size_t first, const std::size_t end)
                     {
                       for (std::size_t row = first; row < end; ++row)
                         batch_and_row.emplace_back(batches.size(), row - first);
                       batches.push_back({material, own[first].turn, static_cast<int>(end - first), {}});
                     });
      for (const auto &[place, row, image] : list.targets)
        batches[batch_and_row[row].first].targets[image].emplace_back(place, batch_and_row[row].second);
      for (Incoming &batch : batches)
        for (auto &[image, targets] : batch.targets)
        {
          std::sort(targets.begin(), targets.end());
          targets.shrink_to_fit();
        }

      requests[key.first].insert(requests[key.first].end(), list.requests.begin(), list.requests.end());
      list = {};
    }

    Processes::Mail<std::size_t> n_points;
    std::size_t                  most_rows = 0;
    for (const auto &mail : processes.exchange(std::move(requests)))
      for_each_batch(mail.second,
                     [&](const std::size_t first, const std::size_t end)
                     {
                       const auto &[rank, all] = mail;
                       std::vector<DonorStencil<dim>> stencils;
                       for (std::size_t row = first; row < end; ++row)
                         stencils.push_back(all[row].stencil);
                       const MaterialId material =
                         outgoing[rank].emplace_back(mesh, donors, stencils, all[first].turn).material;
                       most_rows = std::max(most_rows, stencils.size());
                       if (is_sent(rank))
                         n_points.try_emplace(rank, mesh.block_lengths.size()).first->second[material] +=
                           stencils.size();
                     });
    transfers.emplace(processes, mesh.block_lengths.size(), std::move(n_points));
    scratch             = pool.allocate(components_at_once, most_rows);
    std::size_t longest = 0;
    for (const auto &[rank, batches] : outgoing)
      for (const Outgoing &batch : batches)
      {
        longest = std::max(longest, batch.matrix.length_of_scratch());
        terms.reserve(1 + mesh.discretization.medium(batch.material).n_polarizations);
      }
    if (receivers != Receivers::inner_fringe)
      sums_of_donors = pool.allocate(3, longest);
    outgoing.try_emplace(processes.rank);
    incoming.try_emplace(processes.rank);
  }

  template <int dim>
  void Interpolation<dim>::send(const FunctionList &functions, const ActiveTiles active) const
  {
    Transfer &transfer = transfers->get(components_of(functions));
    for (const auto &[rank, batches] : outgoing)
      if (double *message = transfer.to(rank); is_sent(rank))
        for (const auto &[material, turn, matrix] : batches)
          for (const Operand &operand : functions)
          {
            const unsigned int count = operand.n_arrays(material);
            if (count > 0 && active.includes(turn))
              evaluate(matrix, material, operand, 0, count, {message, matrix.n_rows()});
            message += std::ptrdiff_t(count) * matrix.n_rows();
          }
    transfer.start();
  }

  template <int dim>
  void Interpolation<dim>::evaluate(const StencilMatrix<dim> &matrix, const MaterialId material, const Operand &operand,
                                    const unsigned int first, const unsigned int count, const Components &results) const
  {
    Assert(operand.before == nullptr, dealii::ExcMessage("Only an overlap takes changes."));
    if (operand.n_components(material) < operand.function->n_components(material))
    {
      terms.clear();
      add_vectors(operand, material, 0, operand.sums_to, 1, terms);
      return matrix.evaluate_sum(terms, count, sums_of_donors, results);
    }

    const unsigned int middle = std::clamp(operand.n_components(material), first, first + count);
    for (const auto &[begin, end] : {std::pair(first, middle), {middle, first + count}})
      if (begin < end)
        matrix.evaluate({array_of(*operand.function, material, begin), operand.function->in(material).stride},
                        end - begin, results.from((begin - first) * results.stride));
  }

  template <int dim>
  void Interpolation<dim>::shift_phases(const Operand &operand, const MaterialId material, const Targets &targets) const
  {
    for (const auto &[image, list] : targets)
      for (unsigned int c = 0;
           c < operand.n_components(material) && image.has_phase() && operand.function->is_complex(); ++c)
      {
        const std::complex<double> factor = image.phase_factor(phases);
        for (const auto &[place, row] : list)
          multiply(operand.function->in(material)[c][place], operand.function->imaginary_in(material)[c][place],
                   factor);
      }
  }

  template <int dim>
  void Interpolation<dim>::apply_own(const FunctionList &functions, const ActiveTiles active) const
  {
    AssertDimension(incoming.at(processes.rank).size(), outgoing.at(processes.rank).size());
    auto other_end = incoming.at(processes.rank).begin();
    for (const auto &[material, turn, matrix] : outgoing.at(processes.rank))
    {
      const Targets &targets = other_end++->targets;
      if (!active.includes(turn))
        continue;
      for (const Operand &operand : functions)
      {
        for (unsigned int first = 0; first < operand.n_arrays(material); first += components_at_once)
        {
          const unsigned int count = std::min(components_at_once, operand.n_arrays(material) - first);
          evaluate(matrix, material, operand, first, count, scratch);
          for (unsigned int c = 0; c < count; ++c)
            assign(operand, material, first + c, targets, scratch[c]);
        }
        shift_phases(operand, material, targets);
      }
      processes.make_progress();
    }
  }

  template <int dim>
  template <typename Function>
  void Interpolation<dim>::for_received_results(const FunctionList &functions, const ActiveTiles active,
                                                const Function &write) const
  {
    Transfer &transfer = transfers->get(components_of(functions));
    transfer.finish();
    for (const auto &[rank, batches] : incoming)
      if (const double *message = transfer.from(rank); is_sent(rank))
        for (const auto &[material, turn, n_rows, targets] : batches)
          for (const Operand &operand : functions)
          {
            if (active.includes(turn))
              write(operand, material, targets,
                    [&, n = n_rows](const unsigned int array) { return message + array * n; });
            message += operand.n_arrays(material) * n_rows;
          }
  }

  template <int dim>
  void Interpolation<dim>::receive(const FunctionList &functions, const ActiveTiles active) const
  {
    for_received_results(
      functions, active,
      [&](const Operand &operand, const MaterialId material, const Targets &targets, const auto &results)
      {
        for (unsigned int array = 0; array < operand.n_arrays(material); ++array)
          assign(operand, material, array, targets, results(array));
        shift_phases(operand, material, targets);
      });
  }

  template <int dim>
  void Interpolation<dim>::send_changes(const FunctionList &changes, const Shares &shares,
                                        const ActiveTiles active) const
  {
    // Only the weighted sums travel.
    Transfer &transfer = transfers->get(components_of({changes[0]}));
    for (const auto &[rank, batches] : outgoing)
    {
      double *message = transfer.to(rank);
      for (const Outgoing &batch : batches)
      {
        const unsigned int n = changes[0].n_components(batch.material), n_sums = changes[0].n_arrays(batch.material);
        const Components   sums = {message, batch.matrix.n_rows()};
        message += n_sums * sums.stride;
        if (!active.includes(batch.turn))
          continue;
        for (unsigned int part = 0; part * n < n_sums; ++part)
        {
          terms.clear();
          for (std::size_t f = 0; f < changes.size(); ++f)
            add_vectors(changes[f], batch.material, part, n, shares[f][batch.material], terms);
          batch.matrix.evaluate_sum(terms, n, sums_of_donors, sums.from(part * n * sums.stride));
        }
      }
    }
    transfer.start();
  }

  template <int dim>
  void Interpolation<dim>::relax(const FunctionList &changes, const Shares &shares, const ActiveTiles active) const
  {
    const auto move = [&](const Operand &first, const MaterialId material, const Targets &targets, const auto &results)
    {
      const unsigned int n = first.n_components(material);
      for (const auto &[image, list] : targets)
        for (unsigned int array = 0; array < first.n_arrays(material); ++array)
        {
          const unsigned int c = array % n, part = array / n;
          const auto    factor = image.sign(*first.function, c) * (image.has_phase() ? image.phase_factor(phases) : 1);
          double *const moved  = array_of(*first.function, material, array);
          const double *const old = array_of(*first.before, material, array), *const sums = results(array);
          const double own_share = shares[0][material];
          for (const auto &[place, row] : list)
            moved[place] += factor.real() * sums[row] - own_share * (moved[place] - old[place]);

          // A phase takes from the other part too.
          if (image.has_phase() && first.function->is_complex())
            for (const auto &[place, row] : list)
              moved[place] += (part == 0 ? -1 : 1) * factor.imag() * results(part == 0 ? n + c : c)[row];

          for (std::size_t f = 1; f < changes.size(); ++f)
            for (unsigned int own = c, count = changes[f].n_components(material); own < count; own += n)
            {
              const double *const now    = array_of(*changes[f].function, material, part * count + own);
              const double *const before = array_of(*changes[f].before, material, part * count + own);
              const double        share  = shares[f][material];
              for (const auto &[place, row] : list)
                moved[place] -= share * (now[place] - before[place]);
            }
        }
    };
    for_received_results({changes[0]}, active, move);
  }

  template class Interpolation<2>;
  template class Interpolation<3>;
}
