#include "mmg_c/handles.hpp"

#include <algorithm>
#include <cstdarg>
#include <cstdio>
#include <utility>

#include "mesh/point_tags.hpp"

namespace anisotet::mmg {
namespace {

thread_local std::string last_message;

/// Keeps a message for anisotet_mmg_message, and may print it too.
void tell(const std::string& message, bool prints) noexcept try {
  last_message = message;
  if (prints && !message.empty()) std::fprintf(stderr, "%s\n", message.c_str());
} catch (...) {
  last_message.clear();
}

template <class Item, std::size_t N, class Vertices>
void list_items(const CountedFromOne<Item>& from, const Vertices& vertices_of,
                std::vector<std::array<Index, N>>& elements, std::vector<int>& tags,
                std::vector<Index>& required) {
  for (Index i = 0; i < from.count(); ++i) {
    const Item& item = from.items[i + 1];
    std::array<Index, N> element = vertices_of(item);
    if (N < 4 && element == std::array<Index, N>{}) continue;  // It has never been set.
    for (Index& v : element) v = std::max(v, 0) - 1;
    elements.push_back(element);
    tags.push_back(item.ref);
    if (item.tag & kRequiredBit) required.push_back(Index(tags.size() - 1));
  }
}

template <class Item>
void mark_required(CountedFromOne<Item>& all, const std::vector<Index>& required) {
  for (const Index i : required) all.items[i + 1].tag |= kRequiredBit;
}

/// Calls visit(pointer to a handle) for each in a list of arguments.
template <class Visit>
void for_listed_handles(int start, std::va_list list, const Visit& visit) {
  if (start != MMG5_ARG_start) throw InputError("the list must begin with MMG5_ARG_start");
  // NOLINTBEGIN(clang-analyzer-valist.Uninitialized): the caller has started it.
  for (int word = va_arg(list, int); word != MMG5_ARG_end; word = va_arg(list, int)) {
    if (word == MMG5_ARG_ppMesh) {
      visit(*needed(va_arg(list, MMG5_pMesh*), 1));
    } else if (word == MMG5_ARG_ppMet || word == MMG5_ARG_ppLs || word == MMG5_ARG_ppDisp) {
      visit(*needed(va_arg(list, MMG5_pSol*), 1));
    } else {
      throw InputError("the list has an unknown word; end it with MMG5_ARG_end");
    }
  }
  // NOLINTEND(clang-analyzer-valist.Uninitialized)
}

void create(MMG5_pMesh& mesh) { mesh = new MeshHandle(); }
void create(MMG5_pSol& sol) {
  sol = new SolHandle();
  sol->size = 1;
}
void empty(MMG5_pMesh mesh) { handle(mesh).resize(0, 0, 0, 0); }
void empty(MMG5_pSol sol) { handle(sol).resize(0, 1); }

}  // namespace

void MeshHandle::resize(std::size_t vertices, std::size_t tetrahedra, std::size_t faces,
                        std::size_t lines) {
  np = ne = nt = na = 0;
  point = points.resize(vertices);
  tetra = tets.resize(tetrahedra);
  tria = triangles.resize(faces);
  edge = edges.resize(lines);
  np = points.count();
  ne = tets.count();
  nt = triangles.count();
  na = edges.count();
  groups.clear();
  read = {};
  read.given_points = vertices;
  forget_adjacency();
}

void MeshHandle::forget_adjacency() {
  across.clear();
  holders.clear();
}

Mesh MeshHandle::to_mesh() const {
  Mesh mesh;
  for (Index v = 0; v < points.count(); ++v) {
    const MMG5_Point& p = points.items[v + 1];
    mesh.points.push_back({p.c[0], p.c[1], p.c[2]});
    mesh.point_tags.push_back(p.ref);
    if (p.tag & (kRequiredBit | kCornerBit)) mesh.required.points.push_back(v);
  }
  list_items(
      tets, [](const MMG5_Tetra& t) { return std::to_array(t.v); }, mesh.tets, mesh.regions,
      mesh.required.tets);
  list_items(
      triangles, [](const MMG5_Tria& t) { return std::to_array(t.v); }, mesh.triangles,
      mesh.triangle_tags, mesh.required.triangles);
  list_items(
      edges,
      [](const MMG5_Edge& e) {
        return Edge{e.a, e.b};
      },
      mesh.edges, mesh.edge_tags, mesh.required.edges);
  mesh.groups = groups;
  return mesh;
}

void MeshHandle::take(const Mesh& mesh) {
  resize(mesh.points.size(), mesh.tets.size(), mesh.triangles.size(), mesh.edges.size());
  groups = mesh.groups;
  std::vector<int> lines_at(mesh.points.size());
  for (Index e = 0; e < na; ++e) {
    edge[e + 1] = {mesh.edges[e][0] + 1, mesh.edges[e][1] + 1, mesh.edge_tags[e], kRidgeBit};
    for (const Index v : mesh.edges[e]) ++lines_at[v];
  }
  for (Index v = 0; v < np; ++v) {
    const auto [x, y, z] = mesh.points[v];
    point[v + 1] = {
        {x, y, z}, has_point_tags(mesh) ? mesh.point_tags[v] : 0, lines_at[v] > 2 ? kCornerBit : 0};
  }
  for (Index t = 0; t < ne; ++t) {
    const auto [a, b, c, d] = mesh.tets[t];
    tetra[t + 1] = {{a + 1, b + 1, c + 1, d + 1}, mesh.regions[t], 0};
  }
  for (Index f = 0; f < nt; ++f) {
    const auto [a, b, c] = mesh.triangles[f];
    tria[f + 1] = {{a + 1, b + 1, c + 1}, mesh.triangle_tags[f], 0};
  }
  mark_required(points, mesh.required.points);
  mark_required(edges, mesh.required.edges);
  mark_required(triangles, mesh.required.triangles);
  mark_required(tets, mesh.required.tets);
}

void MeshHandle::warn(const std::vector<std::string>& warnings) const {
  std::string text;
  for (const std::string& warning : warnings)
    text += (text.empty() ? "warning: " : "\nwarning: ") + warning;
  tell(text, verbosity >= 0);
}

void SolHandle::resize(std::size_t vertices, int width) {
  values.assign((vertices + 1) * width, 0);
  np = MMG5_int(vertices);
  size = width;
  m = values.data();
  last_got = 0;
}

double* SolHandle::row(MMG5_int position, int width) {
  if (position < 1 || position > np || width != size || values.size() != (np + 1UL) * size) {
    throw InputError("the solution has no such row " + std::to_string(position) +
                     "; set its size and type first");
  }
  return &values[std::size_t(position) * size];
}

Field SolHandle::to_field() const {
  if (np == 0 || values.size() <= std::size_t(size)) return {};
  return {"solution", size, {values.begin() + size, values.end()}};
}

void SolHandle::take(const Field& field) {
  // An empty metric of tensors goes on asking for anisotropic sizes.
  resize(field.values.size() / field.components,
         field.values.empty() && np == 0 ? size : field.components);
  std::ranges::copy(field.values, values.begin() + size);
}

MeshHandle& handle(MMG5_pMesh mesh) {
  if (!mesh) throw InputError("the mesh is NULL; make it with MMG3D_Init_mesh");
  return *static_cast<MeshHandle*>(mesh);
}

SolHandle& handle(MMG5_pSol sol) {
  if (!sol) throw InputError("the solution is NULL; make it with MMG3D_Init_mesh");
  return *static_cast<SolHandle*>(sol);
}

bool succeeds(const char* call, const std::function<void()>& work) noexcept try {
  try {
    work();
    return true;
  } catch (const std::exception& error) {
    // Callers that are written for Mmg count on its printing, and often ignore the result.
    tell(std::string(call) + ": " + error.what(), true);
    return false;
  }
} catch (...) {
  return false;
}

}  // namespace anisotet::mmg

