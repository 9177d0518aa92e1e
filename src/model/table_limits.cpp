#include "model/table_limits.hpp"

#include <fmt/format.h>

#include <map>
#include <vector>

#include "mesh/share.hpp"

namespace anisotet {
namespace {

/// An argument may pass a table's rows by this share of their span unremarked.
constexpr double kTableSlack = 1e-6;

template <class Cell>
void mark_vertices(const std::vector<Cell>& cells, const std::vector<int>& tags, int tag,
                   std::vector<bool>& marks) {
  for (std::size_t c = 0; c < cells.size(); ++c) {
    if (tags[c] != tag) continue;
    for (const Index v : cells[c]) marks[v] = true;
  }
}

}  // namespace

std::optional<std::string> warning_of_tables(const Mesh& mesh, const Problem& problem,
                                             std::span<const double> u, const ValueRange& limits) {
  std::map<std::string, std::pair<const TableUse*, ValueRange>> calls;
  const auto look_at = [&](const auto& coefficient, int tag, bool is_region) {
    if (coefficient.varies.tables.empty()) return;
    std::vector<bool> holds(mesh.points.size());
    is_region ? mark_vertices(mesh.tets, mesh.regions, tag, holds)
              : mark_vertices(mesh.triangles, mesh.triangle_tags, tag, holds);
    for (const auto& use : coefficient.varies.tables) {
      auto& [table, arguments] = calls[use->name];
      table = use.get();
      for (std::size_t v = 0; v < holds.size(); ++v) {
        if (holds[v])
          arguments.note(
              use->argument(mesh.points[v], coefficient.time(), limits.nearest_to(u[v])));
      }
    }
  };
  for_each_coefficient(problem, look_at);
  for (const auto& [region, law] : problem.materials) look_at(law.velocity, region, true);

  std::string text;
  for (const auto& [name, call] : calls) {
    const TableUse& table = *call.first;
    const double lowest = team_of(mesh).min(call.second.lowest),
                 highest = team_of(mesh).max(call.second.highest);
    const double below = table.first - lowest, above = highest - table.last;
    if (!(std::max(below, above) > kTableSlack * (table.last - table.first))) continue;
    text += fmt::format(
        "the table \"{}\" is needed at {:.6g}, but its rows reach only from {:g} to {:g}; ", name,
        below > above ? lowest : highest, table.first, table.last);
  }
  if (text.empty()) return {};
  return text + "the nearest row is taken, so add rows if that is wrong";
}

}  // namespace anisotet
