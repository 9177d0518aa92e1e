#include <zlib.h>

#include "io/base64.hpp"
#include "io/files.hpp"

namespace anisotet {
namespace {

std::string base64(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4, '?');
  put_base64(bytes, text.data());
  return text;
}

TEST(Base64, GivesTheExamplesOfRfc4648) {
  const std::array texts{"", "Zg==", "Zm8=", "Zm9v", "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"};
  for (std::size_t size = 0; size < texts.size(); ++size) {
    const std::string bytes("foobar", size);
    EXPECT_EQ(base64(bytes), texts[size]);
    EXPECT_EQ(Base64Reader(texts[size]).take(size), bytes);
  }
  Base64Reader pieces(" Zm8=Zm9v\nYmFy");
  EXPECT_EQ(pieces.take(3), "fof");
  EXPECT_EQ(pieces.take(9), "oobar");
}

/// One of the ways in which a .vtu file can store its arrays.
struct VtuLayout {
  bool big_endian, wide, compressed, appended, raw;
  std::string tail{};

  std::string encoded(const std::string& bytes) const {
    Bytes header{big_endian};
    const int size = wide ? 8 : 4;
    if (!compressed) {
      header.integers(size, {double(bytes.size())});
      return raw ? header.data + bytes : base64(header.data + bytes);
    }
    constexpr std::size_t kBlock = 20;
    const std::size_t blocks = (bytes.size() + kBlock - 1) / kBlock;
    header.integers(size, {double(blocks), kBlock, double(bytes.size() % kBlock)});
    std::string packed;
    for (std::size_t at = 0; at < bytes.size(); at += kBlock) {
      std::array<Bytef, 100> block{};
      uLongf length = block.size();
      compress(block.data(), &length, reinterpret_cast<const Bytef*>(&bytes[at]),
               std::min(kBlock, bytes.size() - at));
      header.integers(size, {double(length)});
      packed.append(block.begin(), block.begin() + length);
    }
    return raw ? header.data + packed : base64(header.data) + base64(packed);
  }

  template <class T>
  std::string array(const std::string& attributes, std::initializer_list<double> values) {
    const std::string data = encoded(Bytes{big_endian}.put<T>(values).data);
    if (!appended)
      return fmt::format("<DataArray {} format='binary'>\n{}\n</DataArray>", attributes, data);
    tail += data;
    return fmt::format("<DataArray {} format='appended' offset='{}'/>", attributes,
                       tail.size() - data.size());
  }

