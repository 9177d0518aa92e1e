#include "casefile/fracture_keys.hpp"

#include <numbers>

#include "anisotet/error.hpp"
#include "casefile/rock_keys.hpp"
#include "casefile/rock_law_keys.hpp"
#include "casefile/schedule_keys.hpp"
#include "core/format.hpp"
#include "io/text.hpp"
#include "reservoir/network.hpp"

namespace anisotet {
namespace {

/// Reads one [[fracture]], which may stand for many.
class FractureReader {
 public:
  FractureReader(const Entry& entry, std::string name, const Scope& scope, Reservoir& reservoir)
      : entry_(entry), name_(std::move(name)), scope_(scope), reservoir_(reservoir) {}

  std::optional<Bounds3> read(const Document& document) {
    allow({"center", "centre", "well", "stages", "polygon", "file", "half_length", "height",
           "strike", "dip"});
    const Entry& place = entry_.one_of({"center", "centre", "well", "polygon", "file"});
    if (!place) entry_.fail("it has no place; add center, polygon, file, or well and stages");
    read_flow();
    modulus_ = read_modulus(entry_, reservoir_, scope_);
    if (const Entry& start = entry_["start"]) {
      if (!scope_.time_use())
        start.fail("a steady case has no start; add a [time] table, or leave this out");
      start_ = std::max(0.0, read_time(start, scope_));
    }
    read_own_storage(document.root["reservoir"]);
    if (place.name == "file" || place.name == "polygon") allow({place.name});
    if (place.name == "file") return read_file(place.file(document.folder));
    if (place.name == "polygon") {
      read_polygons(place);
    } else if (place.name == "well") {
      read_stages(place);
    } else {
      allow({place.name, "half_length", "height", "strike", "dip"});
      const double strike = scope_.number(entry_.require("strike", "45"));
      add(name_, entry_.origin(), rectangle(scope_.point(place), strike));
    }
    return {};
  }

 private:
  void allow(Words keys) const {
    keys.insert(keys.end(),
                {"name", "aperture", "permeability", "conductivity", "barrier", "width", "across",
                 "along_dip", "porosity", "compressibility", "permeability_modulus", "start"});
    entry_.allow(keys);
  }

  /// A number above zero, or zero too. The message names the fracture.
  std::optional<double> amount(std::string_view key, bool may_be_zero = false) const {
    const Entry& given = entry_[key];
    if (!given) return {};
    const double value = scope_.number(given);
    if (value > 0 || (may_be_zero && value == 0)) return value;
    given.fail(fmt::format("it is {} for \"{}\"; give a value above zero", value, name_));
  }

  void read_flow() {
    aperture_ = amount("aperture");
    barrier_ = entry_["barrier"] && entry_["barrier"].boolean();
    const Entry& flow = entry_.one_of({"permeability", "conductivity"});
    if (!flow && !barrier_) {
      entry_.fail("give it an aperture and a permeability, a conductivity, or barrier = true");
    }
    conductivity_ = flow ? amount(flow.name, true).value_or(0) : 0;
    if (flow.name == "permeability" && conductivity_ > 0) {
      conductivity_ *= scope_.number(entry_.require("aperture", "0.01"));
    }
    const auto width = amount("width");
    for (const char* key : {"across", "along_dip"}) {
      if (entry_[key] && !width) entry_[key].fail("only a volume takes this; give a width too");
    }
    if (!width) return;
    if (*width < aperture_.value_or(0)) entry_["width"].fail_expecting("at least the aperture");
    widening_ = {*width, {}, amount("across"), amount("along_dip")};
  }

  void read_own_storage(const Entry& defaults) {
    if (!entry_["porosity"] && !entry_["compressibility"]) return;
    const Entry& porosity = entry_.require("porosity", "0.3");
    if (!aperture_ && !widening_) porosity.fail("a fracture stores in its aperture; give that too");
    const auto [volume, storage] = read_pores({&entry_, &defaults}, reservoir_, scope_);
    if (!storage.is_constant())
      porosity.fail("give a fracture one number for this, and one for its compressibility");
    storage_ = storage.constant;
    pores_ = volume.constant;
  }

  Outline rectangle(const Vec3& centre, double strike) const {
    const double dip = entry_["dip"] ? scope_.number(entry_["dip"]) : 90;
    if (dip < 0 || dip > 90) entry_["dip"].fail_expecting("degrees from 0, flat, to 90, upright");
    entry_.require("half_length", "400");
    entry_.require("height", "300");
    return fracture_rectangle(centre, amount("half_length").value_or(0),
                              amount("height").value_or(0), strike, dip);
  }

  void add(const std::string& name, const std::string& where, const Outline& corners) {
    const std::string origin = fmt::format("{} (\"{}\")", where, name);
    reservoir_.fractures.push_back({name, origin, Polygon(corners, origin), conductivity_,
                                    aperture_, barrier_, widening_, storage_, pores_, modulus_,
                                    start_});
  }

