#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "io/formats.hpp"
#include "io/numbering.hpp"
#include "io/scanner.hpp"
#include "mesh/memberships.hpp"

namespace anisotet::gmsh {

/// A geometric entity with its physical groups.
struct Origin {
  int entity = 0;
  Membership groups;
};

/// A field whose values may come in several sections.
struct PartialField {
  Field field;
  std::vector<bool> given;
};

/// What is known of a .msh file so far.
struct Reader {
  explicit Reader(const Source& file) : in(file.bytes, file.name) {}

  Scanner in;
  int version = 0;       ///< 2 or 4.
  int size_bytes = 4;    ///< Of counts and of node and element numbers.
  bool repeats = false;  ///< Whether a second file, appended to the first, has begun.

  /// Until the file's end, an element's tag is its place in `origins` for its dimension.
  Draft draft;
  std::array<std::vector<Origin>, 4> origins;
  std::array<std::map<int, int>, 4> origin_of_entity;

  Numbering nodes;
  std::vector<std::int64_t> node_numbers, tet_numbers;
  std::map<Index, int> curve_of_node;  ///< Of those inside a curve.
  std::optional<Numbering> tets;       ///< Made when element data first needs it.
  std::vector<PartialField> point_fields, cell_fields;

  std::int64_t size() { return in.integer(size_bytes); }
  std::size_t count(std::size_t numbers_each) { return in.plausible(size(), numbers_each); }
  /// A count that is a line of text even in a binary file.
  std::size_t text_count(std::size_t numbers_each);
  int dimension();
  int add_origin(int dimension, Origin origin);
  /// Reads an element's node numbers.
  void read_element(const ElementKind& kind, std::int64_t number, int origin);
  /// Fails for a type that is unknown, or a volume element that is no tetrahedron.
  const ElementKind& element_kind(std::int64_t type) const;
};

void read_nodes_v2(Reader& file, bool parametric);
void read_elements_v2(Reader& file);
void read_entities(Reader& file, bool partitioned);
void read_nodes_v4(Reader& file);
void read_elements_v4(Reader& file);

/// Gmsh writes the mesh again before each view that is appended. Reads such a copy's nodes or
/// elements, and fails unless its numbers mean the same as before.
void read_repeated_nodes(Reader& file, bool parametric);
void read_repeated_elements(Reader& file);

void read_data(Reader& file, bool at_nodes);
/// Moves into the mesh the fields that cover it.
void adopt_fields(Reader& file);

}  // namespace anisotet::gmsh
