#pragma once

#include <hime/geometry/scene.h>

#include <mpi.h>

#include <algorithm>
#include <complex>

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

    /// A plane across y or z in which the scene and the field are symmetric.
    struct Mirror
    {
      unsigned int axis;
      double       place;

      /// In an electric mirror the tangential components of E are odd, as in a conductor. In a magnetic one the normal
      /// component is.
      bool is_magnetic;

      bool is_odd(const unsigned int component) const { return (component == axis) == is_magnetic; }
    };
  }

  /// This chooses what stands for -∇×∇×E in materials that are not linear.
  enum class WaveEquation
  {
    /// The full term is ΔE + ∇(∇·P)/ε, which keeps Gauss's law.
    full,

    /// The term is ΔE, as in arXiv:2108.09519. That is wrong where the populations vary along E.
    paper
  };

  struct Discretization
  {
    /// This is the largest spacing. Thin layers, narrow gaps and tight curves get finer grids, or patches.
    double spacing = 0;

    /// The order of accuracy is 2 or 4.
    unsigned int order = 4;

    /// These are the facts about a material that the grids must suit.
    struct Medium
    {
      double speed = 1, permeability = 1, normal_spacing = std::numeric_limits<double>::infinity();
      double surface_spacing = std::numeric_limits<double>::infinity();

      /// Its polarizations and levels weigh in when the tiles are shared out.
      unsigned int n_polarizations = 0, n_levels = 0;

      /// This says whether P holds no charge, as in a linear material that has no dipole in it.
      bool is_neutral = true;

      /// These are its permittivities at some frequencies that matter, the same ones for all materials. They decide
      /// how fine a patch is at a corner, and may be left out.
      std::vector<std::complex<double>> permittivities = {};

      /// Its own grids keep below this spacing too, where its waves are shorter than those around it.
      double spacing = std::numeric_limits<double>::infinity();
    };

    /// An Integrator that builds its own grids fills this list, and so does suited_to(). A material that it lacks
    /// counts as vacuum.
    std::vector<Medium> media = {};

    /// This divides all spacings, also those that the scene has made finer than `spacing`, as a convergence study
    /// needs.
    double refinement = 1;

    WaveEquation wave_equation = WaveEquation::full;

    /// This is the depth of the absorber. With 0 it follows from the spacing and the size of the domain.
    unsigned int absorbing_cells = 0;

    /// This is the lowest angular frequency at which a spectrum is taken, if one is. Like those of the sources, it
    /// decides which bodies count as small, and what the absorber must absorb.
    double lowest_frequency = std::numeric_limits<double>::infinity();

    /// This tells hime's own modules the edition of the rules under which a resumed run began. 0 stands for the newest.
    unsigned int rules = 0;

    /// A dipole that lies close to a surface needs a patch around it. suited_to() fills this list with their places.
    std::vector<Point<3>> dipoles = {};

    /// suited_to() sets this if a plane wave does not just cross the domain along +x. The absorber must then let it in
    /// and out on all sides.
    bool has_general_wave = false;

    /// suited_to() sets this to the lowest angular frequency of the sources and the atoms, where the depth of the
    /// absorber depends on that.
    double lowest_sent_frequency = std::numeric_limits<double>::infinity();

    /// This tells hime's own modules of the planes at which the grids end. A driver leaves it empty.
    std::vector<internal::Mirror> mirrors = {};

    /// This is the highest angular frequency that matters, if the run is linear and takes only spectra. A patch in 3D
    /// then needs fewer modes around its axis.
    double highest_frequency = std::numeric_limits<double>::infinity();

    /// This tells hime's own modules of the error that the user accepts, to which they suit absorbers, collars and
    /// patches. With 0 they make their usual choices. It does not choose the spacing.
    double tolerance = 0;

    /// Returns whether the equation in a material has the term ∇(∇·P), whose stencil is wider.
    bool has_charge_term(const MaterialId material) const
    {
      return wave_equation == WaveEquation::full && !medium(material).is_neutral;
    }

    double largest_spacing() const { return spacing / refinement; }

    Medium medium(const MaterialId material) const { return material < media.size() ? media[material] : Medium(); }

    double normal_spacing(const MaterialId material) const
    {
      return std::min({spacing, medium(material).spacing, medium(material).normal_spacing}) / refinement;
    }
  };

  /// A CompositeGrid consists of overlapping structured grids that cover a scene: Cartesian ones in the bulk, fitted
  /// ones along each surface. Patches of finite elements take the corners, contacts and tiny features. The tiles
  /// are shared out among the processes, which all make the same calls. Copies share their data.
  template <int dim>
  class CompositeGrid
  {
  public:
    /// Throws if bodies leave the domain, or if neither fitted grids nor a patch can follow them.
    CompositeGrid(const Scene<dim> &scene, const Discretization &discretization, MPI_Comm communicator);

    MPI_Comm              communicator() const;
    const Domain<dim>    &domain() const;
    const Discretization &discretization() const;

    /// Returns the p4est triangulation that shares the tiles out, with a cell for each. The places of its cells mean
    /// nothing, so use a FieldTransfer to get the fields onto a mesh.
    const dealii::Triangulation<dim, dim> &tiles() const;

    /// This serves hime's own modules.
    const internal::Mesh<dim> &mesh() const { return *implementation; }

  private:
    std::shared_ptr<const internal::Mesh<dim>> implementation;
  };
}