  /// One list of corners, or a list of such lists.
  void read_polygons(const Entry& list) {
    const auto holds_lists = [](const Entry& entry) {
      return !entry.children.empty() && entry.children[0].is(Entry::Kind::list);
    };
    if (!holds_lists(list) || !holds_lists(list.children[0])) {
      return add(name_, list.origin(), scope_.points(list));
    }
    for (std::size_t k = 0; k < list.children.size(); ++k) {
      const Entry& polygon = list.children[k];
      add(fmt::format("{}-{}", name_, k + 1), polygon.origin(), scope_.points(polygon));
    }
  }

  std::optional<Bounds3> read_file(const std::filesystem::path& path) {
    const Network network = parse_network(read_text(path), path.string());
    for (std::size_t k = 0; k < network.rows.size(); ++k) {
      const Network::Row& row = network.rows[k];
      const std::string label = row.name.empty() ? std::to_string(k + 1) : row.name;
      const bool is_number = label.find_first_not_of("0123456789") == std::string::npos;
      add(is_number ? name_ + "-" + label : label, fmt::format("{}:{}", path.string(), row.line),
          row.corners);
    }
    if (const auto& unused = network.unused_columns; !unused.empty()) {
      reservoir_.warnings.push_back(
          fmt::format("{}: these columns are not read, and the table's own keys hold for all: {}",
                      path.string(), listing({unused.begin(), unused.end()})));
    }
    reservoir_.warnings.insert(reservoir_.warnings.end(), network.warnings.begin(),
                               network.warnings.end());
    reservoir_.files_read.push_back(fmt::format("{} fracture{} from {}", network.rows.size(),
                                                network.rows.size() > 1 ? "s" : "", path.string()));
    return network.box;
  }

  /// How far each stage lies from the start of a well of this length.
  std::vector<double> stage_distances(double length) const {
    const Entry& stages = entry_.require("stages", "3");
    std::vector<double> distances;
    if (!stages.is(Entry::Kind::list)) {
      const long count = scope_.count(stages, 1, 10'000);
      for (long k = 0; k < count; ++k) {
        distances.push_back(count == 1 ? length / 2 : length * double(k) / double(count - 1));
      }
    } else if (stages.children.empty()) {
      stages.fail_expecting("a count, or the distances along the well");
    }
    for (const Entry& stage : stages.children) {
      distances.push_back(scope_.number(stage));
      if (distances.back() >= 0 && distances.back() <= length * (1 + kCoincident)) continue;
      stage.fail_expecting(fmt::format("a distance along the well, from 0 to {:.9g}", length));
    }
    return distances;
  }

  void read_stages(const Entry& well_name) {
    Words names;
    for (const Well& well : reservoir_.wells) names.emplace_back(well.name);
    const Well& well = reservoir_.wells[well_name.choice(names, "well")];
    if (!entry_["start"]) start_ = well.schedule.start;
    int stage = 0;
    for (const double distance : stage_distances(well.path.length())) {
      const Vec3 along = well.path.direction(well.path.leg_at(distance));
      const double transverse = 90 + std::atan2(along.x, along.y) * 180 / std::numbers::pi;
      const double strike = entry_["strike"] ? scope_.number(entry_["strike"]) : transverse;
      const Outline corners = rectangle(well.path.at(distance), strike);
      // Swept along a well that nearly lies in its plane, a volume would be sheared out of shape.
      const bool crosses = std::abs(dot(along, normalized(outline_area(corners)))) > kLeastCrossing;
      if (widening_) widening_->direction = crosses ? std::optional(along) : std::nullopt;
      add(fmt::format("{}-{}", name_, ++stage), entry_.origin(), corners);
    }
  }

  const Entry& entry_;
  std::string name_;
  const Scope& scope_;
  Reservoir& reservoir_;
  double conductivity_ = 0, pores_ = 0, modulus_ = 0, start_ = 0;
  std::optional<double> aperture_, storage_;
  bool barrier_ = false;
  std::optional<Widening> widening_;
};

}  // namespace

std::string name_or_number(const Entry& table, std::string_view word, std::size_t position) {
  const Entry& name = table["name"];
  if (name && name.text().empty()) name.fail("it is empty; give a name, or leave the key out");
  return name ? name.text() : fmt::format("{}{}", word, position + 1);
}

std::optional<Bounds3> read_fractures(const Document& document, const Scope& scope,
                                      Reservoir& reservoir) {
  std::optional<Bounds3> box;
  std::size_t position = 0;
  for (const Entry* entry : document.root["fracture"].items()) {
    FractureReader reader(*entry, name_or_number(*entry, "fracture", position++), scope, reservoir);
    const auto in_file = reader.read(document);
    if (!box) box = in_file;
  }
  return box;
}

}  // namespace anisotet
