#include "casefile/rock_keys.hpp"

#include "anisotet/error.hpp"
#include "casefile/fracture_keys.hpp"
#include "casefile/tensor.hpp"
#include "core/format.hpp"
#include "io/text.hpp"
#include "reservoir/height_grid.hpp"
#include "reservoir/horizons.hpp"
#include "reservoir/inactive_rock.hpp"

namespace anisotet {
namespace {

/// The box ends this share of its height beyond a top or a base that is not level.
constexpr double kRoomBeyondHorizon = 0.15;

bool names_grid(const Entry& entry) {
  if (!entry.is(Entry::Kind::text)) return false;
  const std::string text = lower_case(entry.string);
  return std::ranges::any_of(Words{".xyz", ".csv", ".txt", ".dat"},
                             [&](std::string_view ending) { return text.ends_with(ending); });
}

/// A horizon with its heights at the samples.
struct Level {
  Coefficient<double> height;
  std::vector<double> heights;

  bool is_flat() const { return std::ranges::min(heights) == std::ranges::max(heights); }
};

class RockReader {
 public:
  RockReader(const Document& document, const Scope& scope, Reservoir& reservoir)
      : document_(document),
        table_(document.root["reservoir"]),
        scope_(scope),
        reservoir_(reservoir) {}

  void read_top_and_base() {
    if (!table_["top"] && !table_["base"]) return;
    Bounds3& box = reservoir_.box;
    const Level base = table_["base"] ? read_level(table_["base"]) : flat_level(box.min.z);
    const Level top = table_["top"] ? read_level(table_["top"]) : flat_level(box.max.z);
    require_above(top, base, table_[table_["top"] ? "top" : "base"], false);
    const double room =
        kRoomBeyondHorizon * (std::ranges::max(top.heights) - std::ranges::min(base.heights));
    box.min.z = std::ranges::min(base.heights) - (base.is_flat() ? 0 : room);
    box.max.z = std::ranges::max(top.heights) + (top.is_flat() ? 0 : room);
    reservoir_.base = number_of(base);
    reservoir_.top = number_of(top);
  }

  Zone& add_rock(const Entry& entry, std::string name, std::vector<Bounds3> boxes) {
    const Entry& given = entry.require("permeability", "[100, 100, 10]");
    if (given["field"]) given.fail("a described reservoir has no fields; use a formula");
    Coefficient<Sym3> permeability = read_tensor(given, scope_, true);
    const Turn turn = reservoir_.turn;
    permeability.constant = turn.tensor(permeability.constant);
    if (const auto own = permeability.function)
      permeability.function = [own, turn](const Vec3& p) { return turn.tensor(own(p)); };
    const bool stores = !permeability.is_constant() || trace(permeability.constant) > 0;
    Zone& zone = reservoir_.zones.emplace_back(Zone{
        std::move(name), entry.origin(), std::move(boxes), permeability,
        stores ? read_storage(entry, table_, reservoir_.units, scope_) : Coefficient<double>{}});
    if (permeability.may_jump && !uses_time(given) && permeability_range(zone, turn).lowest == 0) {
      zone.may_vanish = true;
      follow_jumps(given);
    }
    return zone;
  }

  void add_layer(const Entry& layer, std::size_t position) {
    layer.allow({"name", "z", "permeability", "porosity", "compressibility"});
    const Entry& z = layer.require("z", "[0, 10]");
    if (!z.is(Entry::Kind::list) || z.children.size() != 2)
      z.fail_expecting("its base and its top");
    Level base = read_level(z.children[0]), top = read_level(z.children[1]);
    if (base.heights == top.heights)
      z.fail("the layer has no thickness; give two different levels");
    if (std::ranges::equal(base.heights, top.heights, std::greater_equal())) std::swap(base, top);
    require_above(top, base, z, true);
    Bounds3 box = reservoir_.box;
    if (base.is_flat()) box.min.z = base.heights[0];
    if (top.is_flat()) box.max.z = top.heights[0];
    Zone& zone = add_rock(layer, name_or_number(layer, "layer", position), {box});
    zone.base = number_of(base);
    zone.top = number_of(top);
  }

  void add_zone(const Entry& zone, std::size_t position) {
    zone.allow({"name", "box", "permeability", "porosity", "compressibility"});
    std::vector<Bounds3> boxes;
    for (const Entry* part : zone.require("box", "{ min = [0, 0, 0], max = [1, 1, 1] }").items()) {
      boxes.push_back(corner_box(*part, scope_));
    }
    add_rock(zone, name_or_number(zone, "zone", position), boxes);
  }

 private:
  bool uses_time(const Entry& tensor) const {
    const Scope trial = scope_.at_start();
    read_tensor(tensor, trial, true);
    return !trial.time_use()->effects.empty();
  }

