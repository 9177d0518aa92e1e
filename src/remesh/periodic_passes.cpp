#include "remesh/periodic_passes.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include <numeric>
#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "mesh/change_part.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/shifted_cell.hpp"
#include "mesh/split_edges.hpp"
#include "metric/sided_mesh.hpp"

namespace anisotet::remeshing {
namespace {

constexpr int kUnlistedSide = std::numeric_limits<int>::max() / 8;

/// As shares of the box. What one cut freezes, the others do not.
constexpr std::array kPeriodicCuts{0.49, 0.17, 0.82};

/// A mesh that is only an element or two across would be frozen by every cut. So longer edges than
/// this are split beforehand.
constexpr double kLongestBeforeCuts = 1.8;
constexpr int kMostPeriodicSplits = 12;

Sym3 tensor_in(const Field& field, std::size_t v) {
  const double* row = &field.values[6 * v];
  return {row[0], row[1], row[2], row[3], row[4], row[5]};
}

Field field_of_metric(MetricField metric) {
  Field field{"", 6, {}};
  for (const Sym3& own : finest_sides(std::move(metric)))
    field.values.insert(field.values.end(), {own.xx, own.xy, own.xz, own.yy, own.yz, own.zz});
  return field;
}

MetricField metric_in(const Mesh& mesh) {
  MetricField metric;
  for (std::size_t v = 0; v < mesh.points.size(); ++v)
    metric.at_vertex.push_back(tensor_in(mesh.point_fields[0], v));
  return metric;
}

/// Vertices that are one get the finest of their tensors.
void join_tensors(const std::vector<Index>& firsts, Field& field) {
  for (const bool gathers : {true, false}) {
    for (std::size_t v = 0; v < firsts.size(); ++v) {
      const std::size_t from = gathers ? v : firsts[v], to = gathers ? firsts[v] : v;
      if (!gathers || determinant(tensor_in(field, from)) > determinant(tensor_in(field, to)))
        std::ranges::copy(std::span(field.values).subspan(6 * from, 6), &field.values[6 * to]);
    }
  }
}

/// Opposite edges take the same turn, so opposite faces are cut alike. True if it has split any.
bool split_long_edges(const PeriodicBox& sides, Mesh& mesh) {
  const std::vector<Index> firsts = periodic_firsts(mesh, sides);
  Field& field = mesh.point_fields[0];
  join_tensors(firsts, field);
  std::vector<Index> all(mesh.tets.size());
  std::iota(all.begin(), all.end(), 0);
  using Turn = std::tuple<double, Index, Index, double, double, double, Edge>;
  std::vector<Turn> turns;
  for (const Edge& edge : edges_of(mesh.tets, all)) {
    const auto [a, b] = std::minmax(firsts[edge[0]], firsts[edge[1]]);
    const auto place = [&](Index v) {
      return mesh.points[firsts[v]] - sides.period(sides.sides_at(mesh.points[firsts[v]], true));
    };
    const Vec3 periods = sides.period(sides.sides_at(mesh.points[edge[1]], true)) -
                         sides.period(sides.sides_at(mesh.points[edge[0]], true));
    Vec3 way = (place(edge[1]) - place(edge[0])) + periods;
    if (std::array{way.x, way.y, way.z} < std::array<double, 3>{}) way = -way;
    const double length = std::sqrt(
        std::sqrt(quadratic(tensor_in(field, a), way) * quadratic(tensor_in(field, b), way)));
    if (length > kLongestBeforeCuts) turns.emplace_back(-length, a, b, way.x, way.y, way.z, edge);
  }
  std::ranges::sort(turns);
  std::vector<EdgeSplit> splits;
  splits.reserve(turns.size());
  for (const Turn& turn : turns) splits.push_back({std::get<Edge>(turn)});
  split_edges(mesh, splits);
  return !splits.empty();
}

void list_sides(const PeriodicBox& sides, Mesh& mesh) {
  std::ranges::copy(unlisted_periodic_faces(mesh, sides), std::back_inserter(mesh.triangles));
  mesh.triangle_tags.resize(mesh.triangles.size(), kUnlistedSide);
}

}  // namespace

void require_periodic(const Mesh& mesh, const SurfaceOptions& options) {
  if (mesh.share)
    throw InputError("periodic sides are remeshed on one rank only; use the plain program");
  if (!mesh.required.edges.empty() || !mesh.required.triangles.empty() ||
      !mesh.required.tets.empty())
    throw InputError(
        "a periodic mesh can require only vertices; freeze its surfaces or regions by their tags");
  const PeriodicBox sides(mesh, options.periodic);
  Mesh listed = mesh;
  list_sides(sides, listed);
  if (const std::vector<Index> faces = unmatched_faces(listed, sides); !faces.empty())
    throw InputError(
        fmt::format("the face at {} has no partner on the opposite side; give a mesh whose "
                    "periodic sides match",
                    describe(centroid(corners(listed, listed.triangles[faces[0]])))));
}

RemeshStatus adapt_periodic(Mesh& mesh, MetricField& metric, const SurfaceOptions& options,
                            const RemeshGoal& goal) {
  const PeriodicBox sides(mesh, options.periodic);
  list_sides(sides, mesh);
  mesh.point_fields = {field_of_metric(std::move(metric))};
  const bool may_split =
      options.allowed.insert && options.frozen_surfaces.empty() && options.frozen_regions.empty();
  for (int pass = 0; may_split && pass < kMostPeriodicSplits && split_long_edges(sides, mesh);)
    ++pass;

  RemeshStatus status;
  RemeshGoal own = goal;
  own.metric_volume.reset();
  for (const double share : kPeriodicCuts) {
    join_tensors(periodic_firsts(mesh, sides), mesh.point_fields[0]);
    ShiftedCell cell(mesh, sides, sides.box.min + share * sides.box.size());
    SurfaceOptions plain = options;
    plain.periodic = {};
    for (const int tag : options.frozen_surfaces)
      std::ranges::copy(cell.tags_for(tag), std::back_inserter(plain.frozen_surfaces));
    change_part(cell.mesh, cell.is_free, [&](Mesh& part) {
      // The count is that of the whole, and the metric is scaled only by the last pass.
      own.elements = share == kPeriodicCuts.back() && goal.elements > 2 * cell.mesh.tets.size()
                         ? goal.elements - cell.mesh.tets.size()
                         : 0;
      MetricField sizes = metric_in(part);
      Remesher remesher(std::move(part), plain);
      status = remesher.adapt(sizes, own);
      part = std::move(remesher).mesh();
      part.point_fields = {field_of_metric(std::move(sizes))};
    });
    mesh = cell.restored();
  }
  metric = metric_in(mesh);
  mesh.point_fields.clear();
  keep_listed(mesh.triangles, mesh.triangle_tags, mesh.required.triangles,
              parallel_select(mesh.triangles.size(), [&](std::size_t f) {
                return mesh.triangle_tags[f] != kUnlistedSide;
              }));
  return status;
}

}  // namespace anisotet::remeshing
