#include "mesh/spread/spread.hpp"
#include "io/files.hpp"
#include "io/formats.hpp"
#include "io/input.hpp"
#include "io/read_spread.hpp"
#include "mesh/box.hpp"
#include "mesh/elements.hpp"
#include "thread_team.hpp"

namespace anisotet {
namespace {

/// A mesh with something of every kind, all of which tells its own place.
Mesh marked_box(int cells) {
  Mesh mesh = box_mesh({.cells = {cells, cells, cells}, .holes = {}});
  mesh.groups.clear();
  mesh.point_fields = {{"sol1", 3, {}}};
  mesh.cell_fields = {{"sol2", 1, {}}};
  for (Index v = 0; v < std::ssize(mesh.points); ++v) {
    const Vec3& p = mesh.points[v];
    mesh.point_fields[0].values.insert(mesh.point_fields[0].values.end(), {p.x, p.y, p.z});
    mesh.point_tags.push_back(p.x == 1 ? v + 1 : 0);
    if (v % 5 == 0) mesh.required.points.push_back(v);
  }
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    mesh.cell_fields[0].values.push_back(t);
    mesh.regions[t] = t % 3;
    if (t % 7 == 0) mesh.required.tets.push_back(t);
    if (t % 6 != 0) continue;
    if (t % 12 == 0) mesh.required.edges.push_back(Index(mesh.edges.size()));
    mesh.edges.push_back({mesh.tets[t][0], mesh.tets[t][3]});
    mesh.edge_tags.push_back(t);
  }
  mesh.required.triangles = {1, 4};
  return mesh;
}

/// All that a mesh says, by place and in no order of its own.
std::multiset<std::vector<double>> statements_of(const Mesh& mesh) {
  std::multiset<std::vector<double>> all;
  const auto add = [&](const auto& cells, const std::vector<int>& tags,
                       const std::vector<Index>& required, const std::vector<Field>& fields) {
    for (Index c = 0; c < std::ssize(cells); ++c) {
      std::vector<double> row{double(tags.at(c)), double(std::ranges::count(required, c))};
      for (const Vec3& p : corners(mesh, cells[c])) row.insert(row.end(), {p.x, p.y, p.z});
      for (const Field& field : fields)
        std::copy_n(&field.values.at(c * field.components), field.components,
                    std::back_inserter(row));
      all.insert(row);
    }
  };
  std::vector<std::array<Index, 1>> vertices(mesh.points.size());
  for (Index v = 0; v < std::ssize(vertices); ++v) vertices[v] = {v};
  add(vertices, mesh.point_tags, mesh.required.points, mesh.point_fields);
  add(mesh.edges, mesh.edge_tags, mesh.required.edges, {});
  add(mesh.triangles, mesh.triangle_tags, mesh.required.triangles, {});
  add(mesh.tets, mesh.regions, mesh.required.tets, mesh.cell_fields);
  return all;
}

void write_on(int ranks, const std::filesystem::path& path, const Mesh& mesh) {
  on_ranks(ranks, [&](Team& team) {
    OutputSet files(team);
    stage_mesh(files, path, spread_from_leader(team, mesh).mesh);
    files.commit();
  });
}

/// In parts, however small it is.
MeshFile read_on(int ranks, const std::filesystem::path& path) {
  MeshFile whole;
  on_ranks(ranks, [&](Team& team) {
    MeshFile own = read_spread(team, path, {}, nullptr, 0);
    own.mesh = gather(own.mesh);
    if (team.leads()) whole = own;
  });
  return whole;
}

TEST(SpreadFiles, KeepAllOfAMeshFromAnyRanksToAnyOthers) {
  for (const int cells : {1, 4}) {
    const Mesh mesh = marked_box(cells);
    for (const char* name : {"a.mesh", "b.meshb", "c.pvtu"}) {
      SCOPED_TRACE(name);
      const TemporaryFolder folder;
      write_on(cells == 1 ? 7 : 3, folder / name, mesh);
      EXPECT_EQ(statements_of(read_mesh(folder / name).mesh), statements_of(mesh));
      for (const int ranks : {2, 5}) {
        const MeshFile file = read_on(ranks, folder / name);
        EXPECT_EQ(joined(file.warnings), "");
        EXPECT_EQ(statements_of(file.mesh), statements_of(mesh));
      }
    }
  }
}

TEST(SpreadFiles, AMetricFileGoesWithItsMeshOnAnyRanks) {
  const auto metric_on = [](const Mesh& mesh) {
    std::vector<Sym3> metric;
    metric.reserve(mesh.points.size());
    for (const Vec3& p : mesh.points) metric.push_back({1 + p.x, 0, 0, 1 + p.y, 0, 1 + p.z});
    return metric;
  };
  for (const std::string name : {"a.mesh", "b.pvtu", "c.vtu", "d.msh"}) {
    const TemporaryFolder folder;
    on_ranks(3, [&](Team& team) {
      const Mesh mesh = spread_from_leader(team, marked_box(4)).mesh;
      OutputSet files(team);
      stage_mesh(files, folder / name, mesh);
      stage_metric(files, folder / "sizes.solb", metric_on(mesh), mesh);
      files.commit();
    });
    const MeshFile whole = read_mesh(folder / name, folder / "sizes.solb");
    EXPECT_EQ(whole.metric, metric_on(whole.mesh));
    on_ranks(4, [&](Team& team) {
      const MeshFile own = read_spread(team, folder / name, folder / "sizes.solb", nullptr, 0);
      EXPECT_EQ(own.warnings.empty(), name < "c");
      EXPECT_EQ(own.metric, metric_on(own.mesh));
    });
  }
}

TEST(SpreadFiles, CountsBeyond32BitsMakeMeditVersionFour) {
  const TemporaryFolder folder;
  Mesh mesh = marked_box(2);
  mesh.point_fields = mesh.cell_fields = {};
  OutputFile file(folder / "wide.meshb");
  write_medit(file, true, mesh, 10);
  file.commit();
  EXPECT_EQ(read_bytes(folder / "wide.meshb")[4], 4);
  EXPECT_EQ(statements_of(read_on(3, folder / "wide.meshb").mesh), statements_of(mesh));
}

TEST(SpreadFiles, SkipWordsHoweverTheTextIsLaidOut) {
  const TemporaryFolder folder;
  Mesh mesh = marked_box(12);
  mesh.point_fields = mesh.cell_fields = {};
  write_mesh(folder / "plain.mesh", mesh);
  std::string text = read_bytes(folder / "plain.mesh");
  for (std::size_t at = 0; (at = text.find(' ', at + 9001)) != text.npos;)
    text.replace(at, 1, "# a b\r\n\t");
  write_file(folder / "odd.mesh", "\xEF\xBB\xBF" + text);
  EXPECT_EQ(statements_of(read_on(3, folder / "odd.mesh").mesh), statements_of(mesh));
}

TEST(SpreadFiles, NewPiecesTakeThePlaceOfOldOnesOnlyWhenAllAreWhole) {
  const TemporaryFolder folder;
  const auto pieces = [&] {
    return std::distance(std::filesystem::directory_iterator(folder / "a-pieces"), {});
  };
  write_on(4, folder / "a.pvtu", marked_box(3));
  const auto fail_on_one = [&](Team& team) {
    OutputSet files(team);
    stage_mesh(files, folder / "a.pvtu", spread_from_leader(team, marked_box(2)).mesh);
    if (team.rank() == 1) throw Error("the disk is full");
    files.commit();
  };
  EXPECT_THROW(on_ranks(3, fail_on_one), Error);
  EXPECT_EQ(statements_of(read_mesh(folder / "a.pvtu").mesh), statements_of(marked_box(3)));
  EXPECT_EQ(pieces(), 4);
  write_on(2, folder / "a.pvtu", marked_box(2));
  EXPECT_EQ(pieces(), 2);
}

TEST(SpreadFiles, WhatNeedsMendingIsReadWholeAndFaultsAreNamed) {
  const TemporaryFolder folder;
  write_file(folder / "stray.mesh",
             replaced(kMeditSample, "Triangles\n1\n", "Triangles\n2\n1 2 5 9\n"));
  const MeshFile mended = read_on(3, folder / "stray.mesh");
  EXPECT_EQ(mended.mesh.triangles.size(), 1);
  EXPECT_TRUE(says(joined(mended.warnings), {"left out", "one rank reads"}));
  write_file(folder / "wrong.mesh", replaced(kMeditSample, "2 3 4 5 8", "2 3 4 6 8"));
  EXPECT_TRUE(says(refusal_of([&] { read_on(3, folder / "wrong.mesh"); }),
                   {"wrong.mesh:16", "out of range"}));
}

}  // namespace
}  // namespace anisotet