  void follow_jumps(const Entry& entry) {
    for (const Entry& part : entry.children) follow_jumps(part);
    if (!entry.is(Entry::Kind::text) || !scope_.coefficient(entry).may_jump) return;
    if (!followed_.insert(entry.string).second) return;
    for (const Coefficient<double>& border : scope_.borders(entry)) {
      reservoir_.horizons.push_back(border.function);
      known_heights_.emplace_back();
    }
  }

  Level flat_level(double height) const { return {{height}, std::vector(samples_.size(), height)}; }

  Level read_level(const Entry& entry) {
    Level level;
    if (names_grid(entry)) {
      const std::filesystem::path file = entry.file(document_.folder);
      const PointTable table = parse_point_table(read_text(file), file.string());
      level.height = read_height_grid(table, reservoir_.box, reservoir_.turn);
      const std::string note = fmt::format("{} heights from {}", table.rows.size(), file.string());
      if (std::ranges::count(reservoir_.files_read, note) == 0)
        reservoir_.files_read.push_back(note);
    } else {
      level.height = scope_.coefficient(entry);
    }
    const Coefficient<double>& height = level.height;
    for (const Vec3& p : samples_) {
      level.heights.push_back(height(p));
      if (height({p.x, p.y, 1}) != level.heights.back())
        entry.fail_expecting("a height that depends on x and y alone");
    }
    return level;
  }

  void require_above(const Level& top, const Level& base, const Entry& blamed,
                     bool may_touch) const {
    for (std::size_t k = 0; k < samples_.size(); ++k) {
      const double thickness = top.heights[k] - base.heights[k];
      if (thickness > (may_touch ? -1 : 1) * reservoir_.slack()) continue;
      blamed.fail(
          fmt::format("the horizons cross: at x = {:.9g}, y = {:.9g} the top is at {:.9g} and the "
                      "base at {:.9g}; {}",
                      samples_[k].x, samples_[k].y, top.heights[k], base.heights[k],
                      may_touch ? "keep the top above, or end the layer with max(top, base)"
                                : "keep the top above the base, with z upwards"));
    }
  }

  /// A level one needs no cut, and gets none.
  int number_of(const Level& level) {
    if (level.is_flat()) return kNone;
    const auto known = std::ranges::find(known_heights_, level.heights) - known_heights_.begin();
    if (known == std::ssize(known_heights_)) {
      known_heights_.push_back(level.heights);
      reservoir_.horizons.push_back(
          [height = level.height](const Vec3& p) { return p.z - height(p); });
    }
    return static_cast<int>(known);
  }

  const Document& document_;
  const Entry& table_;
  const Scope& scope_;
  Reservoir& reservoir_;
  std::vector<Vec3> samples_ = plan_samples(reservoir_.box, reservoir_.turn);
  std::vector<std::vector<double>> known_heights_;  ///< Beside the reservoir's horizons.
  std::set<std::string> followed_;
};

}  // namespace

Bounds3 corner_box(const Entry& entry, const Scope& scope) {
  entry.allow({"min", "max"});
  return scope.box(entry);
}

Coefficient<double> read_storage(const Entry& table, const Entry& reservoir, const Units& units,
                                 const Scope& scope) {
  const auto read = [&](const char* key, const char* example, double most) -> Coefficient<double> {
    const Entry& entry = table[key]         ? table[key]
                         : scope.time_use() ? reservoir.require(key, example)
                                            : reservoir[key];
    if (!entry) return {};
    const Coefficient<double> given = scope.timed(TimeUse::Effect::matrix).non_negative(entry);
    const auto checked = [given, most, origin = entry.origin()](const Vec3& p) {
      const double value = given(p);
      if (value <= most) return value;
      throw InputError(
          fmt::format("{}: it is {}; give a share from 0 to 1, not a percentage", origin, value));
    };
    return given.is_constant() ? Coefficient<double>{checked({})} : Coefficient<double>{0, checked};
  };
  const auto porosity = read("porosity", "0.2", 1),
             compressibility = read("compressibility", "1e-4", kInfinity);
  const auto storage = [=](const Vec3& p) { return units.cube * porosity(p) * compressibility(p); };
  if (porosity.is_constant() && compressibility.is_constant()) return {storage({})};
  return {0, storage};
}

void read_rocks(const Document& document, const Scope& scope, Reservoir& reservoir) {
  const Entry& root = document.root;
  RockReader reader(document, scope, reservoir);
  reader.read_top_and_base();
  if (root["reservoir"]["permeability"] || !(root["layer"] || root["zone"])) {
    reader.add_rock(root["reservoir"], "matrix", {reservoir.box});
  }
  std::size_t position = 0;
  for (const Entry* layer : root["layer"].items()) reader.add_layer(*layer, position++);
  position = 0;
  for (const Entry* zone : root["zone"].items()) reader.add_zone(*zone, position++);
}

}  // namespace anisotet