  std::string file() {
    std::string text = fmt::format(
        "<VTKFile type='UnstructuredGrid' byte_order='{}Endian' header_type='UInt{}' {}>"
        "<UnstructuredGrid><Piece NumberOfPoints='5' NumberOfCells='3'><Points>",
        big_endian ? "Big" : "Little", wide ? 64 : 32,
        compressed ? "compressor='vtkZLibDataCompressor'" : "");
    text += array<float>("type='Float32' NumberOfComponents='3'",
                         {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1.5});
    text += "</Points><Cells>";
    text +=
        array<std::int64_t>("type='Int64' Name='connectivity'", {0, 2, 1, 0, 1, 2, 3, 1, 2, 3, 4});
    text += array<std::uint16_t>("type='UInt16' Name='offsets'", {3, 7, 11});
    text += array<std::uint8_t>("type='UInt8' Name='types'", {5, 10, 10});
    text += "</Cells><CellData>" + array<double>("type='Float64' Name='Region'", {3, 7, 8});
    text += "</CellData></Piece></UnstructuredGrid>";
    if (appended) {
      text += fmt::format("<AppendedData encoding='{}'>\n _{}\n</AppendedData>",
                          raw ? "raw" : "base64", tail);
    }
    return text + "</VTKFile>";
  }
};

TEST(Vtu, ReadsEveryWayOfStoringArrays) {
  for (int way = 0; way < 24; ++way) {
    VtuLayout layout{way % 2 == 1, way / 2 % 2 == 1, way / 4 % 2 == 1, way >= 8, way >= 16};
    const std::string file = layout.file();
    EXPECT_TRUE(read_as("a.vtu", file).mesh == two_tets()) << way;
    EXPECT_TRUE(says(refusal("a.vtu", file.substr(0, file.size() - 35)), {"truncated"})) << way;
  }
}

TEST(Vtu, ListsTheDiagonalOfATensorFirst) {
  const std::string array =
      "<DataArray type='Float64' Name='K &amp; co' NumberOfComponents='6'>"
      "0 0 0 0 0 0 11 22 33 1 3 2 1 1 1 0 0 0</DataArray></CellData>";
  EXPECT_TRUE(read_as("a.vtu", replaced(kVtuSample, "</CellData>", array)).mesh.cell_fields ==
              (std::vector<Field>{{"K & co", 6, {11, 1, 2, 22, 3, 33, 1, 0, 0, 1, 0, 1}}}));
}

TEST(Vtu, RefusesPiecesThatOverlapWithoutGhostMarks) {
  const std::size_t begin = kVtuSample.find("<Piece"), end = kVtuSample.find("</Unstr");
  const std::string twice = kVtuSample.substr(begin, end - begin) + "</Unstr";
  EXPECT_TRUE(says(refusal("a.vtu", replaced(kVtuSample, "</Unstr", twice)), {"overlap"}));
}

TEST(Vtu, RefusesWithThePlaceAndTheCause) {
  const auto after = [](std::string_view from, std::string_view to) {
    return refusal("a.vtu", replaced(kVtuSample, from, to));
  };
  EXPECT_TRUE(says(after("2 3 4<", "2 3 5<"), {"a.vtu", "cell 2", "index 5", "out of range"}));
  EXPECT_TRUE(says(after("2 3 4<", "2 3 4294967300<"), {"cell 2", "out of range"}));
  EXPECT_TRUE(says(after("5 10 10", "5 10 13"), {"cell 2", "prisms"}));
  EXPECT_TRUE(says(after("5 10 10", "5 9 9"), {"no tetrahedra", "surface"}));
  EXPECT_TRUE(says(after("3 7 11", "3 7 99"), {"cell 2", "offsets"}));
  EXPECT_TRUE(says(after("Points=\"5", "Points=\"99999999999"), {"a.vtu:4:", "99999999999"}));
  EXPECT_TRUE(says(after("3 7 8", "3 7"), {"gmsh:physical", "2 values"}));
  EXPECT_TRUE(says(after("UnstructuredGrid", "PolyData"), {"a.vtu:2:", "PolyData"}));
  EXPECT_TRUE(says(refusal("a.vtu", replaced(VtuLayout{false, false, true, false, false}.file(),
                                             "ZLib", "Zstd")),
                   {"Zstd", "zlib"}));
}

TEST(LegacyVtk, ReadsBinaryVersion5WithMetadataAndStrings) {
  Bytes file{true};
  file.text("# vtk DataFile Version 5.1\n\nBINARY\nDATASET UNSTRUCTURED_GRID\nPOINTS 5 float\n");
  file.put<float>({0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1.5});
  file.text(
      "\nMETADATA\nCOMPONENT_NAMES\n\ny\n\nINFORMATION 1\nNAME L2_NORM_RANGE LOCATION "
      "vtkDataArray\nDATA 2 0 2\n\n");
  file.text("CELLS 4 11\nOFFSETS vtktypeint64\n").integers(8, {0, 3, 7, 11});
  file.text("\nCONNECTIVITY vtktypeint32\n").put<int>({0, 2, 1, 0, 1, 2, 3, 1, 2, 3, 4});
  file.text("\nCELL_TYPES 3\n").put<int>({5, 10, 10});
  file.text("\nCELL_DATA 3\nFIELD FieldData 3\nnote 1 3 string\n\xC2up\xC0\xC1x");
  file.text("\nattribute 1 3 short\n").put<short>({3, 7, 8});
  file.text("\nk%20x 1 3 double\n").put<double>({0, 0.25, 0.75});
  Mesh expected = two_tets();
  expected.cell_fields = {{"k x", 1, {0.25, 0.75}}};
  EXPECT_TRUE(read_as("a.vtk", file.data).mesh == expected);
}

TEST(LegacyVtk, ReadsTensorsAndPassesOverColoursAndUnknownSections) {
  const std::string more =
      "COLOR_SCALARS c 1\n0 .5 1\nNOVELTY a 3\n1 2 3\n# note\n"
      "tensors6 K float\n0 0 0 0 0 0 11 22 33 1 3 2 1 1 1 0 0 0\n";
  EXPECT_TRUE(read_as("a.vtk", kLegacySample + more).mesh.cell_fields ==
              (std::vector<Field>{{"K", 6, {11, 1, 2, 22, 3, 33, 1, 0, 0, 1, 0, 1}}}));
}

TEST(LegacyVtk, RefusesWithThePlaceAndTheCause) {
  const auto after = [](std::string_view from, std::string_view to) {
    return refusal("a.vtk", replaced(kLegacySample, from, to));
  };
  EXPECT_TRUE(says(after("UNSTRUCTURED_GRID", "POLYDATA"), {"a.vtk:4:", "POLYDATA"}));
  EXPECT_TRUE(says(after("POINTS 5", "POINTS 900000000"), {"a.vtk:5:", "count 900000000"}));
  EXPECT_TRUE(says(after("4 1 2 3 4", "9 1 2 3 4"), {"3 cells but lists 2"}));
  EXPECT_TRUE(says(after("5 10 10", "5 10 12"), {"cell 2", "hexahedra"}));
}

}  // namespace
}  // namespace anisotet
