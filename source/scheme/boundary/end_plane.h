#pragma once

#include <hime/mesh/grid_function.h>

#include "base/parallel/transfer.h"
#include "mesh/mesh.h"

namespace hime::internal
{
  /// Moves whole lines of E at an open end between the tiles and the process that solves for each component.
  /// Lines count as in OpenState. A plane holds the real part of a line, and then any imaginary part.
  template <int dim>
  class EndPlane
  {
  public:
    EndPlane(const Mesh<dim> &mesh, unsigned int side, const GridFunction &E);

    bool solves(const unsigned int component) const { return solvers[component] == mesh.processes.rank; }

    /// Three lines travel to the solvers, from `first_line` on.
    void start_gathering(const GridFunction &E, int first_line);
    void finish_gathering() { gathering->finish(); }
    void get(unsigned int component, int line_from_first, double *plane) const;

    /// The ghost lines travel back.
    void put(unsigned int component, int ghost_line, const double *plane);
    void start_scattering() { scattering->start(); }
    void finish_scattering(GridFunction &E);

    ActiveTiles::Turn turn() const { return pieces.front().tile->turn; }

    const unsigned int n_ghost_lines;

  private:
    struct Piece
    {
      const Tile<dim> *tile;

      /// Where its points start among those that its owner has on a line.
      std::size_t start;
    };

    /// Calls `function(array of E, offset in its material, place in the plane, place in a message, count)` for each row
    /// of a piece on a line, which is number `place` of `n_lines` in the message.
    template <typename Function>
    void for_each_row(const Piece &piece, unsigned int component, int line, int place, int n_lines,
                      const Function &function) const;

    const Mesh<dim>   &mesh;
    const unsigned int side, n_parts;

    std::vector<Piece>                  pieces;
    std::map<unsigned int, std::size_t> points_of_owners;
    std::vector<unsigned int>           solvers;
    std::optional<Transfer>             gathering, scattering;
  };
}
