#include "mesh/patches/quads.h"

namespace hime::internal
{
  namespace
  {
    /// The same cell, whose first vertex is the one that followed it counterclockwise.
    Quads::Quad turned(const Quads::Quad &quad)
    {
      return {{{quad.vertices[1], quad.vertices[3], quad.vertices[0], quad.vertices[2]}},
              [map = quad.map](const Point<2> &unit) {
                return map({1 - unit[1], unit[0]});
              },
              quad.material};
    }

    /// Cuts each edge from a marked vertex to an unmarked one, at a share of its way. This keeps the mesh conforming,
    /// as long as no cell has just two marks that lie opposite.
    class Grader
    {
    public:
      Grader(Quads &quads, const std::set<unsigned int> &marked, const double ratio)
        : quads(quads)
        , marked(marked)
        , ratio(ratio)
      {
      }

      /// Cuts all cells, or those of one material.
      void cut(const std::optional<MaterialId> material)
      {
        for (Quads::Quad &quad : std::exchange(quads.cells, {}))
          if (const int count = std::count_if(quad.vertices.begin(), quad.vertices.end(),
                                              [&](const unsigned int v) { return marked.count(v) > 0; });
              count == 0 || count == 4 || quad.material != material.value_or(quad.material))
            quads.cells.push_back(std::move(quad));
          else
          {
            const auto is_ready = [&]
            { return count == 2 ? is_marked(quad, 0) && is_marked(quad, 1) : is_marked(quad, 0) == (count == 1); };
            for (int turns = 0; !is_ready(); ++turns)
            {
              AssertThrow(turns < 3, Error("A cell of a patch touches two corners."));
              quad = turned(quad);
            }
            count == 2 ? cut_layer(quad) : cut_ring(quad, count == 1 ? ratio : 1 - ratio);
          }
      }

    private:
      bool is_marked(const Quads::Quad &quad, const unsigned int v) const { return marked.count(quad.vertices[v]) > 0; }

      unsigned int on_edge(const Quads::Quad &quad, const unsigned int a, const unsigned int b, const Point<2> &unit)
      {
        const auto [known, is_new] =
          on_edges.try_emplace(std::minmax(quad.vertices[a], quad.vertices[b]), quads.vertices.size());
        if (is_new)
          quads.add_vertex(quad.map(unit));
        return known->second;
      }

      void add_part(const Quads::Quad &quad, const std::array<unsigned int, 4> &vertices,
                    const std::array<Point<2>, 4> &part)
      {
        quads.cells.push_back(
          {vertices, [map = quad.map, part](const Point<2> &unit) { return map(between(part, unit)); }, quad.material});
      }

      void cut_layer(const Quads::Quad &quad)
      {
        const auto        &v = quad.vertices;
        const unsigned int a = on_edge(quad, 0, 2, {0, ratio}), b = on_edge(quad, 1, 3, {1, ratio});
        add_part(quad, {{v[0], v[1], a, b}}, {{{0, 0}, {1, 0}, {0, ratio}, {1, ratio}}});
        add_part(quad, {{a, b, v[2], v[3]}}, {{{0, ratio}, {1, ratio}, {0, 1}, {1, 1}}});
      }

      /// Into a square at the first vertex, and two trapezoids.
      void cut_ring(const Quads::Quad &quad, const double t)
      {
        const auto        &v = quad.vertices;
        const unsigned int a = on_edge(quad, 0, 1, {t, 0}), b = on_edge(quad, 0, 2, {0, t}),
                           c = quads.add_vertex(quad.map({t, t}));
        add_part(quad, {{v[0], a, b, c}}, {{{0, 0}, {t, 0}, {0, t}, {t, t}}});
        add_part(quad, {{a, v[1], c, v[3]}}, {{{t, 0}, {1, 0}, {t, t}, {1, 1}}});
        add_part(quad, {{b, c, v[2], v[3]}}, {{{0, t}, {t, t}, {0, 1}, {1, 1}}});
      }

      Quads                                                        &quads;
      const std::set<unsigned int>                                 &marked;
      const double                                                  ratio;
      std::map<std::pair<unsigned int, unsigned int>, unsigned int> on_edges;
    };

