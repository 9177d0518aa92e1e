#include "discrete/element_stiffness.hpp"

#include "discrete/assembly.hpp"
#include "mesh/edge_weights.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// Those of each tetrahedron in turn.
std::vector<Sym3> forms_of(const Mesh& mesh, const Problem& problem, int order, Batch tets) {
  const Rule<4> rule =
      problem.traits_of_regions().is_constant_in_cells ? conical_rule<4>(1) : stiffness_rule(order);
  std::vector<Sym3> forms = sample_term(mesh, problem, &Law::diffusion, tets, rule);
  for (auto form = forms.begin(); const Index t : tets) {
    const ElementStiffness element(corners(mesh, mesh.tets[t]));
    // A derivative's coefficients are differences times the order.
    for (const auto& point : rule) {
      *form = element.form(order * order * point.weight * *form);
      ++form;
    }
  }
  return forms;
}

}  // namespace

void add_stiffness_entries(const Mesh& mesh, const Problem& problem, int order, Batch tets,
                           std::span<double> entries) {
  const std::vector<Sym3> forms = forms_of(mesh, problem, order, tets);
  const std::size_t points = forms.size() / tets.size(), each = entries.size() / tets.size();
  for (std::size_t i = 0; i < tets.size(); ++i)
    add_stiffness_entries(ElementTables::of_order(order),
                          std::span(forms).subspan(i * points, points),
                          entries.subspan(i * each, each));
}

TetStiffness::TetStiffness(const Mesh& mesh, const Problem& problem, int order)
    : tables_(ElementTables::of_order(order)) {
  const bool varies = !problem.traits_of_regions().is_constant_in_cells;
  const std::size_t points = tables_.shapes.rule.size();
  varies ? at_points_.resize(points * ((mesh.tets.size() + kPackSize - 1) / kPackSize))
         : constant_.resize(mesh.tets.size());
  for_each_batch(
      first_elements(mesh.tets.size()),
      [&](Batch tets) {
        const std::vector<Sym3> forms = forms_of(mesh, problem, order, tets);
        if (!varies) std::ranges::copy(forms, &constant_[tets[0]]);
        for (std::size_t k = 0; varies && k < forms.size(); ++k) {
          const std::size_t t = tets[k / points];
          at_points_[t / kPackSize * points + k % points].set(t % kPackSize, forms[k]);
        }
      },
      batch_size_of(order));
}

void TetStiffness::apply(std::size_t first, std::size_t count, const PackValues& x,
                         PackValues& y) const {
  if (at_points_.empty())
    return apply_stiffness(tables_, std::span(constant_).subspan(first, count), x, y);
  const std::size_t points = tables_.shapes.rule.size();
  apply_stiffness(tables_, std::span(at_points_).subspan(first / kPackSize * points, points), x, y);
}

LocalValues TetStiffness::diagonal(std::size_t t) const {
  LocalValues entries(tables_.basis.size());
  const std::size_t points = tables_.shapes.rule.size(), each = tables_.stiffness.size() / 6;
  for (int i = 0; i < entries.count && at_points_.empty(); ++i) {
    const Sym3& f = constant_[t];
    const double* own = &tables_.stiffness[triangle_place(i, i)];
    for (std::size_t k = 0; const double entry : {f.xx, f.xy, f.xz, f.yy, f.yz, f.zz})
      entries[i] += entry * own[each * k++];
  }
  for (std::size_t q = 0; q < points && !at_points_.empty(); ++q) {
    const Sym3 form = std::pow(tables_.basis.degree(), -2) *
                      at_points_[t / kPackSize * points + q].whole(t % kPackSize);
    for (int i = 0; i < entries.count; ++i)
      entries[i] += quadratic(form, tables_.shapes.slopes(q)[i]);
  }
  return entries;
}

}  // namespace anisotet
