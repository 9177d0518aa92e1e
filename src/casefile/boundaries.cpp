#include "casefile/boundaries.hpp"

#include "casefile/outline_slack.hpp"
#include "casefile/power.hpp"
#include "casefile/selection.hpp"
#include "core/format.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/outer.hpp"
#include "mesh/sampling.hpp"

namespace anisotet {
namespace {

Surface read_condition(const Entry& entry, const Scope& of_case) {
  const Scope scope = of_case.of_equation();
  const Entry& radiation = entry["radiation"];
  // With radiation, an inflow and a Robin condition may stand side by side.
  const Entry& given = radiation && !entry["value"] && !entry["pressure"]
                           ? entry.one_of({"inflow", "power"})
                           : entry.one_of({"value", "pressure", "inflow", "power", "robin"});
  if (!given && !radiation)
    entry.fail("no condition is given; add value, inflow, power, robin or radiation");
  if (given.name == "value" || given.name == "pressure") {
    if (radiation)
      radiation.fail("the value is given here, so nothing else can hold; keep only one of the two");
    return given_value(scope.coefficient(given));
  }
  Surface surface;
  if (const Entry& robin = radiation || given.name == "robin" ? entry["robin"] : radiation) {
    robin.allow({"coefficient", "value"});
    Coefficient<double> coefficient =
        scope.of_law().non_negative(robin.require("coefficient", "10"));
    surface =
        robin_condition(std::move(coefficient), scope.coefficient(robin.require("value", "20")));
  }
  if (given.name == "inflow") surface.law.source = scope.of_law().coefficient(given);
  if (radiation) read_radiation(radiation, scope, surface);
  if (given.name == "power") read_power(given, scope, surface.law);
  return surface;
}

std::optional<Patch> read_patch(const Entry& entry, const Scope& scope) {
  const Entry& outline = entry.one_of({"box", "polygon"});
  if (!outline) return {};
  if (outline.name == "polygon") {
    return Patch{outline.origin(), Polygon(scope.points(outline), outline.origin())};
  }
  outline.allow({"min", "max"});
  return Patch{outline.origin(), scope.box(outline, true)};
}

bool covers_all(const BoundaryRule& rule, const Mesh& mesh) {
  const Entry& on = (*rule.entry)["on"];
  const auto is_all = [&](const Group& g) { return g.dimension == kSurfaces && g.name == "all"; };
  return !on || (std::ranges::any_of(on.items(), [](auto* item) { return means_all(*item); }) &&
                 std::ranges::none_of(mesh.groups, is_all));
}

struct CaseFace {
  Triangle vertices;
  std::optional<int> tag;
  bool outer = true;
  int rule = kNone;  ///< The last that matches.
};

/// The mesh's triangles in their order, then the untagged boundary if it is asked for.
std::vector<CaseFace> faces_of(const Mesh& mesh, bool with_untagged) {
  std::vector<CaseFace> faces;
  const std::vector<bool> outer = on_boundary(mesh);
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    faces.push_back({mesh.triangles[t], mesh.triangle_tags[t],
                     outer[t] && vertex_halo(mesh).owns_any_of(mesh.triangles[t])});
  }
  if (!with_untagged) return faces;
  for (const Triangle& triangle : untagged_boundary(mesh)) faces.push_back({triangle, {}});
  return faces;
}

/// The share of the area in which a rule holds otherwise than at the centre of the face. It is zero
/// if all of that is slack.
double misplaced_area(const Mesh& mesh, const std::vector<CaseFace>& faces,
                      const std::vector<Index>& own,
                      const std::function<bool(std::size_t, const Vec3&)>& holds,
                      const Borders& outlines = {}) {
  const auto corners_of = [&](std::size_t i) { return corners(mesh, faces[own[i]].vertices); };
  const auto share_beyond = [&](const OutlineSlack& slack) {
    return sampled_share(team_of(mesh), own.size(), corners_of,
                         [&](std::size_t i, const Vec3& centre, const Vec3& p) {
                           const bool is_selected = holds(own[i], centre);
                           return is_selected != holds(own[i], p) &&
                                  (is_selected || !slack.holds(corners_of(i), p)) &&
                                  !outlines.touches_curved_piece(corners_of(i));
                         });
  };
  const double share = share_beyond({mesh, {}});
  if (share == 0) return 0;
  std::vector<Triangle> selected;
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (holds(own[i], centroid(corners_of(i)))) selected.push_back(faces[own[i]].vertices);
  }
  return share_beyond({mesh, selected}) > 0 ? share : 0;
}

