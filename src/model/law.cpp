#include "model/law.hpp"

namespace anisotet {

void Traits::merge(const Traits& other) {
  has_source |= other.has_source;
  has_exchange |= other.has_exchange;
  is_constant_in_cells &= other.is_constant_in_cells;
  matrix_varies |= other.matrix_varies;
  loads_vary |= other.loads_vary;
  has_sharp_source |= other.has_sharp_source;
}

const char* name_of(Term<double> term) {
  return term == &Law::source    ? "the source"
         : term == &Law::storage ? "the storage"
                                 : "the reaction";
}

Traits Law::traits() const {
  return {.has_source = !source.is_zero(),
          .has_exchange = !exchange.is_zero(),
          .is_constant_in_cells = diffusion.is_constant(),
          .matrix_varies = (diffusion.varies | storage.varies | exchange.varies).in_time,
          .loads_vary = (source.varies | ambient.varies).in_time,
          .has_sharp_source = !source.varies.sharp_parts.empty()};
}

void Law::set_time(double time) {
  for_each_term([&](auto term) { (this->*term).set_time(time); });
}

}  // namespace anisotet
