#include <numbers>

#include "jobs/upscale.hpp"
#include "refusal.hpp"

namespace anisotet {
namespace {

using Sets = std::vector<std::string>;

/// A block of 4 x 2 x 1 with a drop of 1 along x, which alone gives a rate of 0.5.
Document block_with(const Sets& overrides) {
  Document document = parse_document(R"(
[reservoir]
units = "SI"
viscosity = 1
box = { min = [0, 0, 0], max = [4, 2, 1] }
permeability = 1
mesh_size = 0.7
[[boundary]]
on = "xmin"
pressure = 1
[[boundary]]
on = "xmax"
pressure = 0
)");
  for (const std::string& assignment : overrides) document.set(assignment);
  return document;
}

Summary block_summary(const Sets& overrides) {
  return solve_case(load_case(block_with(overrides)), {}).summary;
}

double block_rate(const Sets& overrides) {
  const Summary summary = block_summary(overrides);
  EXPECT_LT(std::abs(summary.rounds.back().balance.imbalance), 1e-8);
  return summary.outlets.at("xmax").rate(summary.rounds.back().balance);
}

constexpr const char* kAlong =
    "fracture[0]={ center = [2, 1, 0.5], half_length = 9, height = 9, strike = 90, aperture = "
    "1e-3, "
    "permeability = 6e3 }";
constexpr const char* kAcross =
    "fracture[0]={ center = [2, 1, 0.5], half_length = 9, height = 9, strike = 0, aperture = 1e-3, "
    "permeability = 1e-4 }";

TEST(SlowReservoir, UnitsFollowDarcysLaw) {
  // The textbook constants are 1.127e-3 for field units and 8.527e-3 for metric ones.
  EXPECT_NEAR(block_rate({"reservoir.units=field", "reservoir.viscosity=2"}), 1.127e-3 / 4, 1e-7);
  EXPECT_NEAR(block_rate({"reservoir.units=metric"}), 8.527e-3 / 2, 1e-7);
}

TEST(SlowReservoir, AConduitAddsItsConductivity) {
  EXPECT_NEAR(block_rate({kAlong, "adapt.elements=600"}), (2 + 6) / 4.0, 1e-9);
  EXPECT_NEAR(block_rate({kAlong, "fracture.width=0.2"}), (1.8 + 6) / 4, 1e-9);
}

TEST(SlowReservoir, ConduitsThatCrossAtATinyAngleBothConduct) {
  for (const char* strike : {"90.1", "90.02"}) {
    const std::string second = std::string(
                                   "fracture[1]={ center = [2, 1, 0.5], half_length = 9, height = "
                                   "9, aperture = 1e-3, permeability = 6e3, strike = ") +
                               strike + " }";
    // The rock's 2, and 6 for each fracture, over the length 4.
    EXPECT_NEAR(block_rate({kAlong, second}), 3.5, 1e-4);
  }
}

TEST(SlowReservoir, ABarrierAddsItsResistance) {
  EXPECT_NEAR(block_rate({kAcross, "adapt.elements=600"}), 2 / (4 + 10.0), 1e-9);
  EXPECT_NEAR(block_rate({kAcross, "fracture.width=0.2"}), 2 / (4 - 1e-3 + 10), 1e-9);
}

TEST(SlowReservoir, ABarrierBlocksTheConduitsThatCrossIt) {
  std::string conduit = kAlong;
  conduit.replace(conduit.find('0'), 1, "1");
  for (const char* barrier_form : {"fracture[0].barrier=true", "fracture[0].width=0.2"}) {
    for (const char* conduit_form : {"fracture[1].barrier=false", "fracture[1].width=0.2"}) {
      const double rate = block_rate({kAcross, conduit, barrier_form, conduit_form});
      EXPECT_LT(rate, 2 / 10.0) << barrier_form << conduit_form;
      EXPECT_GT(rate, 2 / 14.0) << barrier_form << conduit_form;
    }
  }
}

TEST(SlowReservoir, AWellDrainsTheMouthsOfItsFractures) {
  for (const char* form : {"fracture.barrier=false", "fracture.width=0.1"}) {
    Sets sets{
        "boundary={ on = \"ymax\", pressure = 10 }",
        "well={ name = \"W\", from = [1, 0, 0.5], to = [3, 0, 0.5], pressure = 4 }",
        "fracture={ well = \"W\", stages = 2, half_length = 9, height = 9, conductivity = 1e8 }",
        form};
    // The fractures carry all but a share of 1e-8: each gives 1e8 * 6 / 2.
    const Production fixed = block_summary(sets).production.value_or(Production{});
    EXPECT_NEAR(fixed.wells.at(0).rate / 6e8, 1, 1e-6);
    EXPECT_NEAR(fixed.fracture_rates.at(1).second / 3e8, 1, 1e-6);
    EXPECT_NEAR(fixed.wells.at(0).productivity_index.value_or(0) / 1e8, 1, 1e-6);
    sets[1].replace(sets[1].find("pressure = 4"), 12, "rate = 1e8");
    EXPECT_NEAR(block_summary(sets).production.value_or(Production{}).wells.at(0).pressure, 9,
                1e-6);
  }
}

TEST(SlowReservoir, ABoreholeGivesRadialFlow) {
  const Summary summary = block_summary(
      {"reservoir.box={ min = [-1, -1, 0], max = [1, 1, 0.2] }",
       R"(boundary={ on = ["xmin", "xmax", "ymin", "ymax"], pressure = 'log(hypot(x, y)/0.01)' })",
       "well={ from = [0, 0, 0], to = [0, 0, 0.2], radius = 0.01, pressure = 0 }",
       "adapt={ metric = \"adap\", elements = 40000 }"});
  const double rate = summary.production.value_or(Production{}).wells.at(0).rate;
  EXPECT_NEAR(rate / (2 * std::numbers::pi * 0.2), 1, 0.01);
}

TEST(SlowReservoir, StagesAtTheEndsOfABoreholeHaveWholeMouths) {
  const Case made = load_case(block_with(
      {R"(well={ from = [1, 1, 0.5], to = [3, 1, 0.5], radius = 0.05, completion = "cased", rate = 1 })",
       R"(fracture={ well = "well1", stages = 3, half_length = 9, height = 9, conductivity = 9 })",
       "fracture.width=0.2"}));
  const Extent extent = measure_extent(made.mesh);
  const Completions completions = made.reservoir.value_or(Completions{});
  ASSERT_EQ(completions.fractures.size(), 3);
  for (const auto& fracture : completions.fractures) {
    ASSERT_EQ(fracture.outlet.surfaces.size(), 1);
    const double area = extent.tag_area.at(*fracture.outlet.surfaces.begin());
    EXPECT_NEAR(area / (2 * std::numbers::pi * 0.05 * 0.2), 1, 0.05);
  }
}

TEST(SlowReservoir, APatchHasItsExactArea) {
  EXPECT_NEAR(block_rate({"boundary[0]={ box = { min = [-1, 0, 0], max = [0.1, 0.3, 0.7] }, "
                          "inflow = 1 }"}),
              0.3 * 0.7 + 0.1 * 0.7 + 0.1 * 0.3, 1e-9);
  EXPECT_NEAR(block_rate({"boundary[0]={ polygon = [[0, 1, 0.1], [0, 1.5, 0.1], [0, 1, 0.9]], "
                          "inflow = 1 }"}),
              0.2, 1e-9);
}

TEST(SlowReservoir, FaultsNameTheFractureOrTheKey) {
  const std::vector<Sets> samples{
      {"fracture.aperture=-1", "fracture[0].aperture", "fracture1"},
      {"fracture.center=[9, 9, 9]", "fracture1", "outside"},
      {"reservoir.units=imperial", "reservoir.units", "field, metric, SI"},
      {"fracture={ name = \"F\", polygon = [[0, 0, 0], [1, 0, 0], [1, 1, 1], [0, 1, 0]], "
       "conductivity = 1 }",
       "\"F\"", "not planar"},
      {"fracture={ polygon = [[1, 0, 0], [1, 2, 0], [1, 0, 1]], conductivity = 1e-9 }",
       "cannot block"},
      {"fracture={ polygon = [[1, 0, 0], [1, 2, 0], [1, 0, 1]], aperture = 1e-3, permeability = "
       "1e-4, width = 0.1, across = 1 }",
       "cannot block"},
      {"well={ from = [1, 1, 0], to = [1, 1, 1], rate = 1 }", "well1", "radius"}};
  for (const Sets& sample : samples) {
    EXPECT_TRUE(refused_with(
        [&] {
          load_case(block_with({kAcross, sample[0]}));
        },
        {sample.begin() + 1, sample.end()}));
  }
}

Sym3 upscaled(Sides sides, Sets overrides) {
  overrides.insert(overrides.end(), {"reservoir.units=field", "adapt.elements=400"});
  return upscale(block_with(overrides), {sides}, {}).tensors.at(0).value;
}

TEST(SlowUpscale, GivesTheMeansOfLayers) {
  const Sym3 k = upscaled(Sides::sealed, {"layer={ z = [0.25, 0.5], permeability = 9 }"});
  EXPECT_NEAR(k.xx, 3, 1e-9);
  EXPECT_NEAR(k.yy, 3, 1e-9);
  EXPECT_NEAR(k.zz, 1 / (0.75 + 0.25 / 9), 1e-9);
}

TEST(SlowUpscale, GivesBackAUniformTensorWithWhatAFractureAdds) {
  const Sym3 k =
      upscaled(Sides::linear, {"reservoir.permeability=[[9, 1, 2], [1, 8, 3], [2, 3, 7]]", kAlong});
  const Sym3 miss = k - Sym3{9 + 3, 1, 2, 8, 3, 7 + 3};
  for (const double part : {miss.xx, miss.xy, miss.xz, miss.yy, miss.yz, miss.zz}) {
    EXPECT_NEAR(part, 0, 1e-8);
  }
}

}  // namespace
}  // namespace anisotet
