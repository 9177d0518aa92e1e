#include "reservoir/fracture_flow.hpp"

#include <fmt/core.h>

#include "anisotet/error.hpp"
#include "reservoir/fluid/pressure_laws.hpp"

namespace anisotet {
namespace {

/// A fracture that conducts less than rock of this share of its size changes nothing by that.
constexpr double kNegligibleFilm = 1e-5;

/// The drop in pressure across a fracture for a unit of flow, at unit mobility.
double resistance_across(const Fracture& fracture) {
  if (fracture.conductivity == 0) return kInfinity;
  return std::pow(fracture.aperture.value_or(0), 2) / fracture.conductivity;
}

/// The rock's permeability across a fracture, wherever it passes.
struct RockRange {
  double least = kInfinity, most = 0;
};

bool blocks(const Fracture& fracture, const RockRange& rock) {
  const auto refuse = [&](std::string_view why) {
    throw InputError(fmt::format("{}: {}", fracture.origin, why));
  };
  if (rock.most == 0) refuse("no part of it is left in the mesh; move it into the rock");
  const bool seals = fracture.conductivity == 0;
  if (seals && fracture.widening) {
    refuse("a volume cannot seal completely; leave out the width, or give a small permeability");
  }
  if (seals) return true;
  const bool tight_across =
      fracture.widening && fracture.widening->across.value_or(kInfinity) < rock.most;
  if (!fracture.aperture) {
    const double film = kNegligibleFilm * fracture.outline.size() * rock.least;
    if (tight_across) return fracture.meant_as_barrier || fracture.conductivity < film;
    if (!fracture.meant_as_barrier && fracture.conductivity >= film) return false;
    refuse(
        "a conductivity alone cannot block flow, and this is a barrier or conducts next to "
        "nothing; give its aperture too");
  }
  const bool barrier = fracture.conductivity < rock.most * fracture.aperture.value_or(0);
  if (fracture.meant_as_barrier && !barrier && !tight_across) {
    refuse("it is as permeable as the rock, so it cannot block flow; lower its permeability");
  }
  if (barrier && fracture.widening && fracture.widening->across && !tight_across) {
    refuse("it is a barrier, but with this `across` it cannot block flow; leave `across` out");
  }
  return barrier || fracture.meant_as_barrier;
}

/// Along the volume it has the fracture's conductivity, but never less than the rock that it
/// replaces. Across, it has the resistance of the fracture and that rock in a row.
Spectrum widened_permeability(const Fracture& fracture, const Sym3& rock) {
  const Widening wide = fracture.widening.value_or(Widening{});
  const Vec3& normal = fracture.outline.normal();
  const auto [strike, dip] = strike_and_dip(normal);
  const double rock_width = wide.width - fracture.aperture.value_or(0);
  const auto along = [&](const Vec3& direction) {
    return std::max(fracture.conductivity, rock_width * quadratic(rock, direction)) / wide.width;
  };
  const double resistance = resistance_across(fracture) + rock_width / quadratic(rock, normal);
  return {{wide.across.value_or(wide.width / resistance), along(strike),
           wide.along_dip.value_or(along(dip))},
          {normal, strike, dip}};
}

/// Conduits add up where they cross. A barrier blocks whatever crosses it.
Sym3 crossing_permeability(const std::vector<Fracture>& fractures, bool blocked, const Sym3& rock) {
  if (fractures.empty()) return rock;
  Sym3 sum;
  double tightest = kInfinity;
  for (const Fracture& fracture : fractures) {
    const Spectrum permeability = widened_permeability(fracture, rock);
    sum += compose(permeability);
    tightest = std::min(tightest, permeability.values[0]);
  }
  return blocked && fractures.size() > 1 ? isotropic(tightest) : sum;
}

Coefficient<Sym3> filling_diffusion(const Reservoir& reservoir, const Filling& filling,
                                    const std::vector<bool>& barriers) {
  std::vector<Fracture> fractures;
  bool blocked = false;
  for (const int f : filling.fractures) {
    fractures.push_back(reservoir.fractures[f]);
    blocked = blocked || barriers[f];
  }
  const auto diffusion = [fractures, blocked, mobility = reservoir.mobility()](const Vec3&,
                                                                               const Sym3& rock) {
    return mobility * crossing_permeability(fractures, blocked, rock);
  };
  return combined(diffusion, reservoir.zones[filling.zone].permeability);
}

Pores pores_of(const Reservoir& reservoir, const Filling& filling) {
  double volume = 0, storage = 0, rock_share = 1;
  for (const int f : filling.fractures) {
    const Fracture& fracture = reservoir.fractures[f];
    if (!fracture.storage) continue;
    const double width = fracture.widening.value_or(Widening{}).width;
    const double share = fracture.aperture.value_or(width) / width;
    volume = std::lerp(volume, fracture.pores, share);
    storage = std::lerp(storage, *fracture.storage, share);
    rock_share *= 1 - share;
  }
  const auto mixed = [&](double own, const Coefficient<double>& of_rock) {
    return combined([=](const Vec3&, double rock) { return own + rock_share * rock; }, of_rock);
  };
  const Zone& zone = reservoir.zones[filling.zone];
  return {mixed(volume, zone.pores), mixed(storage, zone.storage)};
}

}  // namespace

std::vector<bool> find_barriers(const Reservoir& reservoir, const Mesh& mesh,
                                const Contents& contents) {
  std::vector<RockRange> rocks(reservoir.fractures.size());
  const auto sample = [&](const std::vector<int>& fractures, Index tet) {
    for (const int f : fractures) {
      const Zone& zone = reservoir.zones[contents.fillings[tet].zone];
      const double across = quadratic(zone.permeability(centroid(corners(mesh, mesh.tets[tet]))),
                                      reservoir.fractures[f].outline.normal());
      rocks[f] = {std::min(rocks[f].least, across), std::max(rocks[f].most, across)};
    }
  };
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) sample(contents.fillings[t].fractures, t);
  for (const FaceContent& face : contents.faces) sample(face.fractures, face.tet);

