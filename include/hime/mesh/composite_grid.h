#pragma once

#include <hime/geometry/scene.h>

#include <mpi.h>

namespace dealii
{
  template <int dim, int spacedim>
  class Triangulation;
}

namespace hime
{
  namespace internal
  {
    template <int dim>
    class Mesh;
  }

  /// What stands for -∇×∇×E in materials that are not linear.
  enum class WaveEquation
  {
    /// ΔE + ∇(∇·P)/ε, which keeps Gauss's law.
    full,

    /// ΔE, as in arXiv:2108.09519. That is wrong where the populations vary along E.
    paper
  };

  struct Discretization
  {
    /// The largest spacing. Thin layers, narrow gaps and tight curves get finer grids.
    double spacing = 0;

    /// 2 or 4.
    unsigned int order = 4;

    /// What the grids must suit.
    struct Medium
    {
      double speed = 1, permeability = 1, normal_spacing = std::numeric_limits<double>::infinity();
      double surface_spacing = std::numeric_limits<double>::infinity();

      /// Of its polarizations and levels, which weigh in when the tiles are shared out.
      unsigned int n_polarizations = 0, n_levels = 0;

      /// Whether P holds no charge, as in a linear material that has no dipole in it.
      bool is_neutral = true;
    };

    /// For each material: see suited_to(). Those that it lacks count as vacuum.
    std::vector<Medium> media = {};

    /// Divides all spacings, also those that the scene has made finer than `spacing`, as a convergence study needs.
    double refinement = 1;

    WaveEquation wave_equation = WaveEquation::full;

    /// The depth of the absorbing layers. With 0 it follows from the spacing and the size of the domain.
    unsigned int absorbing_cells = 0;

    /// The lowest angular frequency at which a spectrum is taken, if one is. Like those of the sources, it decides
    /// which bodies count as small, and what the absorbing layers must absorb.
    double lowest_frequency = std::numeric_limits<double>::infinity();

    /// For hime's own modules: the edition of the rules under which a resumed run began. 0 stands for the newest.
    unsigned int rules = 0;

    /// Whether the equation in a material has the term ∇(∇·P), whose stencil is wider.
    bool has_charge_term(const MaterialId material) const
    {
      return wave_equation == WaveEquation::full && !medium(material).is_neutral;
    }

    double largest_spacing() const { return spacing / refinement; }

    Medium medium(const MaterialId material) const { return material < media.size() ? media[material] : Medium(); }

    double normal_spacing(const MaterialId material) const
    {
      return std::min(spacing, medium(material).normal_spacing) / refinement;
    }
  };

  /// Overlapping structured grids that cover a scene: Cartesian ones in the bulk, fitted ones along each surface.
  /// Their tiles are shared out among the processes, which all make the same calls. Copies share their data.
  template <int dim>
  class CompositeGrid
  {
  public:
    /// Throws if bodies overlap or leave the domain.
    CompositeGrid(const Scene<dim> &scene, const Discretization &discretization, MPI_Comm communicator);

    MPI_Comm              communicator() const;
    const Domain<dim>    &domain() const;
    const Discretization &discretization() const;

    /// The p4est-backed triangulation whose cells are the tiles. Their places in it mean nothing.
    const dealii::Triangulation<dim, dim> &tiles() const;

    /// For hime's own modules.
    const internal::Mesh<dim> &mesh() const { return *implementation; }

  private:
    std::shared_ptr<const internal::Mesh<dim>> implementation;
  };
}
