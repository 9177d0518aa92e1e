#include "casefile/materials.hpp"

#include "casefile/cell_tensor.hpp"
#include "casefile/selection.hpp"
#include "casefile/tensor.hpp"
#include "core/format.hpp"
#include "core/parallel.hpp"
#include "mesh/elements.hpp"

namespace anisotet {
namespace {

/// The last rule that matches an element, and the last such that gives a diffusion or a storage.
struct MaterialMatch {
  int rule = kNone, diffusion = kNone, storage = kNone;
};

/// In time, a problem is well posed with no diffusion in some direction. That gets a trace.
Coefficient<Sym3> read_diffusion(const Entry& entry, const Scope& scope) {
  if (!scope.time_use()) return read_tensor(entry, scope);
  const auto definite = [](const Sym3& tensor) {
    constexpr double kTrace = 1e-12, kLeast = 1e-60;
    const Sym3 least = isotropic(std::max(kTrace * trace(tensor), kLeast));
    return is_positive_definite(tensor - least) ? tensor : tensor + least;
  };
  const Coefficient<Sym3> given = read_tensor(entry, scope, true);
  if (given.is_constant()) return {definite(given.constant)};
  return {{}, [=](const Vec3& p) { return definite(given(p)); }, given.may_jump};
}

std::vector<MaterialMatch> match_elements(const std::vector<MaterialRule>& rules,
                                          const std::vector<Vec3>& sites, Case& made) {
  const Mesh& mesh = made.mesh;
  std::vector<MaterialMatch> matches(mesh.tets.size());
  for (int r = 0; r < std::ssize(rules); ++r) {
    const Entry& entry = *rules[r].entry;
    const auto& where = rules[r].where;
    const std::set<int> regions = select_tags(entry["region"], mesh, kRegions);
    const bool gives_diffusion = bool(entry["diffusion"]);
    parallel_for(matches.size(), [&](std::size_t t) {
      if (!regions.empty() && !regions.contains(mesh.regions[t])) return;
      if (where && (*where)(sites.empty() ? centroid(corners(mesh, mesh.tets[t])) : sites[t]) == 0)
        return;
      matches[t] = {r, gives_diffusion ? r : matches[t].diffusion,
                    rules[r].storage ? r : matches[t].storage};
    });
    if (team_of(mesh).any(std::ranges::find(matches, r, &MaterialMatch::rule) != matches.end()))
      continue;
    made.warnings.push_back(entry.origin() +
                            " selects nothing: `where` holds at the centre of no element of the "
                            "starting mesh");
  }
  return matches;
}

}  // namespace

std::vector<MaterialRule> read_materials(const Entry& root, const Scope& scope) {
  std::vector<MaterialRule> rules;
  for (const Entry* entry : root["material"].items()) {
    entry->allow({"region", "where", "diffusion", "source", "storage", "cut"});
    MaterialRule& rule = rules.emplace_back();
    rule.entry = entry;
    if (const Entry& where = (*entry)["where"]) rule.where = scope.coefficient(where);
    if (const Entry& source = (*entry)["source"])
      rule.source = scope.timed(TimeUse::Effect::data).coefficient(source);
    if (const Entry& storage = (*entry)["storage"]) {
      if (root["reservoir"])
        storage.fail("a reservoir takes a porosity; give it in a [[zone]] or a [[layer]]");
      rule.storage = scope.timed(TimeUse::Effect::matrix).non_negative(storage);
    }
    if (const Entry& cut = (*entry)["cut"]) {
      rule.cut = cut.boolean();
      if (*rule.cut && !rule.where) cut.fail("there is no `where` to cut along; give one");
    }
    const Entry& diffusion = (*entry)["diffusion"];
    if (diffusion && root["reservoir"]) {
      diffusion.fail("a reservoir takes a permeability; give it in a [[zone]] or a [[layer]]");
    }
    if (diffusion && !diffusion["field"]) rule.diffusion = read_diffusion(diffusion, scope);
  }
  return rules;
}

void apply_materials(const std::vector<MaterialRule>& rules, const Entry& root, const Scope& scope,
                     const std::vector<Vec3>& sites, Case& made) {
  Mesh& mesh = made.mesh;
  const std::vector<MaterialMatch> matches = match_elements(rules, sites, made);
  const auto given = std::exchange(made.problem.materials, {});
  WorkingNumbers& numbers = made.numbering.regions = WorkingNumbers(present(mesh, mesh.regions));

  const long choices = std::ssize(rules) + 1;
  const auto key_of = [&](std::size_t t) {
    const auto [rule, diffusion, storage] = matches[t];
    return std::pair{mesh.regions[t], (rule * choices + diffusion) * choices + storage};
  };
  // Numbered in their own order, which is the same on any number of ranks.
  std::map<std::pair<int, long>, MaterialMatch> kinds;
  for (std::size_t t = 0; t < matches.size(); ++t) {
    if (matches[t].diffusion == kNone && !given.contains(mesh.regions[t])) {
      root.fail(fmt::format(
          "no [[material]] gives a diffusion for region {} at {}; add one such as diffusion = 1, "
          "first and with no `region` or `where` to cover everything",
          tag_name(mesh, kRegions, mesh.regions[t]),
          describe(centroid(corners(mesh, mesh.tets[t])))));
    }
    kinds.try_emplace(key_of(t), matches[t]);
  }
  std::map<int, MaterialMatch> parts;
  for (const auto& [key, match] : team_of(mesh).joined(std::move(kinds))) {
    const int working = numbers.number(key.first, key.second);
    parts[working] = match;
    if (match.diffusion == kNone) made.problem.materials[working] = given.at(key.first);
  }
  for (std::size_t t = 0; t < matches.size(); ++t)
    mesh.regions[t] = numbers.number(mesh.regions[t], key_of(t).second);

  CellTensors fields(mesh, scope);
  for (const auto& [region, match] : parts) {
    Material& material = made.problem.materials[region];
    if (match.rule != kNone) material.source = rules[match.rule].source;
    if (match.storage != kNone)
      material.storage = rules[match.storage].storage.value_or(material.storage);
    if (match.diffusion == kNone) continue;
    const MaterialRule& rule = rules[match.diffusion];
    material.diffusion =
        rule.diffusion ? *rule.diffusion : fields.read((*rule.entry)["diffusion"], region);
  }
}

}  // namespace anisotet
