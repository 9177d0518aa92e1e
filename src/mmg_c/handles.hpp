#pragma once

#include <mmg/libmmg.h>

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "anisotet/error.hpp"
#include "mesh/clean.hpp"
#include "mmg/settings.hpp"

/// What stands behind the handles of the C interface.
namespace anisotet::mmg {

/// The bits of an item's tag.
inline constexpr int kRequiredBit = 1, kCornerBit = 2, kRidgeBit = 4;

inline constexpr const char* kOnlyTetrahedra =
    "prisms and quadrilaterals are not offered; give tetrahedra alone";

/// An array whose first place is unused, with the position of the next item to get.
template <class Item>
struct CountedFromOne {
  std::vector<Item> items{Item{}};
  MMG5_int last_got = 0;

  MMG5_int count() const { return MMG5_int(items.size() - 1); }
  Item& at(MMG5_int position) {
    if (position < 1 || position > count()) {
      throw InputError("the position " + std::to_string(position) + " is not from 1 to " +
                       std::to_string(count()) + "; set the size first");
    }
    return items[position];
  }
  MMG5_int next() { return last_got = last_got >= count() ? 1 : last_got + 1; }
  Item* resize(std::size_t size) {
    items.assign(size + 1, Item{});
    last_got = 0;
    return items.data();
  }
};

/// Those that the caller has set.
struct FileNames {
  std::string input, output, parameters;
};

struct MeshHandle : MMG5_Mesh {
  CountedFromOne<MMG5_Point> points;
  CountedFromOne<MMG5_Tetra> tets;
  CountedFromOne<MMG5_Tria> triangles;
  CountedFromOne<MMG5_Edge> edges;
  std::vector<Group> groups;
  Cleaning read;  ///< Of the file that the mesh has come from, if any.
  /// Found when they are first asked for: the tetrahedron across each face, and at each triangle.
  std::vector<Tet> across;
  std::vector<std::array<Index, 2>> holders;

  FileNames names;
  Settings settings;
  std::optional<int> verbosity;
  std::map<int, MMG5_int> given_parameters;

  void resize(std::size_t vertices, std::size_t tetrahedra, std::size_t faces, std::size_t lines);
  void forget_adjacency();
  Mesh to_mesh() const;
  void take(const Mesh& mesh);
  /// Prints them if the verbosity asks for it.
  void warn(const std::vector<std::string>& warnings) const;
};

struct SolHandle : MMG5_Sol {
  std::vector<double> values;
  FileNames names;
  MMG5_int last_got = 0;

  void resize(std::size_t vertices, int width);
  /// Those of one vertex, which must be so many.
  double* row(MMG5_int position, int width);
  double* next_row(int width) { return row(last_got = last_got >= np ? 1 : last_got + 1, width); }
  Field to_field() const;
  void take(const Field& field);
};

/// Both throw for a null pointer.
MeshHandle& handle(MMG5_pMesh mesh);
SolHandle& handle(MMG5_pSol sol);

/// Returns whether the work has ended without an exception, and otherwise prints the error.
bool succeeds(const char* call, const std::function<void()>& work) noexcept;

/// Returns 1 after work(handle), and 0 if that throws.
template <class Work>
int on_mesh(const char* call, MMG5_pMesh mesh, const Work& work) {
  const auto on_handle = [&] { work(handle(mesh)); };
  return succeeds(call, std::cref(on_handle));
}

template <class Work>
int on_sol(const char* call, MMG5_pSol sol, const Work& work) {
  const auto on_handle = [&] { work(handle(sol)); };
  return succeeds(call, std::cref(on_handle));
}

/// Gives a result to a caller who has asked for it.
template <class T, class Value>
void give(T* place, Value value) {
  if (place) *place = static_cast<T>(value);
}

/// Throws for a null pointer to an array that is needed.
template <class T>
T* needed(T* array, std::size_t count) {
  if (!array && count > 0) throw InputError("an array is NULL");
  return array;
}

}  // namespace anisotet::mmg
