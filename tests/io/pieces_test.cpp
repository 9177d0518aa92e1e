#include <lz4.h>

#include "io/files.hpp"

namespace anisotet {
namespace {

/// A piece whose tetrahedra are given by their points.
std::string piece(std::string_view points, std::string_view tets, int point_count, int tet_count,
                  std::string_view data = "") {
  return fmt::format(
      R"(<Piece NumberOfPoints="{}" NumberOfCells="{}">
<Points><DataArray type="Float64" NumberOfComponents="3">{}</DataArray></Points><Cells>
<DataArray type="Int32" Name="connectivity">{}</DataArray>
<DataArray type="Int32" Name="offsets">{}</DataArray>
<DataArray type="UInt8" Name="types">{}</DataArray></Cells>{}</Piece>)",
      point_count, tet_count, points, tets, tet_count == 1 ? "4" : "4 8",
      tet_count == 1 ? "10" : "10 10", data);
}

std::string named_array(std::string_view name, std::string_view values) {
  return fmt::format(R"(<DataArray type="Int32" Name="{}">{}</DataArray>)", name, values);
}

std::string grid_of(const std::string& pieces, std::string_view attributes = "",
                    std::string_view end = "") {
  return fmt::format(
      "<VTKFile type=\"UnstructuredGrid\" {}><UnstructuredGrid>{}</UnstructuredGrid>{}</VTKFile>",
      attributes, pieces, end);
}

const std::string kLowerPoints = "0 0 0 1 0 0 0 1 0 0 0 1",
                  kUpperPoints = "1 0 0 0 1 0 0 0 1 1 1 1.5";
const std::string kAllPoints = kLowerPoints + " 1 1 1.5";

TEST(VtuPieces, AreJoinedWhereTheyMeet) {
  const MeshFile file = read_as("a.vtu", grid_of(piece(kLowerPoints, "0 1 2 3", 4, 1) +
                                                 piece(kUpperPoints, "0 1 2 3", 4, 1)));
  EXPECT_EQ(file.mesh.points, two_tets().points);
  EXPECT_EQ(file.mesh.tets, two_tets().tets);
  EXPECT_EQ(joined(file.warnings), "");
}

TEST(VtuPieces, CountGhostsOnceAndTakeTheOwnersValues) {
  const auto with_ghosts = [](const char* cells, const char* points, const char* u) {
    return piece(kAllPoints, "0 1 2 3 1 2 3 4", 5, 2,
                 "<CellData>" + named_array("vtkGhostType", cells) + "</CellData><PointData>" +
                     named_array("vtkGhostType", points) + named_array("u", u) + "</PointData>");
  };
  const TemporaryFolder folder;
  write_file(folder / "parts/0.vtu", grid_of(with_ghosts("0 1", "0 0 1 0 1", "1 2 0 4 0")));
  write_file(folder / "parts/1.vtu", grid_of(with_ghosts("1 16", "1 1 0 1 0", "0 0 3 0 5")));
  const std::string list =
      R"(<VTKFile><PUnstructuredGrid><Piece Source="parts/0.vtu"/><Piece Source="parts/1.vtu"/></PUnstructuredGrid></VTKFile>)";
  offer_to_fuzzer(list);
  write_file(folder / "a.pvtu", list);
  const MeshFile file = read_mesh(folder / "a.pvtu");
  EXPECT_EQ(file.mesh.tets.size(), 2);
  ASSERT_EQ(file.mesh.point_fields.size(), 1);
  ASSERT_EQ(file.mesh.points.size(), 5);
  for (std::size_t v = 0; v < 5; ++v) {
    EXPECT_EQ(file.mesh.points[v],
              two_tets().points[std::size_t(file.mesh.point_fields[0].values[v]) - 1]);
  }
  EXPECT_TRUE(file.mesh.cell_fields.empty());
  std::filesystem::remove(folder / "parts/1.vtu");
  EXPECT_TRUE(says(refusal_of([&] { read_mesh(folder / "a.pvtu"); }), {"1.vtu", "cannot read"}));
}

TEST(VtuPieces, StayApartWhereGlobalNumbersSaySo) {
  const auto numbered = [](const std::string& points, const char* ids) {
    return piece(points, "0 1 2 3", 4, 1,
                 "<PointData GlobalIds=\"n\">" + named_array("n", ids) + "</PointData>");
  };
  const auto vertices = [&](const char* ids) {
    return read_as("a.vtu",
                   grid_of(numbered(kLowerPoints, "0 1 2 3") + numbered(kUpperPoints, ids)))
        .mesh.points.size();
  };
  EXPECT_EQ(vertices("1 2 3 4"), 5);
  EXPECT_EQ(vertices("5 6 7 4"), 8);
}

TEST(VtuPieces, SayWhichFieldIsNotInAll) {
  const MeshFile file =
      read_as("a.vtu", grid_of(piece(kLowerPoints, "0 1 2 3", 4, 1) +
                               piece(kUpperPoints, "0 1 2 3", 4, 1,
                                     "<CellData>" + named_array("k", "1") + "</CellData>")));
  EXPECT_TRUE(says(joined(file.warnings), {"'k' is not in every piece"}));
}

TEST(VtuArrays, MayBeBitsOrCompressedWithLz4) {
  const char bits = '\xA8';
  std::string packed(32, '\0');
  packed.resize(LZ4_compress_default(&bits, packed.data(), 1, int(packed.size())));
  const std::string text = grid_of(
      piece(
          kAllPoints, "0 1 2 3 1 2 3 4", 5, 2,
          R"(<PointData><DataArray type="Bit" Name="mask" format="appended" offset="0"/></PointData>)"),
      "compressor=\"vtkLZ4DataCompressor\"",
      Bytes()
          .text("<AppendedData encoding=\"raw\">_")
          .integers(4, {1, 1, 0, double(packed.size())})
          .text(packed)
          .text("</AppendedData>")
          .data);
  EXPECT_EQ(read_as("a.vtu", text).mesh.point_fields,
            (std::vector<Field>{{"mask", 1, {1, 0, 1, 0, 1}}}));
  EXPECT_TRUE(says(refusal("a.vtu", replaced(text, "LZ4", "LZMA")), {"not valid LZMA"}));
}

TEST(LegacyArrays, MayBeBits) {
  const std::string data = "\nPOINT_DATA 5\nFIELD f 1\nmask 2 5 bit\n";
  const std::string head =
      "# vtk DataFile Version 4.2\n\n{}\nDATASET UNSTRUCTURED_GRID\nPOINTS 5 float\n";
  const std::string text = replaced(head, "{}", "ASCII") + kAllPoints +
                           "\nCELLS 2 10\n4 0 1 2 3 4 1 2 3 4\nCELL_TYPES 2\n10 10" + data +
                           "1 0 1 0 1 0 0 0\n0 1\n";
  Bytes binary{true, replaced(head, "{}", "BINARY")};
  binary.reals(4, {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1.5}).text("\nCELLS 2 10\n");
  binary.integers(4, {4, 0, 1, 2, 3, 4, 1, 2, 3, 4}).text("\nCELL_TYPES 2\n").integers(4, {10, 10});
  for (const std::string& file : {text, binary.text(data).text("\xA8\x40\n").data}) {
    EXPECT_EQ(read_as("a.vtk", file).mesh.point_fields,
              (std::vector<Field>{{"mask", 2, {1, 0, 1, 0, 1, 0, 0, 0, 0, 1}}}));
  }
}

}  // namespace
}  // namespace anisotet
