#include "run/resume.hpp"

#include <fmt/format.h>

#include "anisotet/error.hpp"
#include "io/input_guard.hpp"
#include "io/read_spread.hpp"
#include "io/write.hpp"
#include "mesh/sampling.hpp"

namespace anisotet {
namespace {

/// Curved surfaces move a little in each round.
constexpr double kSameShare = 0.05;

/// By dimension and number: the volume or area, and its first moment about the origin.
using Moments = std::map<std::pair<int, int>, std::array<double, 4>>;

Moments moments_of(const Mesh& mesh, const Vec3& origin) {
  Moments moments;
  const auto add = [&](int number, const auto& p) {
    const Vec3 offset = centroid(p) - origin;
    std::array<double, 4>& sums = moments[{int(p.size()) - 1, number}];
    sums[3] += measure_of(p);
    for (int axis = 0; axis < 3; ++axis) sums[axis] += measure_of(p) * component(offset, axis);
  };
  for (std::size_t t = 0; t < own_tets(mesh); ++t)
    add(mesh.regions[t], corners(mesh, mesh.tets[t]));
  for (const Index f : own_cells(mesh, mesh.triangles))
    add(mesh.triangle_tags[f], corners(mesh, mesh.triangles[f]));
  return team_of(mesh).sum(std::move(moments));
}

bool have_same_parts(const Mesh& first, const Mesh& second) {
  const Bounds3 box = bounding_box(first);
  const auto is_same = [&](const Moments::value_type& a, const Moments::value_type& b) {
    const auto &p = a.second, &q = b.second;
    for (int axis = 0; axis < 3; ++axis) {
      if (std::abs(p[axis] / p[3] - q[axis] / q[3]) > kSameShare * component(box.size(), axis))
        return false;
    }
    return a.first == b.first && std::abs(p[3] - q[3]) <= kSameShare * p[3];
  };
  const Moments expected = moments_of(first, box.min);
  return std::ranges::equal(expected, moments_of(second, box.min), is_same);
}

}  // namespace

void keep_round(const std::filesystem::path& path, const Mesh& mesh) {
  OutputSet files(team_of(mesh));
  stage_mesh(files, path, mesh);
  files.commit();
}

Mesh read_own_result(const std::filesystem::path& path) {
  Team& team = Team::current();
  const OwnFiles own;
  return (team.is_alone() ? read_mesh(path) : read_spread(team, path)).mesh;
}

void resume_from(const std::filesystem::path& path, Case& input) {
  Team& team = Team::current();
  Mesh mesh = (team.is_alone() ? read_mesh(path) : read_spread(team, path)).mesh;
  if (!have_same_parts(input.mesh, mesh)) {
    throw InputError(
        fmt::format("{}: its regions and surfaces are not those of this case; give the round.pvtu "
                    "that a run of it has left",
                    path.string()));
  }
  mesh.groups = std::move(input.mesh.groups);
  input.mesh = std::move(mesh);
  input.adapt.is_resumed = true;
}

void read_state(const std::filesystem::path& path, const Case& input, State& state) {
  Mesh& mesh = state.mesh = read_own_result(path);
  const auto find = [&](const char* name, int components) {
    const auto field = std::ranges::find(mesh.cell_fields, name, &Field::name);
    return field != mesh.cell_fields.end() && field->components == components ? &*field : nullptr;
  };
  const auto is_part = [&](double part) { return part >= 0 && part < double(state.parts.size()); };
  const Field* parts = find(State::kParts, 1);
  int order = highest_order(input.adapt);
  while (order > input.adapt.order && !find(State::kValues, basis_of(4, order).size())) --order;
  const bool is_whole =
      parts && std::ranges::all_of(parts->values, is_part) &&
      find(State::kValues, basis_of(4, order).size()) &&
      std::ssize(mesh.cell_fields) ==
          2 + int{find(State::kErrors, basis_of(4, order + 1).size()) != nullptr} +
              int{find(State::kShapes, 3 * basis_of(4, order).size()) != nullptr};
  if (team_of(mesh).any(!is_whole) || !have_same_parts(input.mesh, mesh) ||
      state.drains.size() != input.problem.drains.size())
    throw InputError(fmt::format(
        "{}: it is not the state of a run of this case; start from the beginning", path.string()));
  mesh.groups = input.mesh.groups;
}

}  // namespace anisotet