  std::vector<bool> barriers(rocks.size());
  for (std::size_t f = 0; f < rocks.size(); ++f) {
    barriers[f] = blocks(reservoir.fractures[f], rocks[f]);
  }
  return barriers;
}

Law filling_law(const Reservoir& reservoir, const Filling& filling,
                const std::vector<bool>& barriers) {
  Law law{filling_diffusion(reservoir, filling, barriers)};
  RockLaws rock = reservoir.zones[filling.zone].laws;
  double start = kInfinity;
  for (const int f : filling.fractures) {
    rock.modulus = reservoir.fractures[f].modulus;
    start = std::min(start, barriers[f] ? 0 : reservoir.fractures[f].start);
  }
  add_pressure_laws(reservoir, pores_of(reservoir, filling), rock, law);
  if (start > 0 && start < kInfinity)
    law.opening = {start, filling_diffusion(reservoir, {filling.zone, {}}, barriers),
                   law.diffusion};
  return law;
}

Coefficient<double> filling_pores(const Reservoir& reservoir, const Filling& filling) {
  const std::optional<DualPorosity>& blocks = reservoir.zones[filling.zone].laws.blocks;
  return combined([](const Vec3&, double own, double more) { return own + more; },
                  pores_of(reservoir, filling).volume, blocks ? blocks->pores : 0);
}

Surface fracture_surface(const Reservoir& reservoir, const std::vector<int>& fractures,
                         const std::vector<bool>& barriers, bool is_in_side) {
  const double share = is_in_side ? 0.5 : 1;
  Surface surface;
  double resistance = 0, pores = 0, modulus = 0;
  surface.opens_at = kInfinity;
  for (const int f : fractures) {
    const Fracture& fracture = reservoir.fractures[f];
    const double conductance = share * reservoir.mobility() * fracture.conductivity;
    surface.conductance += conductance;
    if (conductance > 0)
      modulus = std::lerp(modulus, fracture.modulus, conductance / surface.conductance);
    surface.storage += share * fracture.storage.value_or(0) * fracture.aperture.value_or(0);
    pores += share * fracture.pores * fracture.aperture.value_or(0);
    surface.opens_at = std::min(surface.opens_at, fracture.start);
    if (barriers[f]) resistance += resistance_across(fracture);
  }
  const bool stores = surface.storage > 0;
  add_pressure_laws(reservoir, {stores ? pores / surface.storage : 0, stores ? 1 : 0}, {modulus},
                    surface.law);
  if (resistance > 0 && !is_in_side) surface.transmissibility = reservoir.mobility() / resistance;
  return surface;
}

}  // namespace anisotet
