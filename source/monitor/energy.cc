#include "monitor/sampling/energy_terms.h"
#include "monitor/sampling/schedule.h"
#include "output/csv_file.h"
#include "scheme/real_fields.h"

#include <list>

namespace hime::internal
{
  /// The energy of the field, the work that it has done on the matter, and what has left through the open sides. Each
  /// is computed by itself, so their sum shows the error of a run. With a Bloch vector they are the means over all
  /// periods, which are those over the two real fields.
  template <int dim>
  class EnergyMonitor : public Monitor<dim>
  {
  public:
    static void declare_parameters(Section &section) { section.declare("Interval", "The time between rows [time]."); }

    static double bytes_for_each_point(const Section & /*section*/) { return 600; }

    EnergyMonitor(const Section &section, const MonitorContext<dim> &context)
      : context(context)
      , schedule(Schedule::every(section["Interval"], context.end_time))
      , order(static_cast<int>(context.coupling.grid().discretization().order))
      , window{order + 1}
      , joules(section.units().energy())
      , file(context.coupling.grid().mesh().processes)
    {
      MagneticField<dim>::check_initial_values(context, section);
    }

    void open(const std::filesystem::path &stem, const Fields &fields) override
    {
      for (const Fields *const part : real_fields(fields))
        terms.emplace_back(context, *part);
      time_step = fields.time_step;
      has_atoms = terms.front().has_atomic_energy();
      file.open(stem, std::string("t,field_energy,work,outflow") + (has_atoms ? ",theorem_energy,theorem_change" : ""));
    }

    void observe(const Fields &fields) override
    {
      terms.front().push(fields);
      if (fields.imaginary)
        terms.back().push(*fields.imaginary);
      n_steps = fields.n_steps;
      if (n_steps < std::size_t(order))
        return;

      // The first window is new as a whole, and later ones in their last step.
      const int first_new = fields.n_steps == std::size_t(order) ? 0 : order;

      std::rotate(samples.begin(), samples.begin() + 1, samples.begin() + window.width);
      for (int step = first_new; step <= order; ++step)
        take_sample(step);
      totals = integrated(std::max(0, first_new - 1), order);
      write_finished();
    }

    void serialize(Archive &archive) override
    {
      archive.count("step", n_steps);
      archive.count("times written", n_written);
      for (EnergyTerms<dim> &part : terms)
        part.serialize(archive);
      for (int step = 0; step <= order; ++step)
      {
        archive.number("field energy", samples[step].energies.field);
        archive.number("atomic energy", samples[step].energies.atoms);
        serialize(archive, samples[step].powers);
      }
      serialize(archive, totals);
      file.serialize(archive);
      if (n_steps >= std::size_t(order))
        write_finished();
    }

  private:
    using Powers = typename EnergyTerms<dim>::Powers;

    static void serialize(Archive &archive, Powers &powers)
    {
      archive.number("work", powers.work);
      archive.number("outflow", powers.outflow);
      archive.number("change of atoms", powers.atoms);
    }

    void take_sample(const int step)
    {
      const bool   has_energies = next_output() < step + order + 1;
      const double share        = 1. / static_cast<double>(terms.size());
      Sample      &sample       = samples[step];
      sample                    = {has_energies ? typename EnergyTerms<dim>::Energies() : sample.energies, {}};
      for (EnergyTerms<dim> &part : terms)
      {
        if (step > 0)
          part.advance_to(step);
        const Powers powers = part.powers(step);
        for (const auto member : {&Powers::work, &Powers::outflow, &Powers::atoms})
          sample.powers.*member += share * (powers.*member);
        if (!has_energies)
          continue;
        const auto [field, atoms] = part.energies(step);
        sample.energies.field += share * field;
        sample.energies.atoms += share * atoms;
      }
    }

    /// In steps from the start of the window. It may lie after the end, which a resumed run can move.
    double next_output() const { return schedule[n_written] / time_step - static_cast<double>(n_steps - order); }

    void write_finished()
    {
      for (; n_written < schedule.size() && next_output() <= order + 1e-6; ++n_written)
        write(next_output());
    }

    /// The totals, and the integrals of the powers between two times of the window.
    Powers integrated(const double from, const double to) const
    {
      const TimeWindow::Weights weights = window.integral(from, to);
      Powers                    sums    = totals;
      for (int step = 0; step <= order; ++step)
        for (const auto member : {&Powers::work, &Powers::outflow, &Powers::atoms})
          sums.*member += time_step * weights[step] * (samples[step].powers.*member);
      return sums;
    }

    void write(const double place)
    {
      double field = 0, atoms = 0;
      for (int step = 0; step <= order; ++step)
      {
        field += window.value(place)[step] * samples[step].energies.field;
        atoms += window.value(place)[step] * samples[step].energies.atoms;
      }
      const auto [work, outflow, change] = n_written == 0 ? Powers() : integrated(order, place);

      file << RoundedTime{schedule[n_written]} << ',' << joules * field << ',' << joules * work << ','
           << joules * outflow;
      if (has_atoms)
        file << ',' << joules * (field + atoms) << ',' << joules * (change - work - outflow);
      file << '\n';
      file.flush();

      if (context.record != nullptr)
        for (const double value : {field, work, outflow})
          (*context.record)["energy"].push_back(value);
    }

    struct Sample
    {
      typename EnergyTerms<dim>::Energies energies;
      Powers                              powers;
    };

    const MonitorContext<dim> context;
    const Schedule            schedule;
    const int                 order;
    const TimeWindow          window;
    const double              joules;

    std::list<EnergyTerms<dim>>           terms;
    std::array<Sample, max_stencil_width> samples;

    /// Up to the last step.
    Powers totals;

    bool        has_atoms = false;
    double      time_step = 0;
    std::size_t n_steps = 0, n_written = 0;
    CsvFile     file;
  };

  HIME_REGISTER_TEMPLATE(EnergyMonitor, "energy");
}
