#pragma once

#include "scheme/real_fields.h"
#include "scheme/stabilization/stabilizer.h"
#include "scheme/tile_state.h"

namespace hime::internal
{
  /// All stabilizers of a run. Each call goes to each of them.
  template <int dim>
  class Stabilizers
  {
  public:
    /// The most numbers that they will store at a point by the end of a run.
    static unsigned int values_at_each_point(const Outlook<dim> &outlook);

    /// `start` holds rates in place of the level before. The setting must outlive them.
    Stabilizers(const Setting<dim> &setting, const Fields &start);

    /// Adds those that need the fields complete at both levels.
    void complete(const StatesOfFields<dim> &states, const Fields &fields, std::vector<std::string> &warnings);

    Demands measure(const Fields &fields, ActiveTiles active);
    void    apply(Fields &fields, Part part) const;
    bool    need_all_tiles() const;
    void    apply_to_all(Fields &fields);
    void    serialize(Archive &archive, const Fields &fields);

  private:
    const Setting<dim> &setting;

    struct Member
    {
      std::unique_ptr<Stabilizer<dim>> stabilizer;

      /// Which of the real fields it is shown.
      bool is_imaginary;
    };

    /// Their order is that of their records in a checkpoint.
    std::vector<Member> all;
  };
}
