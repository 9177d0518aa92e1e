#include "mmg_c/handles.hpp"

namespace anisotet::mmg {
namespace {

std::array<MMG5_int*, 4> vertices_in(MMG5_Tetra& t) { return {&t.v[0], &t.v[1], &t.v[2], &t.v[3]}; }
std::array<MMG5_int*, 3> vertices_in(MMG5_Tria& t) { return {&t.v[0], &t.v[1], &t.v[2]}; }
std::array<MMG5_int*, 2> vertices_in(MMG5_Edge& e) { return {&e.a, &e.b}; }

/// Returns the end of the vertices that it has used.
template <class Item>
const MMG5_int* set_element(MeshHandle& mesh, Item& item, const MMG5_int* vertices, MMG5_int ref) {
  for (MMG5_int* v : vertices_in(item)) {
    mesh.points.at(*vertices);
    *v = *vertices++;
  }
  item.ref = ref;
  mesh.forget_adjacency();
  return vertices;
}

template <class Item>
void set_elements(MeshHandle& mesh, CountedFromOne<Item>& all, const MMG5_int* vertices,
                  const MMG5_int* refs) {
  needed(vertices, all.count());
  for (MMG5_int i = 0; i < all.count(); ++i)
    vertices = set_element(mesh, all.items[i + 1], vertices, refs ? refs[i] : 0);
}

template <class Item, std::size_t N>
void get_element(CountedFromOne<Item>& all, const std::array<MMG5_int*, N>& vertices, MMG5_int* ref,
                 int* is_required, int* is_ridge = nullptr) {
  Item& item = all.at(all.next());
  for (std::size_t k = 0; k < N; ++k) give(vertices[k], *vertices_in(item)[k]);
  give(ref, item.ref);
  give(is_required, (item.tag & kRequiredBit) != 0);
  give(is_ridge, (item.tag & kRidgeBit) != 0);
}

template <class Item>
void get_elements(CountedFromOne<Item>& all, MMG5_int* vertices, MMG5_int* refs, int* are_required,
                  int* are_ridges = nullptr) {
  for (MMG5_int i = 0; i < all.count(); ++i) {
    Item& item = all.items[i + 1];
    for (const MMG5_int* v : vertices_in(item)) {
      if (vertices) *vertices++ = *v;
    }
    if (refs) refs[i] = item.ref;
    if (are_required) are_required[i] = (item.tag & kRequiredBit) != 0;
    if (are_ridges) are_ridges[i] = (item.tag & kRidgeBit) != 0;
  }
}

void get_vertex(const MMG5_Point& point, const std::array<double*, 3>& coordinates, MMG5_int* ref,
                int* is_corner, int* is_required) {
  for (int k = 0; k < 3; ++k) give(coordinates[k], point.c[k]);
  give(ref, point.ref);
  give(is_corner, (point.tag & kCornerBit) != 0);
  give(is_required, (point.tag & kRequiredBit) != 0);
}

}  // namespace
}  // namespace anisotet::mmg

using namespace anisotet::mmg;

int MMG3D_Set_meshSize(MMG5_pMesh mesh, MMG5_int vertices, MMG5_int tetrahedra, MMG5_int prisms,
                       MMG5_int triangles, MMG5_int quadrilaterals, MMG5_int edges) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    if (prisms != 0 || quadrilaterals != 0) throw anisotet::InputError(kOnlyTetrahedra);
    if (vertices < 0 || tetrahedra < 0 || triangles < 0 || edges < 0)
      throw anisotet::InputError("a count is below zero");
    own.resize(vertices, tetrahedra, triangles, edges);
  });
}

int MMG3D_Get_meshSize(MMG5_pMesh mesh, MMG5_int* vertices, MMG5_int* tetrahedra, MMG5_int* prisms,
                       MMG5_int* triangles, MMG5_int* quadrilaterals, MMG5_int* edges) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    give(vertices, own.np);
    give(tetrahedra, own.ne);
    give(prisms, 0);
    give(triangles, own.nt);
    give(quadrilaterals, 0);
    give(edges, own.na);
  });
}

int MMG3D_Set_vertex(MMG5_pMesh mesh, double x, double y, double z, MMG5_int ref,
                     MMG5_int position) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    own.points.at(position) = {{x, y, z}, ref, 0};
  });
}

int MMG3D_Set_vertices(MMG5_pMesh mesh, const double* coordinates, const MMG5_int* refs) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    const double* c = needed(coordinates, own.np);
    for (MMG5_int v = 0; v < own.np; ++v, c += 3)
      own.points.at(v + 1) = {{c[0], c[1], c[2]}, refs ? refs[v] : 0, 0};
  });
}

