#include <hime/driver/field_transfer.h>

#include "input/text.h"
#include "overset/probes.h"
#include "scheme/auxiliary_values.h"
#include "simulation/driver/mesh_points.h"
#include "simulation/driver/stepped_run.h"

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe.h>
#include <deal.II/lac/affine_constraints.h>

namespace hime
{
  using namespace internal;

  namespace
  {
    /// Some of the unknowns of this process, each with a probe at its support point.
    template <int dim>
    struct ProbedUnknowns
    {
      struct Unknown
      {
        dealii::types::global_dof_index index;
        unsigned int                    component;
      };

      Probes<dim>          probes;
      std::vector<Unknown> unknowns = {};
    };

    template <int dim>
    void check_mesh(const dealii::DoFHandler<dim> &dofs, const Processes &processes)
    {
      AssertThrow(dofs.has_active_dofs(),
                  Error("FieldTransfer: the DoFHandler has no unknowns; call distribute_dofs() first."));
      AssertThrow(
        dofs.get_fe_collection().size() == 1 && dofs.get_fe().has_support_points() && dofs.get_fe().is_primitive(),
        Error("FieldTransfer: needs one element with support points, such as FE_Q, FE_DGQ or a system of them."));
      int relation = MPI_UNEQUAL;
      MPI_Comm_compare(dofs.get_communicator(), processes.communicator, &relation);
      AssertThrow(relation != MPI_UNEQUAL || Processes(dofs.get_communicator()).count == 1,
                  Error("FieldTransfer: the triangulation lies on other processes than the simulation."));
    }
  }

  template <int dim>
  class FieldTransfer<dim>::Implementation
  {
  public:
    Implementation(SteppedRun<dim> &state, const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dofs)
      : state(state)
      , integrator(state.run->get_integrator())
      , setting(*integrator.setting())
      , mapping(mapping)
      , dofs(dofs)
      , in_matter{Probes<dim>(setting.coupling)}
      , in_plain{Probes<dim>(setting.coupling)}
      , watch(dofs.get_triangulation().signals.any_change.connect([this] { has_changed = true; }))
    {
      check_mesh(dofs, state.processes);
      state.processes.check();

      dealii::IndexSet relevant;
      dealii::DoFTools::extract_locally_relevant_dofs(dofs, relevant);
      partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(dofs.locally_owned_dofs(), relevant,
                                                                          dofs.get_communicator());
      hanging_nodes.reinit(relevant);
      dealii::DoFTools::make_hanging_node_constraints(dofs, hanging_nodes);
      hanging_nodes.close();

      add_support_points();
      in_matter.probes.connect();
      in_plain.probes.connect();
    }

    Vector make_vector() const
    {
      AssertThrow(!has_changed && dofs.n_dofs() == partitioner->size(),
                  Error("FieldTransfer: the mesh has changed; make a new transfer."));
      return Vector(partitioner);
    }

    void interpolate(const Quantity quantity, const unsigned int first_component, Vector &result) const
    {
      const unsigned int n_wanted = dofs.get_fe().n_components(), n_there = n_components(quantity);
      AssertThrow(first_component < n_there && n_wanted <= n_there - first_component,
                  Error("FieldTransfer: the element takes the components ", first_component, " to ",
                        first_component + n_wanted - 1, ", but the quantity has only ", n_there, "."));

      const Fields &fields = integrator.fields();
      const auto    add    = [&](const ProbedUnknowns<dim> &where, const GridFunction &function, const bool is_vector)
      {
        where.probes.for_each_value(function,
                                    [&](const std::size_t p, const unsigned int c, const double value)
                                    {
                                      const unsigned int component =
                                        is_vector ? fields.first_axis + c % fields.n_components : c;
                                      if (component == first_component + where.unknowns[p].component)
                                        result(where.unknowns[p].index) += value;
                                    });
      };
      switch (quantity)
      {
      case Quantity::electric_field:
        AssertThrow(!outside, Error("FieldTransfer: E is not known at ", coordinates(*outside),
                                    ", which lies outside the domain of the simulation."));
        add(in_matter, fields.E, true);
        add(in_plain, fields.E, true);
        break;
      case Quantity::polarization:
        add(in_matter, fields.P, true);
        break;
      case Quantity::populations:
        add(in_matter, fields.N, false);
        break;
      case Quantity::absorbed_power:
        add_power(result);
      }

      state.processes.check();
      hanging_nodes.distribute(result);
      result.update_ghost_values();
    }

    void carry_back(const std::string &name, const Vector &values, const unsigned int component)
    {
      AssertThrow(component < dofs.get_fe().n_components(),
                  Error("FieldTransfer: the element has no component ", component, "."));
      auto found = readers.find(name);
      if (found == readers.end())
      {
        const std::vector<Point<dim>> points = integrator.auxiliary().points(name);
        state.processes.check();
        found = readers.try_emplace(name, mapping, dofs, points).first;
      }
      const std::optional<Point<dim>> &stray = found->second.stray_point();
      AssertThrow(!stray, Error("FieldTransfer: a material reads ", shown(name), " at ", coordinates(*stray),
                                ", which the mesh does not cover."));

      state.processes.check();
      values.update_ghost_values();
      integrator.auxiliary().set(name, found->second.values(values, component));
    }

    SteppedRun<dim>               &state;
    Integrator<dim>               &integrator;
    const Setting<dim>            &setting;
    const dealii::Mapping<dim>    &mapping;
    const dealii::DoFHandler<dim> &dofs;