    /// The least exponent at the frequencies that are known. Without any, a metal gets one that is typical of it.
    double least_exponent(const PatchPlan &plan, const Sectors &sectors)
    {
      constexpr double of_metals = 0.35;
      const auto       is_metal  = [&](const auto &sector) { return plan.carries_plasmons(sector.second); };
      const bool       has_metal = std::any_of(sectors.begin(), sectors.end(), is_metal);

      const std::size_t n_samples = plan.discretization.medium(0).permittivities.size();
      double            least     = has_metal && n_samples == 0 ? of_metals : 1;
      for (std::size_t i = 0; i < (has_metal ? n_samples : 1); ++i)
        least = std::min(least, corner_exponent(sectors,
                                                [&](const MaterialId material)
                                                {
                                                  const Discretization::Medium medium =
                                                    plan.discretization.medium(material);
                                                  return n_samples > 0
                                                           ? medium.permittivities.at(i)
                                                           : 1 / (medium.speed * medium.speed * medium.permeability);
                                                }));
      return least;
    }

    /// The innermost cell leaves an error of its size to the power 2λ. That must start near 2e-4, and fall with the
    /// spacing about as fast as the other errors do.
    int count_rings(const PatchPlan &plan, const Drawing::Corner &corner, const double exponent)
    {
      // The polynomials of the innermost cell reach as far into the corner as some more rings would.
      constexpr double first_halvings_of_error = 8, for_each_halving = 3, within_cell = 4, fewest = 2, most = 22;

      const double halvings = std::log2(std::max(1., corner.extent / plan.cells_of_grid / plan.discretization.spacing) *
                                        plan.discretization.refinement);
      const double rings =
        (first_halvings_of_error + for_each_halving * halvings) / (2 * std::min(exponent, 0.8)) - within_cell;
      return static_cast<int>(std::lround(std::clamp(rings, fewest, most)));
    }
  }

  void grade_to_skins(const PatchPlan &plan, Quads &quads)
  {
    constexpr double skin_depths = 3, ratio = 0.35;

    std::map<MaterialId, std::set<unsigned int>> vertices;
    for (const Quads::Quad &quad : quads.cells)
      vertices[quad.material].insert(quad.vertices.begin(), quad.vertices.end());

    for (const auto &[metal, own] : vertices)
    {
      std::set<unsigned int> on_surface;
      for (const auto &[material, others] : vertices)
        if (material != metal && std::isfinite(plan.skin_depth(metal)))
          std::set_intersection(own.begin(), own.end(), others.begin(), others.end(),
                                std::inserter(on_surface, on_surface.end()));

      double thickest = 0;
      for (const Quads::Quad &quad : quads.cells)
        for (unsigned int v = 0; v < 4 && quad.material == metal; ++v)
          for (const unsigned int next : {v ^ 1, v ^ 2})
            if (on_surface.count(quad.vertices[v]) > on_surface.count(quad.vertices[next]))
              thickest =
                std::max(thickest, quads.vertices[quad.vertices[v]].distance(quads.vertices[quad.vertices[next]]));

      const double wanted = skin_depths * plan.skin_depth(metal) / plan.discretization.refinement;
      for (int layer = 0; thickest * std::pow(ratio, layer) > wanted; ++layer)
        Grader(quads, on_surface, ratio).cut(metal);
    }
  }

  void grade_to_lines(const int n_layers, Quads &quads)
  {
    std::map<unsigned int, MaterialId> first_materials;
    std::set<unsigned int>             on_lines;
    for (const Quads::Quad &quad : quads.cells)
      for (const unsigned int vertex : quad.vertices)
        if (first_materials.try_emplace(vertex, quad.material).first->second != quad.material)
          on_lines.insert(vertex);
    for (int layer = 0; layer < n_layers; ++layer)
      Grader(quads, on_lines, ratio_at_edges).cut(std::nullopt);
  }

  void grade_to_corners(const PatchPlan &plan, const Drawing &drawing, Quads &quads)
  {
    // A ratio of a quarter needs half as many rings, but has ten times the error near the corner.
    constexpr double ratio = 0.5;

    std::map<Sectors, double> exponents;
    for (const Drawing::Corner &corner : drawing.corners)
      if (exponents.count(corner.sectors) == 0)
        exponents[corner.sectors] = least_exponent(plan, corner.sectors);

    for (int ring = 0;; ++ring)
    {
      std::set<unsigned int> marked;
      for (const Drawing::Corner &corner : drawing.corners)
        if (ring < count_rings(plan, corner, exponents[corner.sectors]))
          marked.insert(corner.vertex);
      if (marked.empty())
        return;
      Grader(quads, marked, ratio).cut(std::nullopt);
    }
  }
}