/// Where a rule holds, on a face and at a point of it.
class RuleTest {
 public:
  RuleTest(const BoundaryRule& rule, const std::vector<CaseFace>& faces, const Case& made)
      : rule_(rule),
        faces_(faces),
        made_(made),
        all_(covers_all(rule, made.mesh)),
        tags_(select_tags((*rule.entry)["on"], made.mesh, kSurfaces)),
        slack_(kCoincident * norm(bounding_box(made.mesh).size())) {}

  bool may_hold(std::size_t f) const {
    const CaseFace& face = faces_[f];
    const bool claimed = face.tag && made_.problem.surfaces.contains(*face.tag);
    return all_ ? face.outer && !claimed : face.tag && tags_.contains(*face.tag);
  }
  bool operator()(std::size_t f, const Vec3& p) const {
    return may_hold(f) && (!rule_.patch || rule_.patch->contains(p, slack_)) &&
           (!rule_.where || (*rule_.where)(p) != 0);
  }

 private:
  const BoundaryRule& rule_;
  const std::vector<CaseFace>& faces_;
  const Case& made_;
  bool all_;
  std::set<int> tags_;
  double slack_;
};

void match_faces(const std::vector<BoundaryRule>& rules, const Borders& outlines,
                 std::vector<CaseFace>& faces, Case& made) {
  const Mesh& mesh = made.mesh;
  const std::vector<Index> own = parallel_select(
      faces.size(), [&](std::size_t f) { return vertex_halo(mesh).owns_cell(faces[f].vertices); });
  for (int r = 0; r < std::ssize(rules); ++r) {
    const BoundaryRule& rule = rules[r];
    const RuleTest holds(rule, faces, made);
    bool any = false;
    for (std::size_t f = 0; f < faces.size(); ++f) {
      if (!holds.may_hold(f) || !holds(f, outlines.site_in(corners(mesh, faces[f].vertices))))
        continue;
      faces[f].rule = r;
      any = true;
    }
    if (!team_of(mesh).any(any)) {
      made.warnings.push_back(
          rule.entry->origin() +
          " selects nothing: it holds the centre of no face of the starting mesh");
    }
    // A reservoir's mesh is made along its patches.
    if (!rule.where && (!rule.patch || made.reservoir)) continue;
    const double share = misplaced_area(mesh, faces, own, holds, outlines);
    if (share == 0) continue;
    made.follows_where = false;
    made.warnings.push_back(
        fmt::format("{}: the mesh does not follow its outline, so {} of the boundary's area is "
                    "misplaced; give a tolerance and a `where`, or put "
                    "the outline on the starting mesh's edges",
                    rule.entry->origin(), percentage(share)));
  }
}

/// Lists a working tag under each name by which the user knows it.
void add_to_outlets(std::optional<int> tag, int working, Case& made) {
  bool grouped = false;
  for (const Group& group : made.mesh.groups) {
    if (group.dimension != kSurfaces || std::ranges::count(group.tags, tag) == 0 ||
        made.unused_names.contains(group.name))
      continue;
    made.outlets[group.name.empty() ? std::to_string(group.number) : group.name].surfaces.insert(
        working);
    grouped = true;
  }
  if (grouped) return;
  made.outlets[tag ? std::to_string(*tag) : "untagged"].surfaces.insert(working);
}

}  // namespace

std::vector<BoundaryRule> read_boundaries(const Entry& root, const Scope& scope) {
  std::vector<BoundaryRule> rules;
  for (const Entry* entry : root["boundary"].items()) {
    entry->allow({"on", "where", "box", "polygon", "name", "value", "pressure", "inflow", "power",
                  "robin", "radiation"});
    BoundaryRule rule{entry, {}, read_patch(*entry, scope), read_condition(*entry, scope)};
    if (const Entry& where = (*entry)["where"]) rule.where = scope.coefficient(where);
    if (!rule.where && !rule.patch) entry->require("on", R"("xmin", or on = "all")");
    if (const Entry& name = (*entry)["name"]) rule.name = name.text();

    rule.has_fields = uses_own_fields(*entry);
    rules.push_back(std::move(rule));
  }
  return rules;
}

