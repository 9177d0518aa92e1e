#include "discrete/element_stiffness.hpp"

#include "discrete/assembly.hpp"
#include "mesh/edge_weights.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// Curved elements take the rule of the order above their own, which the estimate shares.
const ElementTables& tables_on(const Mesh& mesh, int order) {
  return ElementTables::of_order(order, has_curved_elements(mesh) ? mesh.curving->order + 1 : 0);
}

/// Those of each tetrahedron in turn.
std::vector<Sym3> forms_of(const Mesh& mesh, const Problem& problem, int order, Batch tets,
                           Rule<4> rule) {
  std::vector<Sym3> forms = sample_term(mesh, problem, &Law::diffusion, tets, rule);
  for (auto form = forms.begin(); const Index t : tets) {
    const ElementMap<4> map(mesh, t);
    ElementStiffness element(map.corners);
    // A derivative's coefficients are differences times the order.
    for (const auto& point : rule) {
      if (map.is_curved()) element = ElementStiffness(map.tangent(point.at));
      *form = element.form(order * order * point.weight * *form);
      ++form;
    }
  }
  return forms;
}

/// Calls visit(those that have one form, the rule for it), and the same for the others.
template <class NeedsPoints, class Visit>
void for_both_kinds(Batch tets, const ElementTables& tables, const NeedsPoints& needs_points,
                    const Visit& visit) {
  std::array<std::vector<Index>, 2> kinds;
  for (const Index t : tets) kinds[needs_points(t) ? 1 : 0].push_back(t);
  visit(kinds[0], conical_rule<4>(1));
  visit(kinds[1], tables.shapes.rule);
}

}  // namespace

void add_stiffness_entries(const Mesh& mesh, const Problem& problem, int order, Batch tets,
                           std::span<double> entries) {
  const ElementTables& tables = tables_on(mesh, order);
  const bool varies = !problem.traits_of_regions().is_constant_in_cells;
  const std::size_t each = entries.size() / tets.size();
  for_both_kinds(
      tets, tables, [&](Index t) { return varies || offsets_of<4>(mesh, t); },
      [&](Batch own, Rule<4> rule) {
        const std::vector<Sym3> forms = forms_of(mesh, problem, order, own, rule);
        for (std::size_t i = 0; i < own.size(); ++i)
          add_stiffness_entries(tables, std::span(forms).subspan(i * rule.size(), rule.size()),
                                entries.subspan((own[i] - tets[0]) * each, each));
      });
}

TetStiffness::TetStiffness(const Mesh& mesh, const Problem& problem, int order)
    : tables_(tables_on(mesh, order)),
      place_of_pack_((mesh.tets.size() + kPackSize - 1) / kPackSize, kNone) {
  const bool varies = !problem.traits_of_regions().is_constant_in_cells;
  const std::size_t points = tables_.shapes.rule.size();
  Index packs = 0;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    Index& place = place_of_pack_[t / kPackSize];
    if (place == kNone && (varies || offsets_of<4>(mesh, t))) place = packs++;
  }
  at_points_.resize(points * packs);
  constant_.resize(varies ? 0 : mesh.tets.size());
  const auto keep = [&](Batch tets, Rule<4> rule) {
    const std::vector<Sym3> forms = forms_of(mesh, problem, order, tets, rule);
    for (std::size_t k = 0; k < forms.size(); ++k) {
      const std::size_t t = tets[k / rule.size()];
      const Index place = place_of_pack_[t / kPackSize];
      if (place == kNone) constant_[t] = forms[k];
      if (place != kNone) at_points_[place * points + k % points].set(t % kPackSize, forms[k]);
    }
  };
  for_each_batch(
      first_elements(mesh.tets.size()),
      [&](Batch tets) {
        for_both_kinds(
            tets, tables_, [&](Index t) { return place_of_pack_[t / kPackSize] != kNone; }, keep);
      },
      batch_size_of(order));
}

void TetStiffness::apply(std::size_t first, std::size_t count, const PackValues& x,
                         PackValues& y) const {
  const Index place = place_of_pack_[first / kPackSize];
  if (place == kNone)
    return apply_stiffness(tables_, std::span(constant_).subspan(first, count), x, y);
  const std::size_t points = tables_.shapes.rule.size();
  apply_stiffness(tables_, std::span(at_points_).subspan(place * points, points), x, y);
}

LocalValues TetStiffness::diagonal(std::size_t t) const {
  LocalValues entries(tables_.basis.size());
  const std::size_t points = tables_.shapes.rule.size(), each = tables_.stiffness.size() / 6;
  const Index place = place_of_pack_[t / kPackSize];
  for (int i = 0; i < entries.count && place == kNone; ++i) {
    const Sym3& f = constant_[t];
    const double* own = &tables_.stiffness[triangle_place(i, i)];
    for (std::size_t k = 0; const double entry : {f.xx, f.xy, f.xz, f.yy, f.yz, f.zz})
      entries[i] += entry * own[each * k++];
  }
  for (std::size_t q = 0; q < points && place != kNone; ++q) {
    const Sym3 form =
        std::pow(tables_.basis.degree(), -2) * at_points_[place * points + q].whole(t % kPackSize);
    for (int i = 0; i < entries.count; ++i)
      entries[i] += quadratic(form, tables_.shapes.slopes(q)[i]);
  }
  return entries;
}

}  // namespace anisotet
