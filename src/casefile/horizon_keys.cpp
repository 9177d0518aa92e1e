#include "casefile/horizon_keys.hpp"

#include "casefile/borders.hpp"
#include "casefile/data_file.hpp"
#include "core/format.hpp"
#include "discrete/system.hpp"
#include "formula/borders.hpp"
#include "io/text.hpp"
#include "reservoir/horizons/height_map.hpp"

namespace anisotet {
namespace {

constexpr int kPlanCells = 200;

bool names_horizon_file(const Entry& entry, const Document& document) {
  if (!entry.is(Entry::Kind::text)) return entry.is(Entry::Kind::table);
  const std::string ending = lower_case(std::filesystem::path(entry.string).extension().string());
  std::error_code ignored;
  return is_word_of(ending, ".xyz .csv .tsv .txt .dat .zmap .zmp .irap .grd .asc .xz .gz") ||
         (!cell_number(entry.string) && entry.string.find_first_of("./") != std::string::npos &&
          std::filesystem::is_regular_file(document.folder / entry.string, ignored));
}

/// Where between two places a step lifts the base above the top beside it, if it does.
std::optional<Vec3> severing_step(const Level& top, const Level& base, Vec3 low, Vec3 high) {
  const auto is_severed = [&](const Vec3& a, const Vec3& b) {
    return top.height(a) <= base.height(b);
  };
  for (int halving = 0; halving < 30; ++halving) {
    const Vec3 middle = 0.5 * (low + high);
    (is_severed(low, middle) ? high : low) = middle;
    if (!is_severed(low, high)) return {};
  }
  return low;
}

/// Empty unless it is smooth.
Sheet sheet_at_height(const Formula& height) {
  if (!is_smooth_in_space(height)) return {};
  FormulaBuilder built;
  const int z = built.insert(Formula(Variable::z));
  return zeros_of(built.take(built.add(Op::subtract, z, built.insert(height)))).sheet;
}

void note_once(std::vector<std::string>& notes, const std::string& note) {
  if (std::ranges::count(notes, note) == 0) notes.push_back(note);
}

}  // namespace

LevelReader::LevelReader(const Document& document, const Scope& scope, Reservoir& reservoir)
    : document_(document), scope_(scope), reservoir_(reservoir) {
  const Bounds3& box = reservoir.box;
  for (int i = 0; i <= kPlanCells; ++i) {
    for (int j = 0; j <= kPlanCells; ++j) {
      samples_.push_back(
          reservoir.turn.place({std::lerp(box.min.x, box.max.x, double(i) / kPlanCells),
                                std::lerp(box.min.y, box.max.y, double(j) / kPlanCells), 0}));
    }
  }
}

Level LevelReader::flat(double height) const {
  return {{height}, std::vector(samples_.size(), height), {}, height, height};
}

Level LevelReader::read(const Entry& entry) {
  Level level;
  const bool is_file = names_horizon_file(entry, document_);
  const bool are_depths = is_file && read_file(entry, level);
  if (!is_file) level.height = scope_.coefficient(entry);
  if (!is_file && entry.is(Entry::Kind::text))
    level.sheet = sheet_at_height(scope_.formula_of(entry));
  ValueRange range;
  for (const Vec3& p : samples_) {
    level.heights.push_back(level.height(p));
    range.note(level.heights.back());
    if (!is_file && level.height({p.x, p.y, 1}) != level.heights.back())
      entry.fail_expecting("a height that depends on x and y alone");
  }
  for (const Vec3& node : level.nodes) range.note(node.z);
  level.lowest = range.lowest;
  level.highest = range.highest;
  require_side_of_box(entry, level, are_depths);
  return level;
}

bool LevelReader::read_file(const Entry& entry, Level& level) {
  const DataFile file(entry, document_, reservoir_.units);
  HeightPoints given = parse_heights(file.text, file.name, file.meaning);
  HeightMap map = map_heights(given, reservoir_.box, reservoir_.turn);
  level.height = std::move(map.height);
  level.nodes = std::move(map.nodes);
  const auto count = std::ranges::count_if(given.points, [](auto& p) { return !std::isnan(p.z); });
  note_once(reservoir_.files_read, fmt::format("{} {} from {}", count,
                                               given.are_depths ? "depths" : "heights", file.name));
  for (const std::string& warning : given.source.warnings) note_once(reservoir_.warnings, warning);
  return given.are_depths;
}

/// A horizon with the wrong sign is far from the box, and its mirror image in z = 0 is near it.
void LevelReader::require_side_of_box(const Entry& entry, const Level& level,
                                      bool are_depths) const {
  const double low = reservoir_.box.min.z, high = reservoir_.box.max.z;
  const auto distance = [&](double z) { return std::max({low - z, z - high, 0.0}); };
  const double middle = level.heights[level.heights.size() / 2];
  const bool is_file = names_horizon_file(entry, document_);
  if (level.lowest * level.highest <= 0 || distance(-middle) > distance(middle) / 2) return;
  if (distance(middle) == 0 || (entry["depths"] && middle * (low + high) >= 0)) return;
  const std::string cure =
      !is_file ? "z is upwards, so give a depth with a minus sign"
               : fmt::format("if the file holds {}, write {{ file = \"{}\", depths = {} }}",
                             are_depths ? "heights, with z upwards" : "depths",
                             entry["file"] ? entry["file"].string : entry.string, !are_depths);
  const std::string fault = fmt::format(
      "the horizon lies at z = {:.6g} to {:.6g}, but the box at {:.6g} to {:.6g}; {}, and "
      "otherwise move the box to it",
      level.lowest, level.highest, low, high, cure);
  // A hill may stand a little above a box that ends at zero.
  if (distance(middle) > (high - low) / 2 && (is_file || entry.key.starts_with("reservoir")))
    entry.fail(fault);
  if (is_file && !entry["depths"]) reservoir_.warnings.push_back(entry.origin() + ": " + fault);
}

void LevelReader::require_above(const Level& top, const Level& base, const Entry& blamed,
                                bool may_touch) const {
  const auto require = [&](const Vec3& p, double upper, double lower) {
    if (upper - lower > (may_touch ? -1 : 1) * reservoir_.slack()) return;
    blamed.fail(fmt::format(
        "the horizons cross: at x = {:.9g}, y = {:.9g} the top is at {:.9g} and the base at "
        "{:.9g}; {}",
        p.x, p.y, upper, lower,
        may_touch ? "keep the top above, or end the layer with max(top, base)"
        : lower > 0 && !(top.nodes.empty() && base.nodes.empty())
            ? "z is upwards, so if these are depths, give each file as { file = \"...\", depths = "
              "true }, and the box negative heights"
            : "keep the top above the base, with z upwards"));
  };
  for (std::size_t k = 0; k < samples_.size(); ++k)
    require(samples_[k], top.heights[k], base.heights[k]);
  for (const Vec3& p : top.nodes) require(p, p.z, base.height(p));
  for (const Vec3& p : base.nodes) require(p, top.height(p), p.z);
}

void LevelReader::require_connected(const Level& top, const Level& base,
                                    const Entry& blamed) const {
  for (std::size_t k = 0; k < samples_.size(); ++k) {
    const std::size_t row = kPlanCells + 1;
    for (const std::size_t next : {k + row, (k + 1) % row == 0 ? k : k + 1}) {
      if (next >= samples_.size()) continue;
      const auto [low, high] =
          top.heights[k] < top.heights[next] ? std::pair{k, next} : std::pair{next, k};
      if (top.heights[low] > base.heights[high]) continue;
      const auto step = severing_step(top, base, samples_[low], samples_[high]);
      if (!step) continue;
      blamed.fail(
          fmt::format("at x = {:.9g}, y = {:.9g} an upright step is higher than the reservoir "
                      "is thick, and cuts it apart; give the step a slope, and if it seals, "
                      "a [[fracture]] with barrier = true",
                      step->x, step->y));
    }
  }
}

int LevelReader::number_of(const Level& level) {
  if (level.is_flat()) return kNone;
  const auto [place, is_new] = numbers_.try_emplace(level.heights, int(reservoir_.horizons.size()));
  if (is_new) {
    reservoir_.horizons.push_back(
        {[height = level.height](const Vec3& p) { return p.z - height(p); }, true, level.sheet});
  }
  return place->second;
}

}  // namespace anisotet
