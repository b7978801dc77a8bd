#pragma once

#include <hime/mesh/composite_grid.h>

#include "geometry/regions.h"
#include "input/text.h"
#include "mesh/patches/cell_basis.h"

namespace hime::internal
{
  /// What a 2D mesh must follow: a 2D scene, or the section of one in 3D.
  struct Canvas
  {
    /// All surfaces lie among these lines, and those of the faces, which have a constant first coordinate.
    std::vector<Stroke> strokes;
    std::vector<double> faces;

    /// Each with its distance from the nearest surface, if the lines do not show that.
    std::vector<std::pair<Point<2>, std::optional<double>>> dipoles;

    std::function<MaterialId(const Point<2> &)> material_at;

    /// The body nearest to a point, and the coordinates of that in the scene, for a message.
    std::function<std::pair<Subject, std::string>(const Point<2> &)> describe;

    /// That of a 2D scene, whose large bodies may cross the frame.
    const Painting<2> *painting = nullptr;
  };

  /// What a 2D mesh is made from.
  struct PatchPlan
  {
    /// The widest cells of the usual degree span this many of the Cartesian grid.
    static constexpr double cells_of_grid = patch_degree;

    /// Points closer than this are one.
    double tolerance() const { return 1e-8 * discretization.spacing; }

    /// That of the widest cells, which have an unknown for each point of the grid.
    double cell_size() const { return degree * grid_spacing; }

    /// The depth to which a field enters a metal. It is infinite in anything else.
    double skin_depth(const MaterialId material) const { return discretization.medium(material).normal_spacing / 2; }

    bool carries_plasmons(const MaterialId material) const
    {
      return std::isfinite(discretization.medium(material).surface_spacing);
    }

    /// The zone without its frame, which is one cell wide on each side that overlaps.
    Box<2> inner_box() const { return zone.core(Point<2>(cell_size(), cell_size())); }

    Fault no_mesh_near(const Point<2> &place) const
    {
      const auto [body, where] = canvas.describe(place);
      return Fault(body, "no mesh was found near ", where,
                   ". If surfaces nearly meet there, part them or let them overlap a little more.");
    }

    Zone<2>               zone;
    const Discretization &discretization;

    /// That of the Cartesian grids beside it.
    double grid_spacing;

    Canvas canvas = {};

    /// If the mesh is to be swept, each line is an edge, at which the field may be singular. The cells on both sides of
    /// it are then cut this many times, and the corners need no rings.
    std::optional<int> layers_at_lines = std::nullopt;

    /// That of the elements.
    int degree = patch_degree;
  };

  /// Each of those layers leaves this share of the cell at the line.
  constexpr double ratio_at_edges = 0.2;

  /// The cells of a swept patch cost most, so they grow this fast with the distance from a feature.
  constexpr double swept_slope = 1.5;
}
