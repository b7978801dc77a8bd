#pragma once

#include "material/linear_medium.h"
#include "scheme/stabilization/balance/region_moments.h"
#include "scheme/stabilization/balance/surface_nodes.h"

#include <deal.II/lac/full_matrix.h>

namespace hime::internal
{
  /// Sums of D over regions and surfaces, each with a push that changes it.
  template <int dim>
  class ConservedSums
  {
  public:
    ConservedSums(Materials materials, const unsigned int first_axis)
      : materials(std::move(materials))
      , first_axis(first_axis)
    {
      for (const auto &material : this->materials)
        poles.push_back(linear_part(*material).poles);
    }

    std::size_t size() const { return pushes.size(); }

    /// Returns the number of the new sum.
    std::size_t add_sum()
    {
      on_surfaces.emplace_back();
      pushes.emplace_back();
      return size() - 1;
    }

    /// Adds the integral of D · v over a region, where v is given in some `frame`.
    void add_integral(std::size_t sum, const std::shared_ptr<const RegionMoments<dim>> &region, const Moments<dim> &v,
                      const Frame<dim> &frame);

    /// Adds this process's share of each sum. The dipoles count only if there is a `time`.
    void evaluate(const GridFunction &E, const GridFunction &P, std::optional<double> time, double *sums) const;

    /// That share of one sum, for a uniform D.
    double of_uniform_field(const Vector3 &D, std::size_t sum) const;

    /// Changes E by a multiple of each push. A pole with a1 has followed the change of E in the step, and follows this
    /// one too. Left behind, it would act as a current of its own.
    void push(const double *amplitudes, double time_step, GridFunction &E, GridFunction &P) const;

    /// The amplitudes of the pushes that change the sums by these amounts.
    void solve(const double *changes, double *amplitudes) const;

    /// For each sum: its terms on surfaces, and the change of E in its push.
    std::vector<std::vector<VectorNode>> on_surfaces, pushes;

    /// The inverse of the matrix that holds what each push does to each sum.
    dealii::FullMatrix<double> inverse;

  private:
    struct Integrals
    {
      std::shared_ptr<const RegionMoments<dim>> region;

      /// The numbers of sums, each with its field in the frame of the region.
      std::vector<std::pair<std::size_t, Moments<dim>>> fields;
    };

    Materials              materials;
    unsigned int           first_axis;
    std::vector<Integrals> integrals;

    /// For each material.
    std::vector<std::vector<Pole>> poles;
  };
}
