#include "io/files.hpp"
#include "io/input.hpp"

namespace anisotet {
namespace {

/// A binary file as libMeshb lays it out.
class BinaryMedit {
 public:
  BinaryMedit(int version, bool big_endian)
      : integer(version == 4 ? 8 : 4),
        real(version == 1 ? 4 : 8),
        position_(version >= 3 ? 8 : 4),
        file_{big_endian} {
    file_.put<int>({1, double(version)});
    section(3, body().put<int>({3}));
  }
  Bytes body() const { return {file_.big_endian}; }
  void section(double code, const Bytes& bytes) {
    const std::size_t next = file_.data.size() + 4 + position_ + bytes.data.size();
    file_.put<int>({code}).integers(position_, {double(next)}).text(bytes.data);
  }
  std::string finished() { return file_.put<int>({54}).integers(position_, {0}).data; }

  const int integer, real;

 private:
  int position_;
  Bytes file_;
};

std::string binary_two_tets(int version, bool big_endian) {
  BinaryMedit file(version, big_endian);
  Bytes vertices = file.body().integers(file.integer, {5});
  for (const Vec3& p : two_tets().points) {
    vertices.reals(file.real, {p.x, p.y, p.z}).integers(file.integer, {0});
  }
  file.section(4, vertices);
  file.section(60, file.body().integers(file.integer, {1}).reals(file.real, {0, 0, 1}));  // Normals
  file.section(8, file.body().integers(file.integer, {2, 1, 2, 3, 4, 7, 2, 3, 4, 5, 8}));
  file.section(6, file.body().integers(file.integer, {1, 1, 3, 2, 3}));
  return file.finished();
}

std::string sol_text(const std::string& types, const std::string& row, int rows = 5) {
  std::string text =
      fmt::format("MeshVersionFormatted 2\nDimension 3\nSolAtVertices\n{}\n{}\n", rows, types);
  for (int i = 0; i < rows; ++i) text += row + '\n';
  return text + "End\n";
}

MeshFile with_metric(const std::string& metric, const std::string& mesh = kMeditSample) {
  offer_to_fuzzer(metric);
  const TemporaryFolder folder;
  write_file(folder / "a.mesh", mesh);
  write_file(folder / "a.sol", metric);
  return read_mesh(folder / "a.mesh", folder / "a.sol");
}

std::string metric_refusal(const std::string& metric) {
  return refusal_of([&] { with_metric(metric); });
}

constexpr Sym3 kSixDistinct{.xx = 11, .xy = 1, .xz = 2, .yy = 22, .yz = 3, .zz = 33};

TEST(Medit, ReadsEveryBinaryVersionInEitherByteOrder) {
  for (const int version : {1, 2, 3, 4}) {
    for (const bool big_endian : {false, true}) {
      EXPECT_TRUE(read_as("a.meshb", binary_two_tets(version, big_endian)).mesh == two_tets());
      BinaryMedit sol(version, big_endian);
      Bytes rows = sol.body().integers(sol.integer, {5}).put<int>({2, 2, 3});
      for (int i = 0; i < 5; ++i) rows.reals(sol.real, {7, 8, 9, 11, 1, 22, 2, 3, 33});
      sol.section(62, rows);
      EXPECT_TRUE(with_metric(sol.finished()).metric == std::vector(5, kSixDistinct));
    }
  }
}

TEST(Medit, RefusesEveryTruncationOfABinaryFile) {
  const std::string bytes = binary_two_tets(2, false);
  for (std::size_t size = 4; size < bytes.size() - 4; ++size) {
    EXPECT_TRUE(says(refusal("a.meshb", bytes.substr(0, size)), {"at byte", "truncated"})) << size;
  }
}

TEST(Medit, PassesOverCommentsCaseAndUnknownSections) {
  std::string text = replaced(kMeditSample, "Triangles\n1\n", "TRIANGLES 1 # Hexahedra 3\n");
  text = replaced(text, "Tetrahedra",
                  "Identifier\n\"no Prisms 2\"\nNormals 1\n0 0 1\nHexahedra 0\ntetrahedra");
  EXPECT_TRUE(read_as("a.mesh", "# made by hand\n" + text).mesh == two_tets());
}

TEST(Medit, TakesRidgesCornersAndRequiredEntities) {
  const Mesh mesh = read_as("a.mesh", replaced(kMeditSample, "End",
                                               "Edges 2 1 2 0 2 5 9 Ridges 1 1 Corners 1 4 "
                                               "RequiredVertices 2 4 1 RequiredEdges 1 2 "
                                               "RequiredTriangles 1 1 RequiredTetrahedra 1 2 End"))
                        .mesh;
  EXPECT_EQ(mesh.edges, (std::vector<Edge>{{0, 1}, {1, 4}}));
  EXPECT_EQ(mesh.edge_tags, (std::vector{0, 9}));
  EXPECT_TRUE(mesh.required == (Mesh::Required{{0, 3}, {1}, {0}, {1}}));
}

TEST(Medit, RefusesWithThePlaceAndTheCause) {
  const auto after = [](std::string_view from, std::string_view to) {
    return refusal("a.mesh", replaced(kMeditSample, from, to));
  };
  EXPECT_TRUE(says(after("4 5 8", "4 6 8"), {"a.mesh:16:", "index 6", "out of range"}));
  EXPECT_TRUE(says(after("4 5 8", "4 0 8"), {"a.mesh:16:", "index 0"}));
  EXPECT_TRUE(says(after("\n5\n", "\n99999999999\n"), {"a.mesh:4:", "count 99999999999"}));
  EXPECT_TRUE(says(after("\n5\n", "\n-5\n"), {"a.mesh:4:", "negative"}));
  EXPECT_TRUE(says(after("\n2\n", "\n1\n"), {"a.mesh:16:", "Tetrahedra", "count"}));
  EXPECT_TRUE(says(after("End", "Prisms 1 1 2 3 4 5 1 0"), {"a.mesh:17:", "prisms"}));
  EXPECT_TRUE(says(after("Dimension 3", "Dimension 2"), {"a.mesh:2:", "dimension 2"}));
  EXPECT_TRUE(says(after("Tetrahedra", "Other"), {"no tetrahedra", "surface"}));
}

TEST(Medit, WarnsOfAMissingEnd) {
  const MeshFile file = read_as("a.mesh", replaced(kMeditSample, "End\n", ""));
  EXPECT_TRUE(file.mesh == two_tets());
  EXPECT_TRUE(says(joined(file.warnings), {"no End"}));
}

TEST(Sol, ListsTheLowerTriangleRowByRow) {
  const MeshFile file = with_metric(sol_text("1 3", "11 1 22 2 3 33"));
  EXPECT_TRUE(file.metric == std::vector(5, kSixDistinct));
  EXPECT_TRUE(file.mesh.point_fields.empty());

  const TemporaryFolder folder;
  write_metric(folder / "m.sol", {kSixDistinct});
  EXPECT_TRUE(says(read_bytes(folder / "m.sol"), {"SolAtVertices\n1\n1 3\n11 1 22 2 3 33\n"}));
}

TEST(Sol, TakesAScalarForASize) {
  EXPECT_TRUE(with_metric(sol_text("1 1", "0.5")).metric == std::vector(5, Sym3{4, 0, 0, 4, 0, 4}));
}

TEST(Sol, LinesUpAfterUnusedVerticesAreDropped) {
  const std::string mesh =
      "Dimension 3 Vertices 5 0 0 0 0 9 9 9 0 1 0 0 0 0 1 0 0 0 0 1 0 Tetrahedra 1 1 3 4 5 0 End";
  const MeshFile file = with_metric("Dimension 3 SolAtVertices 5 1 1 1 -7 0.5 0.25 0.125", mesh);
  ASSERT_EQ(file.metric.size(), 4U);
  for (int i = 0; i < 4; ++i) EXPECT_EQ(file.metric[i].zz, 1 << 2 * i);
}

TEST(Sol, RefusesWhatIsNoMetric) {
  EXPECT_TRUE(says(metric_refusal(sol_text("1 3", "1 2 1 0 0 1")),
                   {"a.sol", "vertex 1", "(0, 0, 0)", "positive definite"}));
  EXPECT_TRUE(says(metric_refusal(sol_text("1 1", "-0.5")), {"vertex 1", "positive"}));
  EXPECT_TRUE(says(metric_refusal(sol_text("1 1", "0")), {"vertex 1", "positive"}));
  EXPECT_TRUE(says(metric_refusal(sol_text("1 1", "1", 4)), {"4 vertices", "mesh has 5"}));
  EXPECT_TRUE(says(metric_refusal(sol_text("2 1 1", "1 2")), {"2 scalar fields"}));
  EXPECT_TRUE(says(metric_refusal(sol_text("1 2", "1 2 3")), {"no metric"}));
  EXPECT_TRUE(says(metric_refusal(sol_text("1 5", "1")), {"a.sol:5:", "type 5"}));
}

TEST(Sol, BesideAMeshGivesFieldsAndNeverAMetric) {
  const TemporaryFolder folder;
  write_file(folder / "a.mesh", kMeditSample);
  write_file(folder / "a.sol", replaced(sol_text("2 1 3", "5 11 1 22 2 3 33"), "End",
                                        "SolAtTetrahedra 2 1 1 0.25 0.75 End"));
  const MeshFile file = read_mesh(folder / "a.mesh");
  EXPECT_TRUE(file.metric.empty());
  ASSERT_EQ(file.mesh.point_fields.size(), 2U);
  EXPECT_EQ(file.mesh.point_fields[0].values, std::vector(5, 5.0));
  EXPECT_EQ(file.mesh.point_fields[1].values[2], kSixDistinct.xz);
  EXPECT_TRUE(file.mesh.cell_fields == (std::vector<Field>{{"sol3", 1, {0.25, 0.75}}}));

  write_file(folder / "a.sol", sol_text("1 1", "1", 4));
  EXPECT_TRUE(says(joined(read_mesh(folder / "a.mesh").warnings), {"not used", "4 vertices"}));
}

}  // namespace
}  // namespace anisotet
