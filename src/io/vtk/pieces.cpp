#include "io/vtk/pieces.hpp"

#include <algorithm>
#include <span>
#include <tuple>
#include <utility>

#include "core/format.hpp"
#include "mesh/elements.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/keep_vertices.hpp"

namespace anisotet::vtk {
namespace {

/// What the joining must know of each vertex of all pieces.
struct Provenance {
  std::vector<Index> piece;
  std::vector<double> global_id;
  std::vector<bool> is_copy;
};

template <class T>
void append_all(std::vector<T>& to, const std::vector<T>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

void append_shifted(std::vector<Index>& to, const std::vector<Index>& more, std::size_t shift) {
  for (const Index i : more) to.push_back(static_cast<Index>(i + shift));
}

template <std::size_t N>
void append_shifted(std::vector<std::array<Index, N>>& to,
                    const std::vector<std::array<Index, N>>& more, std::size_t shift) {
  for (std::array<Index, N> element : more) {
    for (Index& v : element) v = static_cast<Index>(v + shift);
    to.push_back(element);
  }
}

void append_fields(std::vector<Field>& fields, const std::vector<Field>& more,
                   std::vector<std::string>& warnings) {
  const auto warn = [&](const Field& field) {
    const std::string warning =
        fmt::format("the field '{}' is not in every piece, and is left out", field.name);
    if (std::ranges::count(warnings, warning) == 0 && field.name != kGlobalIdArray)
      warnings.push_back(warning);
  };
  for (const Field& field : more) {
    if (std::ranges::count(fields, field.name, &Field::name) == 0) warn(field);
  }
  std::vector<Field> continued;
  for (Field& field : fields) {
    const auto same = std::ranges::find(more, field.name, &Field::name);
    if (same == more.end() || same->components != field.components) {
      warn(field);
      continue;
    }
    append_all(field.values, same->values);
    continued.push_back(std::move(field));
  }
  fields = std::move(continued);
}

void append_piece(Draft& whole, const Draft& draft) {
  Mesh& mesh = whole.mesh;
  const Mesh& piece = draft.mesh;
  append_shifted(mesh.required.points, piece.required.points, mesh.points.size());
  append_shifted(mesh.required.edges, piece.required.edges, mesh.edges.size());
  append_shifted(mesh.required.triangles, piece.required.triangles, mesh.triangles.size());
  append_shifted(mesh.required.tets, piece.required.tets, mesh.tets.size());
  append_shifted(mesh.edges, piece.edges, mesh.points.size());
  append_shifted(mesh.triangles, piece.triangles, mesh.points.size());
  append_shifted(mesh.tets, piece.tets, mesh.points.size());
  append_all(mesh.points, piece.points);
  append_all(mesh.curved_edges, piece.curved_edges);
  append_all(mesh.edge_tags, piece.edge_tags);
  append_all(mesh.triangle_tags, piece.triangle_tags);
  append_all(mesh.regions, piece.regions);
  append_fields(mesh.point_fields, piece.point_fields, whole.warnings);
  append_fields(mesh.cell_fields, piece.cell_fields, whole.warnings);
  for (const Group& group : piece.groups) {
    if (std::ranges::count(mesh.groups, group) == 0) mesh.groups.push_back(group);
  }
  whole.high_order |= draft.high_order;
  whole.skipped.insert(draft.skipped.begin(), draft.skipped.end());
}

/// Takes the piece's marks on ghost points with it.
void note_provenance(Mesh& piece, Index number, Provenance& from) {
  const auto ghosts = take_integers(piece.point_fields, kGhostArray);
  for (std::size_t v = 0; v < piece.points.size(); ++v) {
    from.piece.push_back(number);
    from.is_copy.push_back(ghosts && ((*ghosts)[v] & kDuplicate) != 0);
  }
}

std::vector<double> take_global_ids(Mesh& mesh) {
  const auto field = std::ranges::find(mesh.point_fields, kGlobalIdArray, &Field::name);
  std::vector<double> ids(mesh.points.size());
  if (field == mesh.point_fields.end()) return ids;
  if (field->components == 1) ids = std::move(field->values);
  mesh.point_fields.erase(field);
  return ids;
}

bool have_same_values(const Mesh& mesh, Index a, Index b) {
  return std::ranges::all_of(mesh.point_fields, [&](const Field& field) {
    const auto row = [&](Index v) { return field.values.begin() + long{v} * field.components; };
    return std::equal(row(a), row(a + 1), row(b));
  });
}

/// Where one piece has a place twice, the mesh is cut there, and only equal values tell which
/// vertices of the other pieces are on which side. Returns false if those leave it open.
bool join_at_cut(const Mesh& mesh, const Provenance& from, std::span<const Index> at_place,
                 std::vector<Index>& target) {
  for (const Index v : at_place) {
    for (const Index other : at_place) {
      if (other == v) break;
      if (!have_same_values(mesh, v, other)) continue;
      if (from.piece[other] == from.piece[v]) return false;
      target[v] = target[other];
    }
  }
  return true;
}

/// For each vertex, the one that stands for it; kNone for one that only ghost cells had.
std::vector<Index> join_targets(Draft& whole, const Provenance& from) {
  const Mesh& mesh = whole.mesh;
  std::vector<Index> target(mesh.points.size(), kNone), order;
  const auto mark = [&](const auto& elements) {
    for (const auto& element : elements) {
      for (const Index v : element) target[v] = v;
    }
  };
  mark(mesh.tets);
  mark(mesh.triangles);
  mark(mesh.edges);
  // A coordinate that is not finite is refused later, and cannot be sorted.
  std::ranges::copy_if(target, std::back_inserter(order), [&](Index v) {
    return v != kNone && std::isfinite(norm(mesh.points[v]) + from.global_id[v]);
  });
  const auto place = [&](Index v) {
    return std::tuple(mesh.points[v].x, mesh.points[v].y, mesh.points[v].z, from.global_id[v]);
  };
  std::ranges::stable_sort(order, {}, place);
  std::vector<Index> unsure;
  for (auto begin = order.begin(), end = begin; begin != order.end(); begin = end) {
    end = std::find_if(begin, order.end(), [&](Index v) { return place(v) != place(*begin); });
    const auto in_one_piece = [&](Index a, Index b) { return from.piece[a] == from.piece[b]; };
    if (std::adjacent_find(begin, end, in_one_piece) == end) {
      const auto owner = std::find_if(begin, end, [&](Index v) { return !from.is_copy[v]; });
      for (auto v = begin; v != end; ++v) target[*v] = owner == end ? *begin : *owner;
    } else if (!in_one_piece(*begin, end[-1]) && !join_at_cut(mesh, from, {begin, end}, target)) {
      unsure.push_back(*begin);
    }
  }
  if (!unsure.empty()) {
    whole.warnings.push_back(fmt::format(
        "at {} places, such as {}, pieces meet where the mesh is cut, and may be joined "
        "wrongly or not at all; save it with global point numbers, or in one piece",
        unsure.size(), describe(mesh.points[unsure[0]])));
  }
  return target;
}

/// With `order`, the vertices that are left are sorted by it.
void join_vertices(Mesh& mesh, const std::vector<Index>& target, const std::vector<double>* order) {
  std::vector<Index> kept = own_firsts(target);
  if (order)
    std::ranges::stable_sort(kept, {},
                             [&](Index v) { return std::isnan((*order)[v]) ? 0 : (*order)[v]; });
  keep_vertices(mesh, kept, target);
}

}  // namespace

Draft append_pieces(std::vector<Draft> pieces) {
  if (pieces.empty()) return {};
  Draft whole = std::move(pieces[0]);
  for (std::size_t k = 1; k < pieces.size(); ++k) append_piece(whole, std::exchange(pieces[k], {}));
  return whole;
}

Draft join_pieces(std::vector<Draft> pieces) {
  if (pieces.empty()) return {};
  Provenance from;
  for (Index k = 0; k < std::ssize(pieces); ++k) note_provenance(pieces[k].mesh, k, from);
  const bool has_several = pieces.size() > 1;
  Draft whole = append_pieces(std::move(pieces));
  from.global_id = take_global_ids(whole.mesh);
  if (has_several)
    join_vertices(whole.mesh, join_targets(whole, from),
                  whole.has_our_numbers ? &from.global_id : nullptr);
  return whole;
}

}  // namespace anisotet::vtk
