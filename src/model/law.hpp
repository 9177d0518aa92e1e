#pragma once

#include "model/coefficient.hpp"

namespace anisotet {

/// What the solver may take for granted of one or more laws.
struct Traits {
  bool has_source = false, has_exchange = false;
  bool is_constant_in_cells = true;  ///< Of D.
  bool matrix_varies = false;        ///< In time.
  bool loads_vary = false;           ///< In time.
  bool has_sharp_source = false;     ///< It may vary far faster than a polynomial can.

  void merge(const Traits& other);
};

/// The terms of the equation in a region, or of the flow through a surface. Assembly, the rates,
/// the bounds, the estimate and the steps in time know an equation only by these.
///
///     in a region:        storage du/dt - div(diffusion grad u) + exchange u = source
///     through a surface:  -(D grad u) . n = exchange (u - ambient) - source
///
/// The storage and the exchange are never negative, so every law has a maximum principle.
struct Law {
  Coefficient<Sym3> diffusion{};
  Coefficient<double> source{};
  Coefficient<double> storage{1};
  Coefficient<double> exchange{}, ambient{};

  Traits traits() const;
  void set_time(double time);
};

template <class T>
using Term = Coefficient<T> Law::*;

template <class Visit>
void for_each_term(const Visit& visit) {
  visit(&Law::diffusion);
  for (const Term<double> term : {&Law::source, &Law::storage, &Law::exchange, &Law::ambient})
    visit(term);
}

/// What users call a term of a region's law.
inline const char* name_of(Term<Sym3>) { return "the diffusion"; }
const char* name_of(Term<double> term);

}  // namespace anisotet
