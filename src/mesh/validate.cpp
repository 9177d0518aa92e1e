#include "mesh/validate.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "core/parallel.hpp"

namespace anisotet {
namespace {

bool is_outside(Index i, std::size_t count) { return static_cast<std::size_t>(i) >= count; }

template <std::size_t N>
void require_elements(const Mesh& mesh, const std::vector<std::array<Index, N>>& elements,
                      const std::vector<int>& tags, const std::vector<Index>& required,
                      std::string_view kind) {
  if (tags.size() != elements.size()) {
    throw InputError(fmt::format("there are {} tags for {} {}; give one for each", tags.size(),
                                 elements.size(), kind));
  }
  parallel_for(elements.size(), [&](std::size_t i) {
    for (const Index v : elements[i]) {
      if (!is_outside(v, mesh.points.size())) continue;
      throw InputError(
          fmt::format("number {} of the {} has a vertex index out of range: {}, counted from zero, "
                      "of {} vertices",
                      i + 1, kind, v, mesh.points.size()));
    }
  });
  for (const Index i : required) {
    if (!is_outside(i, elements.size())) continue;
    throw InputError(
        fmt::format("the required {} have an index out of range: {}, counted from "
                    "zero, of {}",
                    kind, i, elements.size()));
  }
}

void require_field_lengths(const std::vector<Field>& fields, std::size_t rows,
                           std::string_view items) {
  for (const Field& field : fields) {
    if (field.components > 0 && field.values.size() == rows * field.components) continue;
    throw InputError(fmt::format("the field '{}' has {} values, but needs {} for each of {} {}",
                                 field.name, field.values.size(), field.components, rows, items));
  }
}

/// The faces at one vertex, each by its other two vertices in the order that faces outwards.
class FaceSet {
 public:
  void reset(std::size_t most) {
    slots_.assign(std::bit_ceil(2 * most + 2), 0);
    shift_ = std::countl_zero(slots_.size() - 1);
  }
  bool contains(Index a, Index b) { return slot(key(a, b)) != 0; }
  /// False if it was there already.
  bool insert(Index a, Index b) { return std::exchange(slot(key(a, b)), key(a, b)) == 0; }

 private:
  static std::uint64_t key(Index a, Index b) { return std::uint64_t(a) << 32 | std::uint64_t(b); }
  std::uint64_t& slot(std::uint64_t key) {
    std::size_t i = key * 0x9E3779B97F4A7C15U >> shift_;
    while (slots_[i] != 0 && slots_[i] != key) i = (i + 1) & (slots_.size() - 1);
    return slots_[i];
  }

  std::vector<std::uint64_t> slots_;
  int shift_ = 0;
};

/// Lists the faces whose lowest vertex is v.
void faces_led_by(Index v, const Mesh& mesh, std::span<const Index> ball,
                  std::vector<Edge>& faces) {
  faces.resize(3 * ball.size());
  std::size_t count = 0;
  for (const Index t : ball) {
    const Tet& tet = mesh.tets[t];
    const Triangle rim = face_of(tet, (tet[1] == v) + 2 * (tet[2] == v) + 3 * (tet[3] == v));
    for (int k = 0; k < 3; ++k) {
      faces[count] = {rim[k], rim[(k + 1) % 3]};
      count += std::min(faces[count][0], faces[count][1]) > v;
    }
  }
  faces.resize(count);
}

[[noreturn]] void refuse_overlap(const Mesh& mesh, std::span<const Index> ball,
                                 const Triangle& face) {
  std::string numbers;
  for (const Index t : ball) {
    const auto in_tet = [&](Index v) { return std::ranges::count(mesh.tets[t], v) > 0; };
    if (!std::ranges::all_of(face, in_tet)) continue;
    numbers += fmt::format("{}{}", numbers.empty() ? "" : ", ", t + 1);
    if (numbers.size() > 60) break;
  }
  throw InputError(
      fmt::format("the tetrahedra {} overlap at their common face near {}; remove the repeated "
                  "one, or untangle the mesh there",
                  numbers, describe(centroid(corners(mesh, face)))));
}

}  // namespace

void require_consistent_arrays(const Mesh& mesh) {
  require_elements(mesh, mesh.tets, mesh.regions, mesh.required.tets, "tetrahedra");
  require_elements(mesh, mesh.triangles, mesh.triangle_tags, mesh.required.triangles, "triangles");
  require_elements(mesh, mesh.edges, mesh.edge_tags, mesh.required.edges, "edges");
  for (const Index v : mesh.required.points) {
    if (!is_outside(v, mesh.points.size())) continue;
    throw InputError(fmt::format(
        "the required vertices have an index out of range: {}, counted from zero, of {}", v,
        mesh.points.size()));
  }
  require_field_lengths(mesh.point_fields, mesh.points.size(), "vertices");
  require_field_lengths(mesh.cell_fields, mesh.tets.size(), "tetrahedra");
}

void require_upright(const Mesh& mesh) {
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    if (volume(corners(mesh, mesh.tets[t])) > 0) return;
    throw InputError(fmt::format(
        "tetrahedron {} (counted from 1) at {} has no positive volume; swap two of its vertices",
        t + 1, describe(centroid(corners(mesh, mesh.tets[t])))));
  });
}

std::vector<Triangle> checked_boundary(const Mesh& mesh, const Rows& tets_at_vertex) {
  std::vector<std::vector<Triangle>> found(block_count(mesh.points.size()));
  parallel_blocks(mesh.points.size(), [&](std::size_t begin, std::size_t end) {
    std::vector<Triangle>& block = found[begin / kBlockSize];
    std::vector<Edge> faces;
    FaceSet seen;
    for (auto v = static_cast<Index>(begin); v < static_cast<Index>(end); ++v) {
      faces_led_by(v, mesh, tets_at_vertex[v], faces);
      seen.reset(faces.size());
      for (const auto& [a, b] : faces) {
        if (!seen.insert(a, b)) refuse_overlap(mesh, tets_at_vertex[v], {v, a, b});
      }
      for (const auto& [a, b] : faces) {
        if (!seen.contains(b, a)) block.push_back({v, a, b});
      }
    }
  });
  std::vector<Triangle> faces;
  for (const auto& block : found) faces.insert(faces.end(), block.begin(), block.end());
  return faces;
}

std::optional<std::string> overlap_in(const Mesh& mesh, const Rows& tets_at_vertex) try {
  checked_boundary(mesh, tets_at_vertex);
  return {};
} catch (const InputError& error) {
  return error.what();
}

std::vector<Index> coincident_vertices(const Mesh& mesh, const std::vector<Triangle>& faces) {
  const Bounds3 box = bounding_box(mesh);
  const double reach = 1e-10 * norm(box.size());
  const Vec3 direction{0.4171, 0.5483, 0.7247};  // In the plane of no usual face.
  std::vector<std::pair<double, Index>> sweep;
  std::vector<bool> seen(mesh.points.size());
  for (const Triangle& face : faces) {
    for (const Index v : face) {
      if (!seen[v]) sweep.emplace_back(dot(mesh.points[v] - box.min, direction), v);
      seen[v] = true;
    }
  }
  std::sort(sweep.begin(), sweep.end());
  std::vector<Index> twins;
  for (std::size_t i = 1; i < sweep.size(); ++i) {
    for (std::size_t j = i; j-- > 0 && sweep[i].first - sweep[j].first <= reach;) {
      if (norm(mesh.points[sweep[i].second] - mesh.points[sweep[j].second]) > reach) continue;
      twins.push_back(sweep[i].second);
      break;
    }
  }
  return twins;
}

}  // namespace anisotet
