#pragma once

#include <optional>
#include "model/coefficient.hpp"

namespace anisotet {

/// What the solver may take for granted of one or more laws.
struct Traits {
  bool has_source = false, has_exchange = false;
  bool is_constant_in_cells = true, is_constant_by_region = true;  ///< Of D.
  bool matrix_varies = false;                                      ///< In time.
  bool loads_vary = false;                                         ///< In time.
  bool has_sharp_source = false;  ///< It may vary far faster than a polynomial can.

  bool terms_vary = false;  ///< In time, of those that multiply u, but for the storage.
  bool is_nonlinear = false;
  bool stores_by_u = false;    ///< The storage depends on u.
  bool may_fix_level = false;  ///< As Law::may_fix_level.
  bool jumps_in_u = false;     ///< Of a term other than the storage.
  bool has_velocity = false;
  bool has_contact = false;  ///< One whose conductance varies.

  bool has_blocks = false;
  bool has_mobility = false;  ///< One that depends on u.

  /// Whether the equations are no fixed symmetric matrix, so that their terms are evaluated point
  /// by point.
  bool is_pointwise() const { return is_nonlinear || has_velocity || has_contact; }
  void merge(const Traits& other);
};

/// A second porosity, which exchanges with the u around it and carries nothing further.
struct Blocks {
  Coefficient<double> storage{}, content{};  ///< As those of a Law.
  /// What enters them in a unit of volume, for a unit of the difference. For slabs it is their
  /// diffusion over the square of half their thickness.
  Coefficient<double> exchange{};
  bool are_slabs = false;

  /// How much of their storage is felt at about this time after a change.
  double storage_felt(const Vec3& place, double age) const;
};

/// The terms of the equation in a region, or of the flow through a surface. Assembly, the rates,
/// the bounds, the estimate and the steps in time know an equation only by these.
///
///     in a region:        storage du/dt + div(velocity u - diffusion grad u) + exchange u = source
///     through a surface:  -(D grad u) . n = exchange (u - ambient) - source
///     across a barrier:   -(D grad u) . n = contact times the jump in u
///
/// The storage, the exchange and the contact are never negative. All but the velocity and the
/// ambient may depend on u, and the contact then takes the mean of its two sides.
struct Law {
  Coefficient<Sym3> diffusion{};
  Coefficient<double> source{};
  Coefficient<double> storage{1};
  Coefficient<double> exchange{}, ambient{};
  Coefficient<double> contact{};
  Coefficient<Vec3> velocity{};

  /// A factor on all that conducts: on the diffusion, on a surface's conductance and
  /// transmissibility, and on the way from there into a well.
  Coefficient<double> mobility{1};
  /// The integral of a storage that depends on u, if that is known.
  Coefficient<double> content{};
  std::optional<Blocks> blocks{};

  /// A region whose diffusion changes once, as a fracture opens.
  struct Opening {
    double time;
    Coefficient<Sym3> before, after;
  };
  std::optional<Opening> opening{};

  /// A source that is given as the total over all laws of one group. See totals.hpp.
  struct Total {
    Coefficient<double> amount;
    int group = 0;
    Coefficient<double> other_source{};
  };
  std::optional<Total> total{};

  /// Whether it takes more the higher u is, or may do so.
  bool may_fix_level() const { return !exchange.is_zero() || source.varies.in_u; }
  /// With what its blocks add at about this time after a change.
  double storage_felt(const Vec3& place, double age) const {
    return storage(place) + (blocks ? blocks->storage_felt(place, age) : 0);
  }
  Traits traits() const;
  void set_time(double time);
};

template <class T>
using Term = Coefficient<T> Law::*;

template <class Visit>
void for_each_term(const Visit& visit) {
  visit(&Law::diffusion);
  for (const Term<double> term :
       {&Law::source, &Law::storage, &Law::exchange, &Law::ambient, &Law::contact, &Law::mobility})
    visit(term);
}

/// What users call a term of a region's law.
inline const char* name_of(Term<Sym3>) { return "the diffusion"; }
const char* name_of(Term<double> term);

}  // namespace anisotet
