#include "estimate/inflow.hpp"

#include "mesh/adjacency.hpp"
#include "model/terms.hpp"
#include "space/entities.hpp"
#include "wells/tube_values.hpp"

namespace anisotet {
namespace {

constexpr int kIntervals = 40, kSamplesInInterval = 6;

int pieces_for(double extent, const WellPath& path) {
  return 1 +
         static_cast<int>(std::min(1.0, extent / path.length()) * kIntervals * kSamplesInInterval);
}

/// Each Bernstein polynomial is a sum of those of the next degree.
std::vector<double> moments_of_lower_order(std::vector<double> moments, int corners, int order,
                                           int lower) {
  for (; order > lower; --order) {
    const Basis &basis = basis_of(corners, order), &below = basis_of(corners, order - 1);
    std::vector<double> next(below.size());
    for (int i = 0; i < below.size(); ++i) {
      for (int k = 0; k < corners; ++k)
        next[i] += (below.powers_of(i)[k] + 1) * moments[basis.raised(i, k)] / order;
    }
    moments = std::move(next);
  }
  return moments;
}

}  // namespace

double crossflow_of(std::span<const double> rates) {
  double in = 0, out = 0;
  for (const double rate : rates) (rate > 0 ? in : out) += std::abs(rate);
  return std::min(in, out);
}

InflowMeter::InflowMeter(const Mesh& mesh, const Problem& problem)
    : mesh_(mesh),
      problem_(problem),

      drained_(drained_elements(mesh, problem)),
      triangle_tets_(tets_of_triangles(mesh, problem.barriers(),
                                       elements_at_vertices(mesh.tets, mesh.points.size()))) {}

/// By the gradient, which shows well enough where a tag's rate enters.
void InflowMeter::spread_wall(const std::set<int>& tags, const WellPath& path,
                              const MeshFunction& u, const Spread& spread) const {
  for (std::size_t f = 0; f < mesh_.triangles.size(); ++f) {
    if (!tags.contains(mesh_.triangle_tags[f]) || !vertex_halo(mesh_).owns_cell(mesh_.triangles[f]))
      continue;
    const Index t = triangle_tets_[f];
    const auto tet = corners(mesh_, mesh_.tets[t]);
    auto p = corners(mesh_, face_of(mesh_.tets[t], face_with(mesh_.tets[t], mesh_.triangles[f])));
    const Vec3 area = mean_diffusion(law_of<4>(mesh_, problem_, t), tet) * area_vector(p);
    while (norm(p[1] - p[2]) > std::min(norm(p[0] - p[1]), norm(p[0] - p[2])))
      std::rotate(p.begin(), p.begin() + 1, p.end());
    // In strips along its shortest side.
    const Vec3 way = 0.5 * (p[1] + p[2]) - p[0];
    const int strips = pieces_for(norm(way), path);
    for (int k = 0; k < strips; ++k) {
      const Vec3 place = p[0] + (k + 0.6) / strips * way;
      spread(-dot(area, u.gradient(t, barycentric(tet, place))) * (2 * k + 1) / (strips * strips),
             path.nearest(place));
    }
  }
}

const InflowMeter::DrainMoments& InflowMeter::moments_of(int tag, double interval,
                                                         int order) const {
  DrainMoments& own = moments_[tag];
  if (own.order >= order) return own;
  own.order = std::min(order + 1, kHighestOrder);
  const Basis& basis = basis_of(corners_of(problem_.drains.at(tag)), own.order);
  const auto collect = [&](std::vector<Moments>& found, std::size_t e) {
    const DrainedElement& element = drained_[e];
    if (element.drain != tag || !is_own(mesh_, problem_, element)) return;
    std::map<double, std::vector<double>> by_interval;
    for (const DrainPoint& point : drain_points(mesh_, problem_, element, interval)) {
      std::vector<double>& values = by_interval[std::floor(point.distance / interval + 1e-9)];
      values.resize(basis.size());
      for (int i = 0; i < basis.size(); ++i) values[i] += point.weight * basis.value(i, point.at);
    }
    for (auto& [number, values] : by_interval)
      found.push_back({&element, number * interval, std::move(values)});
  };
  own.all = parallel_collect<Moments>(drained_.size(), collect);
  return own;
}

void InflowMeter::spread_drain(int tag, const WellPath& path, const MeshFunction& u,
                               const Spread& spread) const {
  const Drain& drain = problem_.drains.at(tag);
  // A tube knows no finer detail than its radius, and would need millions of points for that.
  const double step = path.length() / kIntervals;
  const int joined = drain.kind == Drain::Kind::tube
                         ? int(std::ceil(std::min<double>(drain.radius / step, kIntervals)))
                         : 1;
  const DrainMoments& moments = moments_of(tag, joined * step, u.order());
  const double well = value_of_drain(problem_, u, tag);
  for (const auto& [element, distance, of_highest] : moments.all) {
    const std::vector<double> own =
        moments_of_lower_order(of_highest, corners_of(drain), moments.order, u.order());
    const LocalValues c = u.coefficients(drained_nodes(mesh_, u.space(), problem_, *element));
    double rate = 0;
    for (int i = 0; i < c.count; ++i) rate += (c[i] - well) * own[i];
    for (int k = 0; k < joined; ++k) spread(rate / joined, distance + k * step);
  }
}

void InflowMeter::spread_line(int tag, const WellPath& path, const MeshFunction& u,
                              const Spread& spread) const {
  if (const auto drain = problem_.drains.find(tag); drain != problem_.drains.end()) {
    if (drain->second.kind == Drain::Kind::wall)
      return spread_wall(drain->second.tags, path, u, spread);
    spread_drain(tag, path, u, spread);
  }
  for (std::size_t e = 0; e < mesh_.edges.size(); ++e) {
    if (mesh_.edge_tags[e] != tag || !vertex_halo(mesh_).owns_cell(mesh_.edges[e])) continue;
    const auto [a, b] = corners(mesh_, mesh_.edges[e]);
    const int pieces = pieces_for(norm(b - a), path);
    for (int k = 0; k < pieces; ++k)
      spread(norm(b - a) / pieces, path.nearest(a + (k + 0.5) / pieces * (b - a)));
  }
}

std::vector<double> InflowMeter::along(const WellPath& path, const Outlet& outlet,
                                       const MeshFunction& u, const Balance& balance) const {
  const double step = path.length() / kIntervals;
  std::vector<double> rates(kIntervals);
  std::array<double, kIntervals> shape{};
  const Spread spread = [&](double rate, double distance) {
    shape[std::clamp(static_cast<int>(std::floor(distance / step + 1e-9)), 0, kIntervals - 1)] +=
        rate;
  };
  const auto add = [&](const Outlet& part) {
    shape = team_of(mesh_).sum(shape);
    double sum = 0, size = 0;
    for (const double rate : shape) {
      sum += rate;
      size += std::abs(rate);
    }
    const double rest = part.rate(balance) - sum;
    for (int k = 0; k < kIntervals && size > 0; ++k)
      rates[k] += shape[k] + rest * std::abs(shape[k]) / size;
    shape = {};
  };
  for (const int tag : outlet.surfaces) {
    spread_wall({tag}, path, u, spread);
    add({{tag}, {}});
  }
  for (const int tag : outlet.lines) {
    spread_line(tag, path, u, spread);
    add({{}, {tag}});
  }
  return rates;
}

}  // namespace anisotet
