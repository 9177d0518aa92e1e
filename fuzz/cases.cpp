// Reads each input as a table of fractures, an expression, an override and a case file.

#include <cstdint>

#include "accept_refusal.hpp"
#include "casefile/boundaries.hpp"
#include "casefile/materials.hpp"
#include "casefile/reservoir_keys.hpp"
#include "casefile/settings.hpp"
#include "casefile/time_keys.hpp"
#include "io/text.hpp"
#include "reservoir/horizons/height_map.hpp"
#include "reservoir/network.hpp"
#include "reservoir/schedule_file.hpp"
#include "reservoir/survey.hpp"

namespace anisotet {
namespace {

/// No mesh is made, and no file that a case names is opened.
void read_keys(const Document& document) {
  const Entry& root = document.root;
  const Scope scope(root["constants"], bool(root["time"]));
  if (root["time"]) accept_refusal([&] { read_timeline(root, scope); });
  accept_refusal([&] { read_materials(root, scope); });
  accept_refusal([&] { read_boundaries(root, scope); });
  accept_refusal([&] { read_adapt(root, scope); });
  accept_refusal([&] { read_probes(root, scope); });
  accept_refusal([&] { read_sections(root, scope); });
  for (const Entry* fracture : root["fracture"].items()) {
    if ((*fracture)["file"]) return;
  }
  const auto may_name_file = [](const Entry& entry) {
    return entry.is(Entry::Kind::text) || entry.is(Entry::Kind::table);
  };
  const auto has_text = [&](const Entry* layer) {
    return std::ranges::any_of((*layer)["z"].children, may_name_file);
  };
  const auto has_survey = [&](const Entry* well) {
    return may_name_file((*well)["path"]) || may_name_file((*well)["schedule"]);
  };
  if (root["reservoir"]["top"] || root["reservoir"]["base"] || root["reservoir"]["grid"] ||
      root["fluid"]["table"])
    return;
  if (std::ranges::any_of(root["layer"].items(), has_text) ||
      std::ranges::any_of(root["well"].items(), has_survey))
    return;
  if (root["reservoir"]) read_reservoir(document, scope);
}

void read_as_any_text(const std::string& text) {
  accept_refusal([&] { parse_network(text, "input"); });
  accept_refusal([&] {
    Table table = parse_coordinate_table(text, "input");
    table.keep_well("A");
    read_survey(table, {}, text.size() % 2 == 0);
  });
  accept_refusal([&] {
    HeightPoints given = parse_heights(text, "input", {});
    map_heights(given, {{}, {1, 1, 1}}, {}).height(Vec3{});
  });
  accept_refusal([&] {
    TimeTable file = parse_time_table(text, "input");
    const std::vector<double> times = file.sort_by_time(1, TimeTable::DateOrder::unknown).values;
    controls_in(file, times, {"A", kUnitSystems[0], false, false});
  });
  accept_refusal([&] { Document().set(text); });
  accept_refusal([&] { read_keys(parse_document(text)); });
  Entry formula;
  formula.kind = Entry::Kind::text;
  formula.string = text;
  accept_refusal([&] { Scope(Entry()).coefficient(formula)({1, 2, 3}); });
}

}  // namespace
}  // namespace anisotet

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  anisotet::read_as_any_text(anisotet::decode_text({reinterpret_cast<const char*>(data), size}));
  return 0;
}