std::vector<Triangle> faces_to_cut(const BoundaryRule& rule, const Case& made) {
  const Mesh& mesh = made.mesh;
  const std::vector<CaseFace> faces = faces_of(mesh, covers_all(rule, mesh));
  const RuleTest holds(rule, faces, made);
  const std::vector<Index> own =
      parallel_select(faces.size(), [&](std::size_t f) { return holds.may_hold(f); });
  // Samples can miss a very small patch, which then seems to hold nowhere.
  const bool is_seen = std::ranges::any_of(
      own, [&](Index f) { return holds(f, centroid(corners(mesh, faces[f].vertices))); });
  if (is_seen && misplaced_area(mesh, faces, own, holds) == 0) return {};
  std::vector<Triangle> found(own.size());
  std::ranges::transform(own, found.begin(), [&](Index f) { return faces[f].vertices; });
  return found;
}

void apply_boundaries(const std::vector<BoundaryRule>& rules, const Scope& scope,
                      const Borders& outlines, Case& made) {
  Mesh& mesh = made.mesh;
  // A velocity carries u through faces that have no condition too.
  const bool carries = made.problem.traits_of_regions().has_velocity;
  std::vector<CaseFace> faces = faces_of(
      mesh, carries || std::ranges::any_of(
                           rules, [&](const auto& rule) { return covers_all(rule, mesh); }));
  match_faces(rules, outlines, faces, made);
  const auto given = std::exchange(made.problem.surfaces, {});
  WorkingNumbers& numbers = made.numbering.surfaces =
      WorkingNumbers(present(mesh, mesh.triangle_tags));
  std::erase_if(faces,
                [&](const CaseFace& face) { return !carries && !face.tag && face.rule == kNone; });
  // Numbered in their own order, which is the same on any number of ranks. A rank may misjudge a
  // face that it only sees, and those come last.
  std::set<std::tuple<bool, std::optional<int>, int, bool>> kinds;
  for (const CaseFace& face : faces)
    kinds.emplace(!vertex_halo(mesh).owns_cell(face.vertices), face.tag, face.rule, face.outer);
  for (const auto& [is_foreign, tag, rule, outer] : team_of(mesh).joined(std::move(kinds))) {
    const int working = numbers.number(tag, rule);
    if (!is_foreign && (outer || rule != kNone)) add_to_outlets(tag, working, made);
    const auto known = tag ? given.find(*tag) : given.end();
    const Surface before = known == given.end() ? Surface{} : known->second;
    Surface& surface = made.problem.surfaces[working] = before;
    if (rule == kNone) continue;
    // The mesh's own fields can be read only now.
    surface =
        rules[rule].has_fields ? read_condition(*rules[rule].entry, scope) : rules[rule].condition;
    surface.priority = rule;
    if (surface.law.total) surface.law.total->group = rule;
    surface.keep_fracture(before);
    if (!rules[rule].name.empty()) made.patches[rules[rule].name].surfaces.insert(working);
  }
  mesh.triangles.clear();
  mesh.triangle_tags.clear();
  for (const CaseFace& face : faces) {
    mesh.triangles.push_back(face.vertices);
    mesh.triangle_tags.push_back(numbers.number(face.tag, face.rule));
  }
}

int add_part_of_tag(std::optional<int> tag, Case& made) {
  WorkingNumbers& numbers = made.numbering.surfaces;
  // The parts that rules make count from -1 up.
  const int part = numbers.number(tag ? numbers.users_tag(*tag) : std::nullopt,
                                  -2 - std::ssize(made.problem.surfaces));
  made.problem.surfaces[part] = tag ? made.problem.surfaces.at(*tag) : Surface{};
  for (Outlets* outlets : {&made.outlets, &made.patches}) {
    for (auto& [name, outlet] : *outlets) {
      if (tag && outlet.surfaces.contains(*tag)) outlet.surfaces.insert(part);
    }
  }
  return part;
}

}  // namespace anisotet
