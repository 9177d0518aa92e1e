#include "anisotet/io.hpp"
#include "casefile/load_case.hpp"
#include "io/temporary_folder.hpp"
#include "mesh/box.hpp"
#include "mesh/elements.hpp"
#include "refusal.hpp"

namespace anisotet {
namespace {

constexpr const char* kPlainCase = R"([mesh]
box = { cells = 4 }
[[material]]
diffusion = 1
[[boundary]]
on = "xmin"
value = 0
)";

Case case_with(const std::vector<std::string>& overrides, std::optional<Mesh> mesh = {}) {
  Document document = parse_document(kPlainCase);
  for (const std::string& assignment : overrides) document.set(assignment);
  return load_case(document, std::move(mesh));
}

Mesh cube_of_cells(int cells) {
  BoxSpec spec;
  spec.cells = {cells, cells, cells};
  return box_mesh(spec);
}

double area_with_value(const Case& made, double value) {
  double area = 0;
  for (std::size_t t = 0; t < made.mesh.triangles.size(); ++t) {
    const Surface& surface = made.problem.surfaces.at(made.mesh.triangle_tags[t]);
    if (surface.kind != Surface::Kind::value || surface.value.constant != value) continue;
    area += norm(area_vector(corners(made.mesh, made.mesh.triangles[t])));
  }
  return area;
}

TEST(CaseRules, TheLastMatchWinsAndTheUsersNumbersComeBack) {
  Case made = case_with({R"(material[1]={ where = "z < 0.25", diffusion = 5 })",
                         R"(material[2]={ where = "x < 0.5", source = 2 })",
                         R"(boundary[1]={ on = ["xmin", 2], where = "z > 0.75", value = 3 })"});
  for (std::size_t t = 0; t < made.mesh.tets.size(); ++t) {
    const Vec3 p = centroid(corners(made.mesh, made.mesh.tets[t]));
    const Law& material = made.problem.materials.at(made.mesh.regions[t]);
    EXPECT_EQ(material.diffusion.constant.xx, p.z < 0.25 ? 5 : 1);
    EXPECT_EQ(material.source.constant, p.x < 0.5 ? 2 : 0);
  }
  EXPECT_DOUBLE_EQ(area_with_value(made, 0), 0.75);
  EXPECT_DOUBLE_EQ(area_with_value(made, 3), 0.5);
  EXPECT_EQ(made.outlets.at("xmin").surfaces.size(), 2);
  made.numbering.restore(made.mesh);
  EXPECT_EQ(made.mesh, cube_of_cells(4));
}

TEST(CaseRules, UntaggedFacesTakeConditionsAndStayUntagged) {
  Mesh bare = cube_of_cells(2);
  bare.triangles.resize(1);
  bare.triangle_tags = {1};
  bare.groups.clear();
  Case made = case_with({"boundary.on=all"}, bare);
  EXPECT_DOUBLE_EQ(area_with_value(made, 0), 6);
  EXPECT_FALSE(made.outlets.at("untagged").surfaces.contains(1));
  made.numbering.restore(made.mesh);
  EXPECT_EQ(made.mesh, bare);
}

TEST(CaseRules, AMeshWithoutTheNamesTakesThemByPlace) {
  Mesh foreign = cube_of_cells(3);
  foreign.groups.clear();
  std::ranges::fill(foreign.triangle_tags, 9);
  EXPECT_NEAR(area_with_value(case_with({}, foreign), 0), 1, 1e-14);
  for (Vec3& p : foreign.points) p.x *= 2;
  EXPECT_TRUE(refused_with([&] { case_with({}, foreign); }, {"the case's domain has none"}));
}

TEST(CaseRules, ARuleThatSelectsNothingIsWarnedOf) {
  EXPECT_TRUE(case_with({}).warnings.empty());
  EXPECT_EQ(case_with({R"(boundary[1]={ where = "z > 2", value = 1 })"}).warnings.size(), 1);
}

TEST(CaseRules, ACellFieldIsSampledFromItsOwnCells) {
  Mesh mesh = cube_of_cells(4);
  Field field{"PERM", 6, {}};
  for (const Tet& tet : mesh.tets) {
    const double cell = std::floor(4 * centroid(corners(mesh, tet)).y);
    field.values.insert(field.values.end(), {10 + cell, 1, 2, 20, 3, 30});
  }
  mesh.cell_fields = {field};
  const TemporaryFolder folder;
  write_mesh(folder / "rock.vtu", mesh);
  const std::string file = "mesh.file='" + (folder / "rock.vtu").string() + "'";
  const Case made = case_with({file, R"(material.diffusion={ field = "PERM", scale = 2 })"});
  const auto& diffusion = made.problem.materials.at(1).diffusion;
  EXPECT_EQ(diffusion({0.3, 0.1, 0.9}), (Sym3{20, 2, 4, 40, 6, 60}));
  EXPECT_EQ(diffusion({0.7, 0.6, 0.2}).xx, 24);
  EXPECT_TRUE(refused_with(
      [&] {
        case_with({file, R"(material.diffusion={ field = "perm" })"});
      },
      {"did you mean \"PERM\""}));
}

TEST(CaseRules, ACountPicksCellsThatFitTheHoles) {
  const Case made =
      case_with({"mesh.box.holes=[{ min = [0.25, 0.25, 0.25], max = [0.5, 0.5, 0.5] }]",
                 "adapt.metric=none", "adapt.elements=2500"});
  EXPECT_EQ(made.mesh.tets.size(), 6 * (8 * 8 * 8 - 2 * 2 * 2));
}

TEST(CaseFaults, NameThePlaceAndTheCure) {
  const std::vector<std::vector<std::string>> samples{
      {"material.difusion=1", "material[0].difusion", "did you mean \"diffusion\""},
      {"adpt.elements=1", "did you mean \"adapt\""},
      {"adapt.metric=dpm", "did you mean \"dmp\"", "dmp+adap"},
      {"boundary.on=xmn", "unknown boundary", "xmin (1)", "zmax (6)"},
      {"boundary.on=7", "unknown boundary 7"},
      {"material.region=rock", "unknown region \"rock\"", "known: 1"},
      {"material.where=\"x < 0.5\"", "no [[material]]", "region 1"},
      {"boundary[1]={ on = 1, value = 1, inflow = 2 }", "keep only one"},
      {"boundary[1]={ on = 1 }", "no condition"},
      {"boundary.robin={ coefficient = -1, value = 0 }", "zero or more"},
      {"mesh.box.holes={ min = [0.4, 0.4, 0.4], max = [0.6, 0.6, 0.6] }", "case:2", "does not fit"},
      {"mesh.box.cells=2.5", "whole number"},
      {"mesh.box.cells=100000", "mesh.box.cells", "memory"},
      {"adapt.elements=1e12", "adapt.elements", "memory"},
      {"adapt={ hmin = 2, hmax = 1 }", "exceeds hmax"},
      {"mesh.file=absent.msh", "no file absent.msh"},
      {"probe={ name = \"../up\", at = [0, 0, 0] }", "no slash"},
      {"material.source=nan", "finite"},
      {"well={}", "[reservoir]"}};
  for (const auto& sample : samples) {
    EXPECT_TRUE(refused_with([&] { case_with({sample[0]}); }, {sample.begin() + 1, sample.end()}));
  }
  EXPECT_TRUE(refused_with([] { parse_document("a = 1\nb = hole1\n"); }, {"case:2", "quotes"}));
  EXPECT_TRUE(refused_with([] { load_case(parse_document("")); }, {"no mesh"}));
}

}  // namespace
}  // namespace anisotet
