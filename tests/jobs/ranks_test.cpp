#include <nlohmann/json.hpp>

#include "io/input.hpp"
#include "io/temporary_folder.hpp"
#include "jobs/layers_case.hpp"
#include "jobs/solve_document.hpp"
#include "refusal.hpp"
#include "thread_team.hpp"

namespace anisotet {
namespace {

/// Its plain solution is negative in places.
constexpr const char* kHollow = R"toml(
[mesh]
box = { cells = 6, holes = [{ min = ["1/3", "1/3", "1/3"], max = ["2/3", "2/3", "2/3"] }] }
[[material]]
diffusion = [[100, -99, 0], [-99, 100, 0], [0, 0, 1]]
[[boundary]]
on = "all"
value = 0
[[boundary]]
on = "hole1"
value = "1 + x*y"
)toml";

constexpr const char* kField = R"(
[reservoir]
units = "metric"
box = { min = [0, 0, 0], max = [400, 300, 20] }
permeability = [50, 20, 5]
viscosity = 1
[[boundary]]
on = "xmin"
pressure = 200
[[fracture]]
name = "fault"
polygon = [[250, 50, 0], [250, 250, 0], [250, 250, 20], [250, 50, 20]]
aperture = 0.1
permeability = 0.01
[[fracture]]
name = "crack"
polygon = [[50, 100, 5], [200, 120, 5], [200, 120, 20], [50, 100, 20]]
aperture = 0.01
permeability = 1e5
[[well]]
name = "line"
path = [[120, 200, 0], [120, 200, 20]]
radius = 0.1
rate = 100
[[well]]
name = "hole"
path = [[330, 150, 0], [330, 150, 20]]
model = "borehole"
radius = 2
rate = 50
)";

SolveResult solve_on(int ranks, const char* text, std::vector<std::string> overrides,
                     const std::filesystem::path& out = {},
                     const std::filesystem::path& resume = {}) {
  SolveOptions options;
  options.overrides = std::move(overrides);
  options.out = out;
  options.resume = resume;
  SolveResult first;
  on_ranks(ranks, [&](Team& team) {
    SolveResult own = solve_document(parse_document(text, {}), options).result;
    if (team.leads()) first = std::move(own);
  });
  return first;
}

nlohmann::json summary_of(const SolveResult& result) {
  return nlohmann::json::parse(result.summary);
}

/// On one mesh, the ranks solve the same equations. Only the loose solves of the estimate differ.
void expect_as_on_one_rank(int ranks, const char* text, std::vector<std::string> overrides) {
  overrides.emplace_back("adapt.metric=none");
  const TemporaryFolder folder;
  const auto plain = summary_of(solve_on(1, text, overrides)).flatten(),
             shared = summary_of(solve_on(ranks, text, overrides, folder.path())).flatten();
  for (const auto& [key, value] : plain.items()) {
    const auto is_in_key = [&, &name = key](const char* part) {
      return name.find(part) != std::string::npos;
    };
    if (std::ranges::any_of(std::array{"seconds", "solver", "iterations", "explanation",
                                       "constrained", "worst_place", "warnings", "inflow"},
                            is_in_key))
      continue;
    if (!value.is_number()) {
      EXPECT_EQ(shared.at(key), value) << key;
    } else {
      const double size = std::abs(value.get<double>());
      const double slack = is_in_key("bracket")    ? 1e-3 * size
                           : is_in_key("accuracy") ? 0.1 * size + 0.005
                                                   : 1e-6 * (1 + size);
      EXPECT_NEAR(shared.at(key).get<double>(), value.get<double>(), slack) << key;
    }
  }
}

TEST(SolveOnRanks, IsExactAcrossAJumpEvenWithMoreRanksThanCells) {
  for (const auto& [ranks, cells] :
       {std::pair{3, "mesh.box.cells=4"}, {9, "mesh.box.cells=[1,1,2]"}}) {
    for (const char* order : {"solver.order=1", "solver.order=2"}) {
      const TemporaryFolder folder;
      const SolveResult result =
          solve_on(ranks, kLayers, {cells, order, "adapt.iterations=1"}, folder.path());
      EXPECT_NEAR(result.probes.at(0).u[1], 0.4, 1e-10);
      EXPECT_NEAR(result.probes.at(0).u[3], 0.9, 1e-10);
      EXPECT_TRUE(std::isnan(result.probes.at(0).u[5]));
      EXPECT_NEAR(summary_of(result)["outflow"]["zmin"].get<double>(), 1.6, 1e-10);
    }
  }
}

TEST(SolveOnRanks, JudgesAndEnforcesTheBoundsAsOneRankDoes) {
  expect_as_on_one_rank(4, kHollow, {"adapt.bounds=report"});
  expect_as_on_one_rank(3, kHollow, {"adapt.bounds=enforce"});
}

TEST(SlowSolveOnRanks, EnforcesQuadraticsAndBracketsTheFlowAsOneRankDoes) {
  // One rank would factorise the estimate's matrix, where several iterate loosely.
  expect_as_on_one_rank(
      5, kHollow, {"adapt.tolerance=0.01", "boundary[1].value=1", "solver.preconditioner=builtin"});
  expect_as_on_one_rank(2, kHollow, {"solver.order=2", "adapt.bounds=report", "mesh.box.cells=12"});
}

TEST(SlowSolveOnRanks, HasBarriersFracturesAndWellsOfFixedRateAsOneRankDoes) {
  expect_as_on_one_rank(3, kField, {"solver.order=1", "adapt.bounds=enforce"});
  expect_as_on_one_rank(6, kField, {"solver.order=2", "adapt.bounds=report"});
}

TEST(SlowSolveOnRanks, RepairsAcrossBordersAndGoesOnFromItsLastRoundOnOtherRanks) {
  const TemporaryFolder folder;
  const auto first = summary_of(solve_on(4, kHollow, {"adapt.elements=40000"}, folder.path()));
  EXPECT_EQ(first["bounds"]["violation"], 0);
  EXPECT_EQ(first["bounds"]["constrained_vertices"], 0);
  const auto second = summary_of(
      solve_on(3, kHollow, {"adapt.elements=40000"}, folder.path(), folder / "round.pvtu"));
  EXPECT_EQ(second["iterations"].size(), 2);
  EXPECT_NEAR(second["iterations"][0]["elements"].get<double>(), 40000, 2000);
  EXPECT_NEAR(second["outflow"]["hole1"].get<double>(), first["outflow"]["hole1"].get<double>(),
              first["accuracy"]["outflow"]["hole1"].get<double>());
  EXPECT_TRUE(refused_with([&] { solve_on(2, kLayers, {}, {}, folder / "round.pvtu"); },
                           {"not those of this case"}));
}

TEST(SolveOnRanks, RefusesADomainWithNoLevel) {
  EXPECT_TRUE(refused_with(
      [] { solve_on(3, "[mesh]\nbox = { cells = 3 }\n[[material]]\ndiffusion = 1", {}); },
      {"nothing fixes the level"}));
}

}  // namespace
}  // namespace anisotet
