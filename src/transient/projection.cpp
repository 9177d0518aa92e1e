#include "transient/projection.hpp"

#include <set>

#include "mesh/share.hpp"
#include "mesh/spread/cover.hpp"
#include "space/element_map.hpp"
#include "space/locate.hpp"
#include "transient/content_correction.hpp"

namespace anisotet {
namespace {

constexpr double kSameCapacity = 1e-13;

/// Nothing if the state's mesh serves as it is.
std::optional<Mesh> borrow_around(const Mesh& spread, const Mesh& other) {
  const auto is_shape = [](const Field& field) { return field.name == State::kShapes; };
  std::optional<Mesh> near;
  if (spread.share) {
    const Delivery delivery = cover(spread, other);
    delivery.add_fields(spread, near.emplace(delivery.bare_mesh(spread)));
  }
  if (std::ranges::none_of(spread.cell_fields, is_shape)) return near;
  if (!near) near = spread;
  near->curving = curving_from_field(*std::ranges::find_if(near->cell_fields, is_shape));
  return near;
}

/// A view of a cell field that holds the coefficients of a polynomial, or of none.
struct PolynomialField {
  explicit PolynomialField(const Field* of) : field(of) {
    while (field && basis_of(4, order).size() < field->components) ++order;
  }
  double operator()(const Location& at) const {
    if (!field) return 0;
    return polynomial_value(
        order,
        std::span(field->values)
            .subspan(std::size_t(at.tet) * field->components, field->components),
        at.weights);
  }
  const Field* field;
  int order = 1;
};

}  // namespace

Projection project_initial(const Equations& onto, const Coefficient<double>& initial,
                           const System* richer, bool keep_range) {
  const System& system = onto.system;
  if (initial.is_constant()) {
    return {std::vector(system.size(), initial.constant),
            {initial.constant, initial.constant, {}, {}},
            std::vector<double>(richer ? richer->size() : 0)};
  }
  Projector made(onto, richer, [&](std::span<const Index>, std::span<const Vec3> places) {
    std::vector<Sample> samples;
    samples.reserve(places.size());
    for (const double value : initial.at_all(places)) samples.push_back({value, 0});
    return samples;
  });
  made.project(rule_on_halves<4>(2 * system.space.order() + 1));
  for (const auto& [tag, node] : system.drain_nodes) {
    const std::vector<WellSegment>& segments = system.problem.drains.at(tag).segments;
    made.sampled.note(made.u[node] = initial(0.5 * (segments.front().from + segments.back().to)));
  }
  const ValueRange range = made.sampled;
  if (system.terms) system.terms->limits = range;
  return std::move(made).finish(range, keep_range);
}

Transfer::Transfer(const State& state, const Mesh& onto)
    : state_(state),
      onto_(onto),
      borrowed_(borrow_around(state.mesh, onto)),
      earlier_(borrowed_ ? *borrowed_ : state.mesh),
      locator_(earlier_),
      holders_(onto.tets.size()) {
  parallel_blocks(holders_.size(), [&](std::size_t begin, std::size_t end) {
    Index hint = 0;
    for (std::size_t t = begin; t < end; ++t)
      holders_[t] = hint =
          locator_.locate(centroid(corners(onto, onto.tets[t])), hint, onto.regions[t]).tet;
  });
  match_parts();
}

const Field* Transfer::field(const char* name) const {
  const auto found = std::ranges::find(earlier_.cell_fields, name, &Field::name);
  return found == earlier_.cell_fields.end() ? nullptr : &*found;
}

void Transfer::match_parts() {
  parts_ = parts_of_mesh(onto_);
  const std::vector<double>& numbers = field(State::kParts)->values;
  std::set<std::pair<Index, Index>> overlaps;
  for (std::size_t t = 0; t < own_tets(onto_); ++t)
    overlaps.emplace(parts_.of[onto_.tets[t][0]], Index(numbers[holders_[t]]));
  const auto first_earlier = Index(parts_.count);
  DisjointSets sets(first_earlier + state_.parts.size());
  for (const auto& [own, earlier] : team_of(onto_).joined(std::move(overlaps)))
    sets.join(own, first_earlier + earlier);
  for (Index& part : parts_.of) part = sets.find(part);
  earlier_parts_.resize(parts_.count);
  for (Index p = 0; p < std::ssize(state_.parts); ++p) {
    const Index own = sets.find(first_earlier + p);
    if (own >= first_earlier) continue;
    State::Part& sum = earlier_parts_[own];
    const auto& [level, content, capacity] = state_.parts[p];
    if (sum.capacity == 0) sum.level = level;
    sum.content += content + capacity * (level - sum.level);
    sum.capacity += capacity;
  }
}

std::vector<double> Transfer::capacity_factors(const Equations& onto) const {
  const auto now =
      parts_of_nodes(parts_, onto_, onto.system.space).sums(onto.system.halo, [&](std::size_t v) {
        return onto.mass().leak[v];
      });
  std::vector<double> factors(onto_.points.size(), 1);
  for (std::size_t v = 0; v < factors.size(); ++v) {
    if (const Index p = parts_.of[v]; now[p] > 0) factors[v] = earlier_parts_[p].capacity / now[p];
  }
  return largest_size(factors, team_of(onto_), 1) > kSameCapacity ? factors : std::vector<double>();
}

/// Quadrature across the earlier elements errs a little, and most where the misfit is large.
void Transfer::restore_content(const Equations& onto, Projector& made) const {
  const ConnectedParts parts = parts_of_nodes(parts_, onto_, onto.system.space);
  const auto held = [&](const auto& value_at) {
    return parts.sums(onto.system.halo,
                      [&](std::size_t v) { return onto.mass().leak[v] * value_at(v); });
  };
  const auto contents =
      held([&](std::size_t v) { return made.u[v] - earlier_parts_[parts.of[v]].level; });
  const auto weights = held([&](std::size_t v) { return made.misfit[v]; });
  const auto capacities = held([](std::size_t) { return 1; });
  for (std::size_t v = 0; v < parts.of.size(); ++v) {
    const Index p = parts.of[v];
    const double lost = earlier_parts_[p].content - contents[p];
    if (lost != 0)
      made.u[v] +=
          std::abs(lost) < weights[p] ? lost * made.misfit[v] / weights[p] : lost / capacities[p];
  }
}

Projection Transfer::project(const Equations& onto, const System* richer, bool keep_range) const {
  const PolynomialField values(field(State::kValues)), errors(field(State::kErrors));
  Projector made(onto, richer, [&](std::span<const Index> tets, std::span<const Vec3> places) {
    std::vector<Sample> samples(places.size());
    for (std::size_t k = 0; k < places.size(); ++k) {
      const Location at =
          locate_in(earlier_, locator_, places[k], holders_[tets[k]], onto_.regions[tets[k]]);
      samples[k] = {values(at), errors(at)};
    }
    return samples;
  });
  made.project(rule_on_halves<4>(2 * onto.system.space.order() - 2));
  if (!onto.pointwise) restore_content(onto, made);
  std::ranges::copy(state_.drains, made.u.begin() + std::ptrdiff_t(onto.system.space.size(onto_)));
  const std::vector<double> misfit = made.misfit;
  Projection projection = std::move(made).finish(state_.range, keep_range);
  if (!onto.pointwise) return projection;
  std::vector<double> wanted;
  wanted.reserve(earlier_parts_.size());
  for (const auto& [level, content, capacity] : earlier_parts_)
    wanted.push_back(content + level * capacity);
  correct_contents(onto, parts_of_nodes(parts_, onto_, onto.system.space), wanted, misfit,
                   keep_range ? state_.bounds : ValueBounds{}, projection.u);
  return projection;
}

}  // namespace anisotet
