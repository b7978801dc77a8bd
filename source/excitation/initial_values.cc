#include <hime/excitation/excitation.h>

namespace hime
{
  namespace
  {
    /// Nothing for an empty entry, and else exactly `n_vectors`.
    template <int dim>
    std::vector<typename InitialValues<dim>::Field> read_vectors(const Entry &entry, const unsigned int n_vectors)
    {
      const std::vector<Expression> all = entry.expressions("xyzt");
      AssertThrow(all.empty() || n_vectors > 0, entry.error("no material in use has a pole or a transition."));
      AssertThrow(all.empty() || all.size() == 3 * std::size_t(n_vectors),
                  entry.error("needs ", 3 * n_vectors, " expressions split by semicolons, but has ", all.size(), "."));

      std::vector<typename InitialValues<dim>::Field> fields;
      for (std::size_t i = 0; i < all.size(); i += 3)
        fields.emplace_back(
          [x = all[i], y = all[i + 1], z = all[i + 2]](const Point<dim> &point, MaterialId /*material*/)
          {
            const Point<3> place = in_space(point);
            return Vector3({x(place, 0), y(place, 0), z(place, 0)});
          });
      return fields;
    }
  }

  template <int dim>
  void InitialValues<dim>::declare_parameters(Section &section)
  {
    section.declare(
      "E", "",
      "Three expressions. The incident wave at t = 0 is added, so it should not have reached a body by then [field].");
    section.declare("E rate", "", "Three expressions for the time derivative of E [field/time].");
    section.declare(
      "P", "",
      "Three expressions for each pole, and then for each transition, of the material that has the most [field].");
    section.declare("P rate", "", "As many expressions for the time derivative of P [field/time].");
    section.declare("H", "",
                    "Three expressions, whose curl is the rate of D. Only an energy monitor needs them, and only if "
                    "that rate is not zero [A/m].");
  }

  template <int dim>
  InitialValues<dim> InitialValues<dim>::read(const Section &section, const unsigned int n_polarizations)
  {
    const auto single = [&](const char *key)
    {
      const auto fields = read_vectors<dim>(section[key], 1);
      return fields.empty() ? Field() : fields[0];
    };
    Field H = single("H");
    if (H)
      H = [given = H, unit = section.units().usual(Units::Quantity::magnetic_field)](
            const Point<dim> &point, const MaterialId material) { return unit * given(point, material); };
    return {single("E"), single("E rate"), read_vectors<dim>(section["P"], n_polarizations),
            read_vectors<dim>(section["P rate"], n_polarizations), H};
  }

  template struct InitialValues<2>;
  template struct InitialValues<3>;
}
