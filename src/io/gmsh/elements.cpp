// The nodes, entities and elements of versions 2 and 4 of the format.

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "io/gmsh/reader.hpp"

namespace anisotet::gmsh {
namespace {

constexpr const char *kQuads = "quadrilaterals", *kHexahedra = "hexahedra", *kPrisms = "prisms",
                     *kPyramids = "pyramids";

constexpr std::array<ElementKind, 39> kKinds{{
    {4, 3, 4},
    {2, 2, 3},
    {1, 1, 2},
    {15, 0, 1},
    {11, 3, 10},
    {29, 3, 20},
    {30, 3, 35},
    {31, 3, 56},
    {137, 3, 16},
    {9, 2, 6},
    {20, 2, 9},
    {21, 2, 10},
    {22, 2, 12},
    {23, 2, 15},
    {24, 2, 15},
    {25, 2, 21},
    {8, 1, 3},
    {26, 1, 4},
    {27, 1, 5},
    {28, 1, 6},
    {3, 2, 4, kQuads},
    {10, 2, 9, kQuads},
    {16, 2, 8, kQuads},
    {36, 2, 16, kQuads},
    {37, 2, 25, kQuads},
    {5, 3, 8, kHexahedra},
    {12, 3, 27, kHexahedra},
    {17, 3, 20, kHexahedra},
    {92, 3, 64, kHexahedra},
    {93, 3, 125, kHexahedra},
    {6, 3, 6, kPrisms},
    {13, 3, 18, kPrisms},
    {18, 3, 15, kPrisms},
    {90, 3, 40, kPrisms},
    {91, 3, 75, kPrisms},
    {7, 3, 5, kPyramids},
    {14, 3, 14, kPyramids},
    {19, 3, 13, kPyramids},
    {118, 3, 30, kPyramids},
}};

/// A negative number only says that the entity is reversed in the group.
int group_number(Scanner& in) { return in.narrow(std::abs(std::int64_t{in.tag()})); }

void skip_integers(Scanner& in, std::size_t count) {
  for (; count > 0; --count) in.integer();
}

void skip_reals(Scanner& in, int count) {
  for (; count > 0; --count) in.real();
}

void read_entity(Reader& file, int dimension, bool partitioned) {
  Scanner& in = file.in;
  const int tag = in.tag();
  Origin origin{tag, {}};
  bool between_partitions = false;
  if (partitioned) {
    between_partitions = in.tag() != dimension;
    origin.entity = in.tag();
    skip_integers(in, file.count(1));
  }
  skip_reals(in, dimension == 0 ? 3 : 6);
  for (std::size_t i = file.count(1); i > 0; --i) origin.groups.push_back(group_number(in));
  if (dimension > 0) skip_integers(in, file.count(1));
  std::sort(origin.groups.begin(), origin.groups.end());
  origin.groups.erase(std::unique(origin.groups.begin(), origin.groups.end()), origin.groups.end());
  if (between_partitions) origin = {};
  file.origin_of_entity[dimension][tag] = file.add_origin(dimension, std::move(origin));
}

void require_first_nodes(const Reader& file) {
  if (!file.draft.mesh.points.empty()) file.in.fail("a second $Nodes; a file holds one mesh");
}

}  // namespace

std::size_t Reader::text_count(std::size_t numbers_each) {
  const std::int64_t declared = in.text_integer();
  if (in.binary) in.line();
  return in.plausible(declared, numbers_each);
}

int Reader::dimension() {
  const int value = in.tag();
  if (value < 0 || value > 3) in.fail(fmt::format("{} has the dimension {}", in.section, value));
  return value;
}

int Reader::add_origin(int dimension, Origin origin) {
  origins[dimension].push_back(std::move(origin));
  return static_cast<int>(origins[dimension].size() - 1);
}

const ElementKind& Reader::element_kind(std::int64_t type) const {
  const auto kind = std::ranges::find(kKinds, type, &ElementKind::code);
  if (kind == kKinds.end()) {
    in.fail(
        fmt::format("the element type {} is unknown; save a first-order mesh of tetrahedra", type));
  }
  if (kind->is_unusable_volume()) in.fail(only_tetrahedra(*kind));
  return *kind;
}

void Reader::read_element(const ElementKind& kind, std::int64_t number, int origin) {
  Tet corners{};
  const bool is_quadratic = kind.dimension == 3 && kind.nodes == 10;
  std::array<Vec3, 10> places;
  for (int k = 0; k < kind.nodes; ++k) {
    const Index vertex = find_node(nodes, size(), in);
    if (k < kind.corners()) corners[k] = vertex;
    if (!is_quadratic) continue;
    places[k] = draft.mesh.points[vertex];
    if (const auto curve = curve_of_node.find(vertex); k >= 4 && curve != curve_of_node.end())
      draft.curves.push_back(
          {0.5 * (places[kGmshMidNodes[k - 4][0]] + places[kGmshMidNodes[k - 4][1]]),
           curve->second});
  }
  if (is_quadratic) draft.add_mid_nodes(places, kGmshMidNodes);
  if (kind.dimension == 0 && origins[0][origin].groups.empty()) return;
  draft.add(kind, kind.nodes, corners, origin);
  if (kind.dimension == 3) tet_numbers.push_back(number);
}

void read_nodes_v2(Reader& file, bool parametric) {
  require_first_nodes(file);
  std::vector<std::int64_t>& numbers = file.node_numbers;
  numbers.resize(file.text_count(4));
  for (std::int64_t& number : numbers) {
    number = file.size();
    file.draft.mesh.points.push_back(file.in.point());
    if (!parametric) continue;
    const int dimension = file.dimension();
    file.in.integer();
    skip_reals(file.in, dimension % 3);
  }
  file.nodes = number_nodes(numbers, file.in);
}

void read_elements_v2(Reader& file) {
  Scanner& in = file.in;
  std::map<std::array<int, 3>, int> origins;
  // Text gives the type and the number of tags with each element, binary with each run of them.
  std::size_t left_in_run = 0, tags = 0;
  const ElementKind* kind = nullptr;
  for (std::size_t i = file.text_count(2); i > 0; --i, --left_in_run) {
    std::int64_t number = in.binary ? 0 : in.integer();
    while (left_in_run == 0) {
      kind = &file.element_kind(in.integer());
      left_in_run = in.binary ? file.count(2) : 1;
      tags = file.count(1);
    }
    if (in.binary) number = in.integer();
    const int group = tags > 0 ? group_number(in) : 0, entity = tags > 1 ? in.tag() : 0;
    if (tags > 2) skip_integers(in, tags - 2);
    const auto [origin, is_new] = origins.try_emplace({kind->dimension, group, entity});
    if (is_new) {
      origin->second =
          file.add_origin(kind->dimension, {entity, group == 0 ? Membership{} : Membership{group}});
    }
    file.read_element(*kind, number, origin->second);
  }
}

void read_entities(Reader& file, bool partitioned) {
  if (partitioned) {
    file.size();
    skip_integers(file.in, 2 * file.count(2));  // Ghost entities.
  }
  const std::array counts{file.count(5), file.count(9), file.count(9), file.count(9)};
  for (int dimension = 0; dimension < 4; ++dimension) {
    for (std::size_t i = 0; i < counts[dimension]; ++i) read_entity(file, dimension, partitioned);
  }
}

void read_nodes_v4(Reader& file) {
  require_first_nodes(file);
  const std::size_t blocks = file.count(4), total = file.count(4);
  std::vector<std::int64_t>& numbers = file.node_numbers;
  numbers.reserve(total);
  file.draft.mesh.points.reserve(total);
  file.size();
  file.size();
  for (std::size_t block = 0; block < blocks; ++block) {
    const int dimension = file.dimension();
    const std::int64_t entity = file.in.integer();
    const int parameters = file.in.integer() != 0 ? dimension : 0;
    const std::size_t count = file.count(4);
    for (std::size_t i = 0; i < count; ++i) numbers.push_back(file.size());
    for (std::size_t i = 0; i < count; ++i) {
      if (dimension == 1 && entity > 0 && std::in_range<int>(entity))
        file.curve_of_node[Index(file.draft.mesh.points.size())] = int(entity);
      file.draft.mesh.points.push_back(file.in.point());
      skip_reals(file.in, parameters);
    }
  }
  file.nodes = number_nodes(numbers, file.in);
}

void read_elements_v4(Reader& file) {
  const std::size_t blocks = file.count(4);
  file.count(2);
  file.size();
  file.size();
  for (std::size_t block = 0; block < blocks; ++block) {
    file.dimension();
    const int entity = file.in.tag();
    const ElementKind& kind = file.element_kind(file.in.integer());
    const auto [origin, is_new] = file.origin_of_entity[kind.dimension].try_emplace(entity);
    if (is_new) origin->second = file.add_origin(kind.dimension, {entity, {}});
    for (std::size_t i = file.count(1 + kind.nodes); i > 0; --i) {
      file.read_element(kind, file.size(), origin->second);
    }
  }
}

}  // namespace anisotet::gmsh