using namespace anisotet::mmg;

const char* anisotet_mmg_message() { return last_message.c_str(); }

void MMG5_paramUsage1() {
  std::puts("This is anisotet. `anisotet mmg3d -h` lists the parameters of Mmg that it takes.");
}

/// These calls are the same from Fortran, which passes each word by value.
#define ANISOTET_LIST_CALL(name, fortran_name, action)                                        \
  int name(int start, ...) {                                                                  \
    std::va_list list;                                                                        \
    va_start(list, start);                                                                    \
    const bool done =                                                                         \
        succeeds(#name, [&] { for_listed_handles(start, list, [](auto& own) { action; }); }); \
    va_end(list);                                                                             \
    return done;                                                                              \
  }                                                                                           \
  extern "C" [[gnu::alias(#name)]] int fortran_name(int, ...);

ANISOTET_LIST_CALL(MMG3D_Init_mesh, mmg3d_init_mesh_, create(own))
ANISOTET_LIST_CALL(MMG3D_Free_structures, mmg3d_free_structures_, empty(own))
ANISOTET_LIST_CALL(MMG3D_Free_all, mmg3d_free_all_,
                   if (own) delete &handle(std::exchange(own, nullptr)))
ANISOTET_LIST_CALL(MMG3D_Free_names, mmg3d_free_names_, handle(own).names = {})
