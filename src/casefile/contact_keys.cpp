#include "casefile/contact_keys.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "casefile/boundaries.hpp"
#include "casefile/selection.hpp"
#include "geometry/model_shape.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

Coefficient<double> read_conductance(const Entry& contact, const Scope& scope) {
  return scope.of_law().non_negative(contact.require("conductance", "200"));
}

/// By working numbers.
struct ContactFaces {
  ContactFaces(const Entry& contact, const Case& made) {
    const auto working = [&](const Entry& entry, int dimension) {
      const WorkingNumbers& numbers =
          dimension == kRegions ? made.numbering.regions : made.numbering.surfaces;
      const std::vector<int> parts = numbers.parts_of(select_tags(entry, made.mesh, dimension));
      return std::set<int>(parts.begin(), parts.end());
    };
    const Entry& given = contact.one_of({"between", "on"});
    if (given.name == "on") tags = working(given, kSurfaces);
    if (given.name == "between")
      sides = {working(given.children[0], kRegions), working(given.children[1], kRegions)};
  }

  bool has(const ShapeFace& face, const WorkingNumbers& numbers) const {
    const auto [a, b] = face.regions;
    if (face.tag && tags.contains(*face.tag)) return true;
    return numbers.users_tag(a) != numbers.users_tag(b) &&
           ((sides[0].contains(a) && sides[1].contains(b)) ||
            (sides[0].contains(b) && sides[1].contains(a)));
  }

  std::set<int> tags;
  std::array<std::set<int>, 2> sides;
};

}  // namespace

void check_contacts(const Entry& root, const Scope& scope) {
  for (const Entry* contact : root["contact"].items()) {
    contact->allow({"between", "on", "conductance"});
    const Entry& given = contact->one_of({"between", "on"});
    if (!given)
      contact->fail(
          R"(it says not where it is; add between = ["steel", "copper"], or `on` with an inner surface)");
    if (given.name == "between" && (!given.is(Entry::Kind::list) || given.children.size() != 2))
      given.fail_expecting(R"(two regions, as in ["steel", "copper"])");
    read_conductance(*contact, scope);
  }
}

void apply_contacts(const Entry& root, const Scope& scope, Case& made) {
  const std::vector<const Entry*> contacts = root["contact"].items();
  if (contacts.empty()) return;
  std::vector<ContactFaces> selections;
  selections.reserve(contacts.size());
  for (const Entry* contact : contacts) selections.emplace_back(*contact, made);
  const auto last_contact_at = [&](const ShapeFace& face) {
    auto last = Index(selections.size());
    while (last-- > 0 && !selections[last].has(face, made.numbering.regions)) continue;
    return last < 0 ? kNone : last;
  };
  std::vector<bool> is_used(contacts.size());
  for (const auto& [tag, number] :
       tag_by_sheets(made.mesh, last_contact_at,
                     [&](std::optional<int> old) { return add_part_of_tag(old, made); })) {
    is_used[number] = true;
    Surface& surface = made.problem.surfaces[tag];
    if (!surface.is_sealed())
      contacts[number]->fail("a [[boundary]] holds on these faces too; keep only one of the two");
    const Coefficient<double> conductance =
        times(made.problem.copies, read_conductance(*contacts[number], scope));
    surface.transmissibility = conductance.is_fixed() ? conductance.constant : 0;
    if (!conductance.is_fixed()) surface.law.contact = conductance;
  }
  for (std::size_t k = 0; k < contacts.size(); ++k) {
    if (!is_used[k])
      contacts[k]->fail(
          "it selects no face of its own; the two regions must share their faces, which in Gmsh "
          "takes BooleanFragments");
  }
}

}  // namespace anisotet