  private:
    unsigned int n_components(const Quantity quantity) const
    {
      unsigned int n_levels = 0;
      for (const auto &material : setting.materials)
        n_levels = std::max(n_levels, material->n_levels());
      return quantity == Quantity::populations ? n_levels : quantity == Quantity::absorbed_power ? 1 : 3;
    }

    void add_support_points()
    {
      const dealii::FiniteElement<dim> &element = dofs.get_fe();
      const dealii::IndexSet           &owned   = dofs.locally_owned_dofs();

      std::vector<bool>                            is_done(owned.n_elements());
      std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());
      for (const auto &cell : dofs.active_cell_iterators())
      {
        if (!cell->is_locally_owned())
          continue;
        cell->get_dof_indices(indices);
        const Point<dim> center =
          mapping.transform_unit_to_real_cell(cell, cell->reference_cell().template barycenter<dim>());
        for (unsigned int i = 0; i < indices.size(); ++i)
          if (owned.is_element(indices[i]) && !is_done[owned.index_within_set(indices[i])])
          {
            is_done[owned.index_within_set(indices[i])] = true;
            const Point<dim> point = mapping.transform_unit_to_real_cell(cell, element.unit_support_point(i));
            add(point, element.n_dofs_per_face() == 0 ? center : point,
                {indices[i], element.system_to_component_index(i).first});
          }
      }
    }

    /// A point on an interface belongs to the side that looks at `inward`.
    void add(const Point<dim> &point, const Point<dim> &inward, const typename ProbedUnknowns<dim>::Unknown &unknown)
    {
      // The faces of a curved cell follow an interface only to this share of the cell.
      constexpr double slack = 0.02;

      const Regions<dim> &regions = setting.mesh.regions;
      const Point<dim>    wrapped = regions.wrap(point);
      if (!regions.is_in_domain(wrapped))
      {
        outside = point;
        return;
      }

      // The image of a point on a periodic side must be the one on the side of its cell.
      const Point<dim> moved  = point + slack * (inward - point);
      Point<dim>       place  = point + regions.wrapping_shift(moved);
      unsigned int     region = regions.region_at(moved);
      if (region == regions.region_at(point) ||
          !(regions.is_conductor(region) || setting.coupling.donors().find(place, region)))
        std::tie(place, region) = std::pair(wrapped, regions.region_at(point));
      if (regions.is_conductor(region))
        return;

      ProbedUnknowns<dim> &where = setting.materials[regions.materials[region]]->is_plain() ? in_plain : in_matter;
      where.probes.add(place, region);
      where.unknowns.push_back(unknown);
    }

    void add_power(Vector &result) const
    {
      const Fields        &fields = integrator.fields();
      const double         joules = state.run->get_problem().units.energy();
      std::vector<Vector3> E(in_matter.unknowns.size());
      in_matter.probes.for_each_value(fields.E, [&](const std::size_t p, const unsigned int c, const double value)
                                      { E[p][c] = value; });
      AssertThrow(!fields.imaginary,
                  Error("With a Bloch vector each period absorbs another power, so there is none to transfer."));
      in_matter.probes.for_each_value(state.history->rate(fields),
                                      [&](const std::size_t p, const unsigned int c, const double rate)
                                      { result(in_matter.unknowns[p].index) += joules * E[p][c] * rate; });
    }

    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
    dealii::AffineConstraints<double>                          hanging_nodes;

    /// Most quantities are zero in a plain dielectric, which is most of a mesh.
    ProbedUnknowns<dim> in_matter, in_plain;

    /// A support point beyond the domain, if there is one.
    std::optional<Point<dim>> outside;

    /// For each auxiliary field, the grid points that read it.
    std::map<std::string, MeshPoints<dim>> readers;

    bool                                     has_changed = false;
    const boost::signals2::scoped_connection watch;
  };

  template <int dim>
  FieldTransfer<dim>::FieldTransfer(Simulation<dim> &simulation, const dealii::Mapping<dim> &mapping,
                                    const dealii::DoFHandler<dim> &dof_handler)
  {
    SteppedRun<dim> &state = *simulation.state;
    state.processes.together([&] { implementation = std::make_unique<Implementation>(state, mapping, dof_handler); });
  }

  template <int dim>
  FieldTransfer<dim>::~FieldTransfer() = default;

  template <int dim>
  typename FieldTransfer<dim>::Vector FieldTransfer<dim>::interpolate(const Quantity     quantity,
                                                                      const unsigned int first_component) const
  {
    Vector result = make_vector();
    implementation->state.processes.together([&] { implementation->interpolate(quantity, first_component, result); });
    return result;
  }

  template <int dim>
  typename FieldTransfer<dim>::Vector FieldTransfer<dim>::make_vector() const
  {
    return implementation->make_vector();
  }

  template <int dim>
  Error FieldTransfer<dim>::wrong_size(const std::size_t size) const
  {
    return Error("FieldTransfer: the vector has ", size, " entries, but the DoFHandler has ",
                 implementation->dofs.n_dofs(), " unknowns.");
  }

  template <int dim>
  void FieldTransfer<dim>::carry_back(const std::string &name, Vector &values, const unsigned int component) const
  {
    implementation->state.processes.together([&] { implementation->carry_back(name, values, component); });
  }

  template class FieldTransfer<2>;
  template class FieldTransfer<3>;
}
