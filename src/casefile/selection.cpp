#include "casefile/selection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "io/text.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

std::optional<int> as_tag(const Entry& item) {
  if (item.is(Entry::Kind::number) && std::abs(item.number) < 0x1p31 &&
      item.number == std::floor(item.number)) {
    return static_cast<int>(item.number);
  }
  if (!item.is(Entry::Kind::text)) item.fail_expecting("a name in quotes, or a whole number");
  int number = 0;
  const char* last = item.string.data() + item.string.size();
  const auto [end, error] = std::from_chars(item.string.data(), last, number);
  return error == std::errc{} && end == last ? std::optional(number) : std::nullopt;
}

/// The tags of the groups of this name; failing that, of this name in any case, or this number.
std::set<int> group_tags(const Entry& item, const Mesh& mesh, int dimension) {
  const auto number = as_tag(item);
  std::set<int> exact, loose;
  for (const Group& group : mesh.groups) {
    if (group.dimension != dimension) continue;
    const bool named = !group.name.empty() && equal_ignoring_case(group.name, item.string);
    if (!named && number != group.number) continue;
    (named && group.name == item.string ? exact : loose)
        .insert(group.tags.begin(), group.tags.end());
  }
  return exact.empty() ? loose : exact;
}

[[noreturn]] void fail_unknown(const Entry& item, const Mesh& mesh, int dimension,
                               std::set<int> tags) {
  std::vector<std::string> known;
  Words names;
  for (const Group& group : mesh.groups) {
    if (group.dimension != dimension) continue;
    names.emplace_back(group.name);
    known.push_back(group.name.empty() ? std::to_string(group.number)
                                       : fmt::format("{} ({})", group.name, group.number));
    for (const int tag : group.tags) tags.erase(tag);
  }
  for (const int tag : tags) known.push_back(std::to_string(tag));
  known.emplace_back("all");
  const bool is_name = item.is(Entry::Kind::text);
  item.fail(fmt::format(
      "unknown {} {}; {}(known: {})", dimension == kRegions ? "region" : "boundary",
      is_name ? '"' + item.string + '"' : fmt::format("{}", item.number),
      is_name ? suggestion(item.string, names) : "", listing({known.begin(), known.end()})));
}

}  // namespace

bool means_all(const Entry& entry) { return equal_ignoring_case(entry.string, "all"); }

std::set<int> select_tags(const Entry& entry, const Mesh& mesh, int dimension) {
  if (!entry) return {};
  if (entry.items().empty()) entry.fail("the list is empty; name one, or leave the key out");
  const auto& tags = dimension == kRegions ? mesh.regions : mesh.triangle_tags;
  const std::set<int> known = present(mesh, tags);
  std::set<int> selected;
  for (const Entry* item : entry.items()) {
    std::set<int> found = group_tags(*item, mesh, dimension);
    const auto number = as_tag(*item);
    if (found.empty() && number && known.contains(*number)) found = {*number};
    if (found.empty() && means_all(*item)) {
      found = known;
    } else if (found.empty()) {
      fail_unknown(*item, mesh, dimension, known);
    }
    selected.merge(found);
  }
  return selected;
}

bool names_unknown_group(const Entry& entry, const Mesh& mesh, int dimension) {
  return std::ranges::any_of(entry.items(), [&](const Entry* item) {
    return !as_tag(*item) && !means_all(*item) && group_tags(*item, mesh, dimension).empty();
  });
}

std::string tag_name(const Mesh& mesh, int dimension, int tag) {
  for (const Group& group : mesh.groups) {
    if (group.dimension != dimension || std::ranges::count(group.tags, tag) == 0) continue;
    return group.name.empty() ? std::to_string(group.number) : group.name;
  }
  return std::to_string(tag);
}

}  // namespace anisotet
