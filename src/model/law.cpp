#include "model/law.hpp"

namespace anisotet {

void Traits::merge(const Traits& other) {
  has_source |= other.has_source;
  has_exchange |= other.has_exchange;
  is_constant_in_cells &= other.is_constant_in_cells;
  is_constant_by_region &= other.is_constant_by_region;
  matrix_varies |= other.matrix_varies;
  loads_vary |= other.loads_vary;
  has_sharp_source |= other.has_sharp_source;
  terms_vary |= other.terms_vary;
  is_nonlinear |= other.is_nonlinear;
  stores_by_u |= other.stores_by_u;
  may_fix_level |= other.may_fix_level;
  jumps_in_u |= other.jumps_in_u;
  has_velocity |= other.has_velocity;
  has_contact |= other.has_contact;
  has_blocks |= other.has_blocks;
  has_mobility |= other.has_mobility;
}

const char* name_of(Term<double> term) {
  return term == &Law::source    ? "the source"
         : term == &Law::storage ? "the storage"
                                 : "the reaction";
}

double Blocks::storage_felt(const Vec3& place, double age) const {
  const double whole = storage(place), slowness = whole / (exchange(place) * age);
  if (!are_slabs || slowness == 0) return whole / (1 + slowness);
  return whole * std::tanh(std::sqrt(slowness)) / std::sqrt(slowness);
}

Traits Law::traits() const {
  bool has_u = false;
  for_each_term([&](auto term) { has_u |= (this->*term).varies.in_u; });
  return {.has_source = !source.is_zero(),
          .has_exchange = !exchange.is_zero(),
          .is_constant_in_cells = diffusion.is_constant_in_elements(),
          .is_constant_by_region = diffusion.is_constant(),
          .matrix_varies =
              diffusion.varies.in_time || storage.varies.in_time || exchange.varies.in_time,
          .loads_vary = source.varies.in_time || ambient.varies.in_time || contact.varies.in_time ||
                        velocity.varies.in_time,
          .has_sharp_source = !source.varies.sharp_parts.empty(),
          .terms_vary = diffusion.varies.in_time || exchange.varies.in_time ||
                        contact.varies.in_time || velocity.varies.in_time,
          .is_nonlinear = has_u,
          .stores_by_u = storage.varies.in_u,
          .may_fix_level = may_fix_level(),
          .jumps_in_u = diffusion.varies.jumps_in_u || source.varies.jumps_in_u ||
                        exchange.varies.jumps_in_u || contact.varies.jumps_in_u,
          .has_velocity = !velocity.is_zero(),
          .has_contact = !contact.is_zero(),
          .has_blocks = blocks.has_value(),
          .has_mobility = mobility.varies.in_u};
}

void Law::set_time(double time) {
  for_each_term([&](auto term) { (this->*term).set_time(time); });
  velocity.set_time(time);
  content.set_time(time);
}

}  // namespace anisotet
