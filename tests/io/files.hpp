#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <string>
#include <string_view>

#include "anisotet/error.hpp"
#include "anisotet/io.hpp"
#include "io/output.hpp"
#include "io/temporary_folder.hpp"

namespace anisotet {

/// The fuzzer starts from the files that these tests make.
inline void offer_to_fuzzer(std::string_view bytes) {
  const char* corpus = std::getenv("ANISOTET_FUZZ_CORPUS");
  if (corpus)
    write_file(fmt::format("{}/{:x}", corpus, std::hash<std::string_view>()(bytes)), bytes);
}

/// Reads `bytes` as a file of this name.
inline MeshFile read_as(const std::string& name, std::string_view bytes) {
  offer_to_fuzzer(bytes);
  const TemporaryFolder folder;
  write_file(folder / name, bytes);
  return read_mesh(folder / name);
}

/// The message of the InputError that `work` throws.
template <class Work>
std::string refusal_of(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "it was accepted";
}

inline std::string refusal(const std::string& name, std::string_view bytes) {
  return refusal_of([&] { read_as(name, bytes); });
}

/// Whether a text holds all of these parts.
inline testing::AssertionResult says(const std::string& text,
                                     std::initializer_list<std::string_view> parts) {
  for (const std::string_view part : parts) {
    if (text.find(part) != text.npos) continue;
    return testing::AssertionFailure() << "'" << part << "' is not in: " << text;
  }
  return testing::AssertionSuccess();
}

inline std::string joined(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text += line + '\n';
  return text;
}

/// With every `from` replaced. There must be one.
inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  EXPECT_TRUE(says(text, {from}));
  for (auto at = text.find(from); at != text.npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// Lays out a binary file in either byte order.
struct Bytes {
  bool big_endian = false;
  std::string data{};

  template <class T>
  Bytes& put(std::initializer_list<double> values) {
    for (const double value : values) {
      auto bytes = std::bit_cast<std::array<char, sizeof(T)>>(static_cast<T>(value));
      if (big_endian) std::reverse(bytes.begin(), bytes.end());
      data.append(bytes.data(), bytes.size());
    }
    return *this;
  }
  Bytes& integers(int size, std::initializer_list<double> values) {
    return size == 4 ? put<std::int32_t>(values) : put<std::int64_t>(values);
  }
  Bytes& reals(int size, std::initializer_list<double> values) {
    return size == 4 ? put<float>(values) : put<double>(values);
  }
  Bytes& text(std::string_view more) {
    data += more;
    return *this;
  }
};

/// What the sample file of each format holds.
inline Mesh two_tets() {
  Mesh mesh;
  mesh.points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 1.5}};
  mesh.tets = {{0, 1, 2, 3}, {1, 2, 3, 4}};
  mesh.regions = {7, 8};
  mesh.triangles = {{0, 2, 1}};
  mesh.triangle_tags = {3};
  return mesh;
}

inline const std::string kMeditSample = R"(MeshVersionFormatted 2
Dimension 3
Vertices
5
0 0 0 0
1 0 0 0
0 1 0 0
0 0 1 0
1 1 1.5 0
Triangles
1
1 3 2 3
Tetrahedra
2
1 2 3 4 7
2 3 4 5 8
End
)";

inline const std::string kGmsh2Sample = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
5
1 0 0 0
2 1 0 0
3 0 1 0
4 0 0 1
5 1 1 1.5
$EndNodes
$Elements
3
1 2 2 3 1 1 3 2
2 4 2 7 1 1 2 3 4
3 4 2 8 2 2 3 4 5
$EndElements
)";

inline const std::string kGmsh4Sample = R"($MeshFormat
4.1 0 8
$EndMeshFormat
$Entities
0 0 1 2
1 0 0 0 1 1 0 1 3 0
1 0 0 0 1 1 1 1 7 0
2 0 0 0 1 1 2 1 8 0
$EndEntities
$Nodes
1 5 1 5
3 1 0 5
1 2 3 4 5
0 0 0
1 0 0
0 1 0
0 0 1
1 1 1.5
$EndNodes
$Elements
3 3 1 3
2 1 2 1
1 1 3 2
3 1 4 1
2 1 2 3 4
3 2 4 1
3 2 3 4 5
$EndElements
)";

inline const std::string kLegacySample = R"(# vtk DataFile Version 3.0
a title
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 5 double
0 0 0 1 0 0 0 1 0 0 0 1
1 1 1.5
CELLS 3 14
3 0 2 1
4 0 1 2 3
4 1 2 3 4
CELL_TYPES 3
5 10 10
CELL_DATA 3
SCALARS material int 1
LOOKUP_TABLE default
3 7 8
)";

inline const std::string kVtuSample = R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" byte_order="LittleEndian">
<UnstructuredGrid><Piece NumberOfPoints="5" NumberOfCells="3">
<Points><DataArray type="Float32" NumberOfComponents="3" format="ascii">
0 0 0 1 0 0 0 1 0 0 0 1
1 1 1.5
</DataArray></Points>
<Cells>
<DataArray type="Int32" Name="connectivity" format="ascii">0 2 1 0 1 2 3 1 2 3 4</DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">3 7 11</DataArray>
<DataArray type="UInt8" Name="types" format="ascii">5 10 10</DataArray>
</Cells>
<CellData><DataArray type="Int32" Name="gmsh:physical">3 7 8</DataArray></CellData>
</Piece></UnstructuredGrid>
</VTKFile>
)";

}  // namespace anisotet
