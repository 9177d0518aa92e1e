#include <cmath>

#include "core/parallel.hpp"
#include "io/files.hpp"
#include "io/input.hpp"
#include "io/write.hpp"
#include "mesh/box.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

Field awkward_field(const std::string& name, int components, std::size_t rows) {
  Field field{name, components, std::vector<double>(components * rows)};
  for (std::size_t i = 0; i < field.values.size(); ++i) field.values[i] = -1e-19 / double(i + 3);
  return field;
}

/// Far from the origin, with numbers that need all their digits.
Mesh awkward_mesh() {
  Mesh mesh = two_tets();
  for (Vec3& p : mesh.points) p = p / 3 + Vec3{512000, 6100000, -2400};
  mesh.edges = {{0, 1}, {1, 4}};
  mesh.edge_tags = {0, 9};
  mesh.point_fields = {awkward_field("sol1", 1, 5), awkward_field("sol2", 6, 5)};
  mesh.cell_fields = {awkward_field("sol3", 3, 2), awkward_field("sol4", 6, 2)};
  return mesh;
}

Mesh through(const std::string& name, const Mesh& mesh) {
  const TemporaryFolder folder;
  write_mesh(folder / name, mesh);
  offer_to_fuzzer(read_bytes(folder / name));
  return read_mesh(folder / name).mesh;
}

std::ptrdiff_t entries_in(const TemporaryFolder& folder) {
  return std::distance(fs::directory_iterator(folder.path()), {});
}

TEST(Write, EveryFormatGivesBackTheSameBits) {
  for (const char* name : {"a.mesh", "a.meshb", "a.msh", "a.vtu", "A.VTU"}) {
    EXPECT_TRUE(through(name, awkward_mesh()) == awkward_mesh()) << name;
  }
}

TEST(Write, GmshAndVtuKeepNamesAndOverlappingGroups) {
  Mesh mesh = awkward_mesh();
  mesh.groups = {
      {2, 3, "côté <&> $EndNodes", {3}}, {3, 9, "all", {7, 8}}, {3, 7, "", {7}}, {3, 8, "", {8}}};
  mesh.point_fields[0].name = "pression à l'entrée <b>";
  for (const char* name : {"a.msh", "a.vtu"}) EXPECT_TRUE(through(name, mesh) == mesh) << name;
  const TemporaryFolder folder;
  EXPECT_TRUE(says(joined(write_mesh(folder / "a.mesh", mesh)), {"overlap", "a.sol"}));
}

TEST(Write, MeditAndVtuKeepRequiredEntities) {
  Mesh mesh = awkward_mesh();
  mesh.required = {{1, 4}, {1}, {0}, {1}};
  for (const char* name : {"a.mesh", "a.meshb", "a.vtu"}) EXPECT_TRUE(through(name, mesh) == mesh);
  const TemporaryFolder folder;
  EXPECT_TRUE(says(joined(write_mesh(folder / "a.msh", mesh)), {"required"}));
}

TEST(Write, ALargeMeshGivesTheSameBytesOnAnyNumberOfThreads) {
  Mesh mesh = box_mesh({{{0, 0, 0}, {1, 1, 1}}, {19, 19, 19}, {}});
  mesh.cell_fields = {awkward_field("sol1", 1, mesh.tets.size())};
  const TemporaryFolder folder;
  for (const std::string extension : {".mesh", ".meshb", ".msh", ".vtu"}) {
    with_threads(1, [&] { write_mesh(folder / ("one" + extension), mesh); });
    write_mesh(folder / ("all" + extension), mesh);
    EXPECT_TRUE(read_bytes(folder / ("one" + extension)) ==
                read_bytes(folder / ("all" + extension)));
    const Mesh back = read_mesh(folder / ("all" + extension)).mesh;
    EXPECT_TRUE(back.points == mesh.points && back.tets == mesh.tets) << extension;
    EXPECT_TRUE(back.cell_fields == mesh.cell_fields) << extension;
  }
}

TEST(Write, RefusesArraysThatDisagreeAndUnknownFormats) {
  const TemporaryFolder folder;
  Mesh mesh = two_tets();
  EXPECT_TRUE(says(refusal_of([&] { write_mesh(folder / "a.stl", mesh); }), {"a.stl", ".vtu"}));
  mesh.regions.pop_back();
  EXPECT_TRUE(says(refusal_of([&] { write_mesh(folder / "a.vtu", mesh); }), {"1 tags for 2"}));
  EXPECT_EQ(entries_in(folder), 0);
}

TEST(Output, EarlierFilesStayWholeUntilTheCommit) {
  const TemporaryFolder folder;
  write_file(folder / "a", "old");
  {
    OutputSet abandoned;
    abandoned.add(folder / "a", "new");
    abandoned.add(folder / "b", "new");
  }
  EXPECT_EQ(read_bytes(folder / "a"), "old");
  EXPECT_EQ(entries_in(folder), 1);

  OutputSet outputs;
  outputs.add(folder / "a", "new");
  outputs.add(folder / "deep/er/b", "too");
  outputs.commit();
  EXPECT_EQ(read_bytes(folder / "a") + read_bytes(folder / "deep/er/b"), "newtoo");
}

TEST(Output, KeepsLinksAndPermissions) {
  const TemporaryFolder folder;
  write_file(folder / "a", "old");
  fs::permissions(folder / "a", fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("a", folder / "link");
  write_file(folder / "link", "new");
  EXPECT_TRUE(fs::is_symlink(folder / "link"));
  EXPECT_EQ(read_bytes(folder / "a"), "new");
  EXPECT_EQ(fs::status(folder / "a").permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST(Output, RefusesAPlaceThatCannotBeAFile) {
  const TemporaryFolder folder;
  write_file(folder / "a", "");
  EXPECT_TRUE(says(refusal_of([&] { require_writable(folder / "a/b"); }), {"Not a directory"}));
  EXPECT_TRUE(says(refusal_of([&] { require_writable(folder.path()); }), {"Is a directory"}));
}

}  // namespace
}  // namespace anisotet
