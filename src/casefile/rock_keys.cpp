#include "casefile/rock_keys.hpp"

#include "anisotet/error.hpp"
#include "casefile/fracture_keys.hpp"
#include "casefile/horizon_keys.hpp"
#include "casefile/rock_law_keys.hpp"
#include "casefile/tensor.hpp"
#include "core/format.hpp"
#include "reservoir/inactive_rock.hpp"

namespace anisotet {
namespace {

/// The box ends this share of its height beyond a top or a base that is not level.
constexpr double kRoomBeyondHorizon = 0.15;
/// A horizon that makes the reservoir this many times as thick as its box gets a warning.
constexpr double kSuspectThickening = 5;

class RockReader {
 public:
  RockReader(const Document& document, const Scope& scope, Reservoir& reservoir)
      : table_(document.root["reservoir"]),
        scope_(scope),
        reservoir_(reservoir),
        levels_(document, scope, reservoir) {}

  void read_top_and_base() {
    if (!table_["top"] && !table_["base"]) return;
    Bounds3& box = reservoir_.box;
    const Level base = table_["base"] ? levels_.read(table_["base"]) : levels_.flat(box.min.z);
    const Level top = table_["top"] ? levels_.read(table_["top"]) : levels_.flat(box.max.z);
    levels_.require_above(top, base, table_[table_["top"] ? "top" : "base"], false);
    levels_.require_connected(top, base, table_["top"]);
    const double least = top.lowest - base.highest;
    if (!(table_["top"] && table_["base"]) && !(top.nodes.empty() && base.nodes.empty()) &&
        least > kSuspectThickening * box.size().z) {
      reservoir_.warnings.push_back(fmt::format(
          "{}: this makes the reservoir at least {:.4g} {} thick, and its box is {:.4g}; check the "
          "horizon's unit, or move the box to it",
          table_[table_["top"] ? "top" : "base"].origin(), least, reservoir_.units.length,
          box.size().z));
    }
    const double room = kRoomBeyondHorizon * (top.highest - base.lowest);
    box.min.z = base.lowest - (base.is_flat() ? 0 : room);
    box.max.z = top.highest + (top.is_flat() ? 0 : room);
    reservoir_.base = levels_.number_of(base);
    reservoir_.top = levels_.number_of(top);
  }

  Zone& add_rock(const Entry& entry, std::string name, std::vector<Bounds3> boxes) {
    const Entry& given = entry.require("permeability", "[100, 100, 10]");
    const Turn turn = reservoir_.turn;
    const auto permeability =
        combined([turn](const Vec3&, const Sym3& own) { return turn.tensor(own); },
                 read_tensor(given, scope_, true));
    const bool stores = !permeability.is_zero();
    Zone& zone = reservoir_.zones.emplace_back(
        Zone{std::move(name), entry.origin(), std::move(boxes), permeability});
    if (stores) {
      const Pores pores = read_pores({&entry, &table_}, reservoir_, scope_);
      zone.pores = pores.volume;
      zone.storage = pores.storage;
    }
    zone.laws = read_rock_laws(entry, table_, reservoir_, scope_);
    if (!stores) zone.laws = {zone.laws.modulus};
    if (permeability.varies.may_jump && !permeability.varies.in_time &&
        permeability_range(zone, turn).lowest == 0) {
      zone.may_vanish = true;
      follow_jumps(given);
    }
    return zone;
  }

  void add_layer(const Entry& layer, std::size_t position) {
    layer.allow({"name", "z", "permeability", "porosity", "compressibility", "permeability_modulus",
                 "langmuir", "dual_porosity"});
    const Entry& z = layer.require("z", "[0, 10]");
    if (!z.is(Entry::Kind::list) || z.children.size() != 2)
      z.fail_expecting("its base and its top");
    Level base = levels_.read(z.children[0]), top = levels_.read(z.children[1]);
    if (base.heights == top.heights)
      z.fail("the layer has no thickness; give two different levels");
    if (std::ranges::equal(base.heights, top.heights, std::greater_equal())) std::swap(base, top);
    levels_.require_above(top, base, z, true);
    Bounds3 box = reservoir_.box;
    if (base.is_flat()) box.min.z = base.heights[0];
    if (top.is_flat()) box.max.z = top.heights[0];
    Zone& zone = add_rock(layer, name_or_number(layer, "layer", position), {box});
    zone.base = levels_.number_of(base);
    zone.top = levels_.number_of(top);
  }

  void add_zone(const Entry& zone, std::size_t position) {
    zone.allow({"name", "box", "permeability", "porosity", "compressibility",
                "permeability_modulus", "langmuir", "dual_porosity"});
    std::vector<Bounds3> boxes;
    for (const Entry* part : zone.require("box", "{ min = [0, 0, 0], max = [1, 1, 1] }").items()) {
      boxes.push_back(corner_box(*part, scope_));
    }
    add_rock(zone, name_or_number(zone, "zone", position), boxes);
  }

 private:
  void follow_jumps(const Entry& entry) {
    for (const Entry& part : entry.children) follow_jumps(part);
    if (!entry.is(Entry::Kind::text) || !scope_.coefficient(entry).varies.may_jump) return;
    if (!followed_.insert(entry.string).second) return;
    for (const Coefficient<double>& border : scope_.borders(entry)) {
      reservoir_.horizons.push_back({border, false});
    }
  }

  const Entry& table_;
  const Scope& scope_;
  Reservoir& reservoir_;
  LevelReader levels_;
  std::set<std::string> followed_;
};

}  // namespace

Bounds3 corner_box(const Entry& entry, const Scope& scope) {
  entry.allow({"min", "max"});
  return scope.box(entry);
}

void read_rocks(const Document& document, const Scope& scope, Reservoir& reservoir) {
  const Entry& root = document.root;
  RockReader reader(document, scope, reservoir);
  reader.read_top_and_base();
  if (!reservoir.grid && (root["reservoir"]["permeability"] || !(root["layer"] || root["zone"]))) {
    reader.add_rock(root["reservoir"], "matrix", {reservoir.box});
  }
  std::size_t position = 0;
  for (const Entry* layer : root["layer"].items()) reader.add_layer(*layer, position++);
  position = 0;
  for (const Entry* zone : root["zone"].items()) reader.add_zone(*zone, position++);
}

}  // namespace anisotet
