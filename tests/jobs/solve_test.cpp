#include "anisotet/solve.hpp"

#include "io/temporary_folder.hpp"
#include "io/text.hpp"
#include "jobs/check_mesh.hpp"
#include "jobs/layers_case.hpp"
#include "jobs/study.hpp"
#include "refusal.hpp"
#include "report/csv.hpp"

namespace anisotet {
namespace {

/// Two layers in a row: u = 1.6 z below z = 0.5, and 0.8 + 0.4 (z - 0.5) above.
TEST(SolveCase, IsExactAcrossAJumpOnAnAdaptedMesh) {
  SolveOptions options;
  options.overrides = {"adapt.elements=300"};
  const SolveResult result = solve_text(kLayers, options);
  EXPECT_GT(result.mesh.tets.size(), 200);
  for (std::size_t v = 0; v < result.u.size(); ++v) {
    const double z = result.mesh.points[v].z;
    EXPECT_NEAR(result.u[v], std::min(1.6 * z, 0.6 + 0.4 * z), 1e-10);
  }
  EXPECT_EQ(std::ranges::count(result.mesh.regions, 1), std::ssize(result.mesh.tets));
  const ProbeValues& line = result.probes.at(0);
  EXPECT_NEAR(line.distance[3], 0.75, 1e-14);
  EXPECT_NEAR(line.u[3], 0.9, 1e-10);
  EXPECT_TRUE(std::isnan(line.u[5]));
  EXPECT_EQ(result.warnings.size(), 1);
}

TEST(SolveCase, ARunThatIsStoppedBeforeItsFirstStepStillReports) {
  const TemporaryFolder folder;
  SolveOptions options;
  options.out = folder.path();
  options.overrides = {"time.end=1", "time.outputs=[0, 1]", "time.initial=0", "adapt.metric=none"};
  options.progress = [&](std::string_view, double) {
    if (std::filesystem::exists(folder / "solution.pvd")) throw Error("stop");
  };
  EXPECT_THROW(solve_text(kLayers, options), Error);
  EXPECT_NE(read_text(folder / "report.html").find("results up to t = 0"), std::string::npos);
}

TEST(SlowSolveCase, AStoppedRunLeavesEarlierResultsWhole) {
  const TemporaryFolder folder;
  SolveOptions options;
  options.out = folder.path();
  const std::string summary = solve_text(kLayers, options).summary;
  const auto count_files = [&] {
    return std::distance(std::filesystem::directory_iterator(folder.path()), {});
  };
  const auto files = count_files();
  const std::string line = read_text(folder / "line.csv");
  options.overrides = {"boundary[0].value=5"};
  options.progress = [](std::string_view phase, double fraction) {
    if (phase == "writing" && fraction == 1) throw Error("stop");
  };
  EXPECT_THROW(solve_text(kLayers, options), Error);
  EXPECT_EQ(read_text(folder / "summary.json"), summary);
  EXPECT_EQ(read_text(folder / "line.csv"), line);
  EXPECT_EQ(count_files(), files);
}

TEST(SolveCase, FaultsFoundWhileSolvingNameTheCase) {
  const auto solving = [](const char* assignment) {
    return [=] {
      SolveOptions options;
      options.overrides = {assignment};
      solve_text(kLayers, options);
    };
  };
  EXPECT_TRUE(refused_with(solving("boundary=[]"), {"case: ", "level"}));
  EXPECT_TRUE(refused_with(solving("material[0].source=sqrt(x - 0.5)"), {"source", "NaN at ("}));
}

TEST(CheckMesh, GivesTheRatesOfACase) {
  const MeshFile file{solve_text(kLayers).mesh, {}, {}};
  const CheckSummary check = check_mesh(file, parse_document(kLayers), {}, {});
  const Summary solved = check.solved.value_or(Summary{});
  EXPECT_NEAR(solved.outlets.at("zmin").rate(solved.rounds.at(0).balance), 1.6, 1e-10);
  EXPECT_NEAR(check.extent.volume, 1, 1e-14);
}

TEST(SlowStudy, FindsSecondOrder) {
  const Document document = parse_document(R"toml(
mesh.box.cells = 2
material = { diffusion = 1, source = "pi^2*sin(pi*x)" }
boundary = { on = ["xmin", "xmax"], value = 0 }
exact.u = "sin(pi*x)"
)toml");
  const TemporaryFolder folder;
  const auto rows = run_study(document, {{"none"}, {"1300", "10000"}, folder.path()}, {}, {});
  EXPECT_EQ(rows.at(1).summary.rounds.back().elements, 6 * 12 * 12 * 12);
  EXPECT_NEAR(rows.at(1).order.value_or(0), 2, 0.1);
  EXPECT_EQ(read_text(folder / "study.csv"), to_csv(rows));
}

TEST(CsvText, StaysText) {
  EXPECT_EQ(csv_text("A-1"), "A-1");
  EXPECT_EQ(csv_text("=1+1"), "'=1+1");
  EXPECT_EQ(csv_text("a \"b\", c"), "\"a \"\"b\"\", c\"");
}

}  // namespace
}  // namespace anisotet
