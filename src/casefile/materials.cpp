#include "casefile/materials.hpp"

#include "casefile/fields.hpp"
#include "casefile/power.hpp"
#include "casefile/selection.hpp"
#include "casefile/tensor.hpp"
#include "core/format.hpp"
#include "core/parallel.hpp"
#include "formula/borders.hpp"
#include "mesh/elements.hpp"

namespace anisotet {
namespace {

/// In time, a problem is well posed with no diffusion in some direction. There it is given a tiny
/// share of that in the others.
Coefficient<Sym3> read_diffusion(const Entry& entry, const Scope& scope) {
  Coefficient<Sym3> given = read_tensor(entry, scope, scope.time_use() != nullptr);
  if (!scope.time_use() && !given.varies.in_u) return given;
  const auto definite = [](const Vec3&, const Sym3& tensor) {
    constexpr double kShare = 1e-12, kLeast = 1e-60;
    const Sym3 least = isotropic(std::max(kShare * trace(tensor), kLeast));
    return is_positive_definite(tensor - least) ? tensor : tensor + least;
  };
  return checked_by(definite, given);
}

Coefficient<double> read_storage(const Entry& entry, const Scope& scope) {
  if (entry.is(Entry::Kind::text) &&
      (variables_of_jumps_in_u(scope.formula_of(entry)) & kSpace) != 0)
    entry.fail(
        "the u at which it jumps changes from place to place; give each part a [[material]] of its "
        "own");
  return scope.non_negative(entry);
}

/// A key of a [[material]] that gives a term of its law.
struct MaterialKey {
  std::string_view name;
  void (*read)(const Entry&, const Scope&, Law&);
  /// Whether a rule that leaves it out keeps that of an earlier one, and does not make it zero.
  bool is_inherited;
  const char* in_reservoir = nullptr;  ///< Why a reservoir refuses it, if it does.
};

constexpr auto kMaterialKeys = std::to_array<MaterialKey>({
    {"diffusion",
     [](const Entry& entry, const Scope& scope, Law& law) {
       law.diffusion = read_diffusion(entry, scope.of_law());
     },
     true, "a reservoir takes a permeability; give it in a [[zone]] or a [[layer]]"},
    {"source",
     [](const Entry& entry, const Scope& scope, Law& law) {
       law.source = scope.of_law().coefficient(entry);
     },
     false},
    {"power",
     [](const Entry& entry, const Scope& scope, Law& law) { read_power(entry, scope, law); },
     false},
    {"velocity",
     [](const Entry& entry, const Scope& scope, Law& law) {
       law.velocity = read_vector(entry, scope);
     },
     true},
    {"reaction",
     [](const Entry& entry, const Scope& scope, Law& law) {
       law.exchange = scope.of_law().non_negative(entry);
     },
     false},
    {"storage",
     [](const Entry& entry, const Scope& scope, Law& law) {
       law.storage = read_storage(entry, scope.of_law());
     },
     true, "a reservoir takes a porosity; give it in a [[zone]] or a [[layer]]"},
});

/// For each of those, the rule that has the last word on it in an element. The first is the
/// diffusion.
using MaterialMatch = std::array<int, kMaterialKeys.size()>;

std::vector<MaterialMatch> match_elements(const std::vector<MaterialRule>& rules,
                                          const std::vector<Vec3>& sites, Case& made) {
  const Mesh& mesh = made.mesh;
  MaterialMatch none;
  none.fill(kNone);
  std::vector<MaterialMatch> matches(mesh.tets.size(), none);
  for (int r = 0; r < std::ssize(rules); ++r) {
    const Entry& entry = *rules[r].entry;
    const auto& where = rules[r].where;
    const std::set<int> regions = select_tags(entry["region"], mesh, kRegions);
    std::array<bool, kMaterialKeys.size()> decides{};
    std::ranges::transform(kMaterialKeys, decides.begin(), [&](const MaterialKey& key) {
      return entry[key.name] || !key.is_inherited;
    });
    std::uint8_t selects_any = 0;
    parallel_for(matches.size(), [&](std::size_t t) {
      if (!regions.empty() && !regions.contains(mesh.regions[t])) return;
      if (where && (*where)(sites.empty() ? centroid(corners(mesh, mesh.tets[t])) : sites[t]) == 0)
        return;
      raise_flag(selects_any);
      for (std::size_t k = 0; k < decides.size(); ++k)
        matches[t][k] = decides[k] ? r : matches[t][k];
    });
    if (team_of(mesh).any(selects_any != 0)) continue;
    made.warnings.push_back(entry.origin() +
                            " selects nothing: `where` holds at the centre of no element of the "
                            "starting mesh");
  }
  return matches;
}

}  // namespace

std::vector<MaterialRule> read_materials(const Entry& root, const Scope& scope) {
  Words known{"region", "where"};
  for (const MaterialKey& key : kMaterialKeys) known.push_back(key.name);
  known.emplace_back("cut");
  std::vector<MaterialRule> rules;
  for (const Entry* entry : root["material"].items()) {
    entry->allow(known);
    if ((*entry)["power"] && (*entry)["source"])
      (*entry)["power"].fail("this stands in place of `source`; keep only one of the two");
    MaterialRule& rule = rules.emplace_back();
    rule.entry = entry;
    if (const Entry& where = (*entry)["where"]) rule.where = scope.coefficient(where);
    if (const Entry& cut = (*entry)["cut"]) {
      rule.cut = cut.boolean();
      if (*rule.cut && !rule.where) cut.fail("there is no `where` to cut along; give one");
    }
    // The terms are read for each region later. Their faults are told before a mesh is made.
    Law law;
    for (const MaterialKey& key : kMaterialKeys) {
      const Entry& given = (*entry)[key.name];
      if (given && key.in_reservoir && root["reservoir"]) given.fail(key.in_reservoir);
      if (given) key.read(given, scope.of_equation(), law);
    }
  }
  return rules;
}

void apply_materials(const std::vector<MaterialRule>& rules, const Entry& root, const Scope& scope,
                     const std::vector<Vec3>& sites, Case& made) {
  Mesh& mesh = made.mesh;
  const std::vector<MaterialMatch> matches = match_elements(rules, sites, made);
  const auto given = std::exchange(made.problem.materials, {});
  WorkingNumbers& numbers = made.numbering.regions = WorkingNumbers(present(mesh, mesh.regions));

  // Numbered in their own order, which is the same on any number of ranks.
  std::set<std::pair<int, MaterialMatch>> kinds;
  for (std::size_t t = 0; t < matches.size(); ++t) {
    if (matches[t][0] == kNone && !given.contains(mesh.regions[t])) {
      root.fail(fmt::format(
          "no [[material]] gives a diffusion for region {} at {}; add one such as diffusion = 1, "
          "first and with no `region` or `where` to cover everything",
          tag_name(mesh, kRegions, mesh.regions[t]),
          describe(centroid(corners(mesh, mesh.tets[t])))));
    }
    kinds.emplace(mesh.regions[t], matches[t]);
  }

  const auto by_last_rule = [](const auto& kind) {
    return std::tuple(kind.first, std::ranges::max(kind.second), kind.second);
  };
  kinds = team_of(mesh).joined(std::move(kinds));
  std::vector ordered(kinds.begin(), kinds.end());
  std::ranges::sort(ordered, {}, by_last_rule);
  std::map<std::pair<int, MaterialMatch>, int> working;
  for (const auto& kind : ordered)
    working.emplace(kind, numbers.number(kind.first, std::ssize(working)));
  for (std::size_t t = 0; t < matches.size(); ++t)
    mesh.regions[t] = working.at({mesh.regions[t], matches[t]});

  const std::set<int> inactive = std::exchange(made.problem.inactive_regions, {});
  scope.fields().use_mesh(&mesh);
  for (const auto& [kind, region] : working) {
    const auto& [users, match] = kind;
    Law& law = made.problem.materials[region] = match[0] == kNone ? given.at(users) : Law{};
    if (inactive.contains(users)) made.problem.inactive_regions.insert(region);
    for (std::size_t k = 0; k < match.size(); ++k) {
      if (match[k] == kNone) continue;
      if (const Entry& entry = (*rules[match[k]].entry)[kMaterialKeys[k].name])
        kMaterialKeys[k].read(entry, scope.of_equation(region), law);
      if (law.total && kMaterialKeys[k].name == "power") law.total->group = match[k];
    }
  }
}

}  // namespace anisotet