int MMG3D_Get_vertex(MMG5_pMesh mesh, double* x, double* y, double* z, MMG5_int* ref,
                     int* is_corner, int* is_required) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    get_vertex(own.points.at(own.points.next()), {x, y, z}, ref, is_corner, is_required);
  });
}

int MMG3D_GetByIdx_vertex(MMG5_pMesh mesh, double* x, double* y, double* z, MMG5_int* ref,
                          int* is_corner, int* is_required, MMG5_int position) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    get_vertex(own.points.at(position), {x, y, z}, ref, is_corner, is_required);
  });
}

int MMG3D_Get_vertices(MMG5_pMesh mesh, double* coordinates, MMG5_int* refs, int* are_corners,
                       int* are_required) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    for (std::ptrdiff_t v = 0; v < own.np; ++v) {
      const auto in = [](auto* array, std::ptrdiff_t place) {
        return array ? array + place : nullptr;
      };
      get_vertex(own.points.items[v + 1],
                 {in(coordinates, 3 * v), in(coordinates, 3 * v + 1), in(coordinates, 3 * v + 2)},
                 in(refs, v), in(are_corners, v), in(are_required, v));
    }
  });
}

int MMG3D_Set_tetrahedron(MMG5_pMesh mesh, MMG5_int a, MMG5_int b, MMG5_int c, MMG5_int d,
                          MMG5_int ref, MMG5_int position) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    set_element(own, own.tets.at(position), std::array{a, b, c, d}.data(), ref);
  });
}

int MMG3D_Set_tetrahedra(MMG5_pMesh mesh, const MMG5_int* vertices, const MMG5_int* refs) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { set_elements(own, own.tets, vertices, refs); });
}

int MMG3D_Get_tetrahedron(MMG5_pMesh mesh, MMG5_int* a, MMG5_int* b, MMG5_int* c, MMG5_int* d,
                          MMG5_int* ref, int* is_required) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    get_element(own.tets, std::array{a, b, c, d}, ref, is_required);
  });
}

int MMG3D_Get_tetrahedra(MMG5_pMesh mesh, MMG5_int* vertices, MMG5_int* refs, int* are_required) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { get_elements(own.tets, vertices, refs, are_required); });
}

int MMG3D_Set_triangle(MMG5_pMesh mesh, MMG5_int a, MMG5_int b, MMG5_int c, MMG5_int ref,
                       MMG5_int position) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    set_element(own, own.triangles.at(position), std::array{a, b, c}.data(), ref);
  });
}

int MMG3D_Set_triangles(MMG5_pMesh mesh, const MMG5_int* vertices, const MMG5_int* refs) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { set_elements(own, own.triangles, vertices, refs); });
}

int MMG3D_Get_triangle(MMG5_pMesh mesh, MMG5_int* a, MMG5_int* b, MMG5_int* c, MMG5_int* ref,
                       int* is_required) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    get_element(own.triangles, std::array{a, b, c}, ref, is_required);
  });
}

int MMG3D_Get_triangles(MMG5_pMesh mesh, MMG5_int* vertices, MMG5_int* refs, int* are_required) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    get_elements(own.triangles, vertices, refs, are_required);
  });
}

int MMG3D_Set_edge(MMG5_pMesh mesh, MMG5_int a, MMG5_int b, MMG5_int ref, MMG5_int position) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    set_element(own, own.edges.at(position), std::array{a, b}.data(), ref);
  });
}

int MMG3D_Set_edges(MMG5_pMesh mesh, const MMG5_int* vertices, const MMG5_int* refs) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { set_elements(own, own.edges, vertices, refs); });
}

int MMG3D_Get_edge(MMG5_pMesh mesh, MMG5_int* a, MMG5_int* b, MMG5_int* ref, int* is_ridge,
                   int* is_required) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    get_element(own.edges, std::array{a, b}, ref, is_required, is_ridge);
  });
}

int MMG3D_Get_edges(MMG5_pMesh mesh, MMG5_int* vertices, MMG5_int* refs, int* are_ridges,
                    int* are_required) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    get_elements(own.edges, vertices, refs, are_required, are_ridges);
  });
}

void MMG3D_Set_handGivenMesh(MMG5_pMesh mesh) {
  on_mesh(__func__, mesh, [](MeshHandle& own) { own.forget_adjacency(); });
}
