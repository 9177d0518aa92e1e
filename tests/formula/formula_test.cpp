#include <gtest/gtest.h>

#include <numbers>
#include <set>

#include "core/random.hpp"
#include "formula/borders.hpp"
#include "formula/jumps.hpp"
#include "formula/parse.hpp"
#include "formula/pulses.hpp"
#include "refusal.hpp"

namespace anisotet {
namespace {

Formula parsed(const std::string& text) {
  return parse_formula(text, [](const std::string&) { return Formula(Variable::t); });
}

std::vector<double> changes_of(const std::string& text, double end) {
  std::set<double> all;
  for (const Formula& steps : switches_in_time(parsed(text))) {
    for (const double time :
         jump_times(steps, {{}, {1, 1, 1}}, end / 20, end, 1000).value_or(std::vector{-1.0}))
      all.insert(time);
  }
  return {all.begin(), all.end()};
}

void expect_changes(const std::string& text, double end, const std::vector<double>& expected) {
  const std::vector<double> found = changes_of(text, end);
  ASSERT_EQ(found.size(), expected.size()) << text;
  for (std::size_t k = 0; k < found.size(); ++k) EXPECT_NEAR(found[k], expected[k], 1e-11) << text;
}

std::vector<double> stops_of(const std::string& text, double end) {
  std::vector<double> stops;
  PulseFinder({parsed(text)}, {{0, 0, 0}, {1, 1, 1}}, end / 40).add_stops({0, end}, stops);
  return stops;
}

TEST(Parser, TakesAnyDepthAndLength) {
  std::string nested = std::string(50'000, '(') + "x" + std::string(50'000, ')'), table;
  for (int k = 1; k < 3000; ++k)
    table += "x < " + std::to_string(k) + " ? " + std::to_string(-k) + " : ";
  EXPECT_EQ(parsed(nested)({7}), 7);
  EXPECT_EQ(parsed(table + "0")({2500.5}), -2501);
  EXPECT_EQ(parsed("1 ? 0 ? 2 : 3 : 4")({}), 3);
  EXPECT_EQ(parsed("1e-400 + .5 + 5. + +min(1)")({}), 6.5);
}

TEST(Parser, NamesWhatItCannotRead) {
  const std::vector<std::pair<std::string, std::string>> samples{
      {"x +", "ends too soon"},       {"(x", "not closed"},       {"x)", "unexpected \")\""},
      {"x ? 1", "has no :"},          {"(x ? 1)", "has no :"},    {"x : 1", "unexpected \":\""},
      {"sin x", "needs parentheses"}, {"sin(x, y)", "takes one"}, {"mod(x)", "takes two"},
      {"min()", "unexpected"},        {"1.2.3", "unexpected"},    {".", "unexpected"},
      {"1e999", "out of range"},      {"x & y", "unexpected"},    {"(1, 2)", "stray comma"}};
  for (const auto& sample : samples)
    EXPECT_TRUE(refused_with([&] { parsed(sample.first); }, {sample.first, sample.second}));
}

TEST(Ranges, HoldEveryValueOfEveryOperation) {
  Random random(1);
  const auto number = [&] {
    const double size = std::pow(10, 3 * random.uniform() - 2) * (random.uniform() < 0.5 ? -1 : 1);
    return random.uniform() < 0.3 ? std::round(size) : size;
  };
  const auto interval = [&] {
    const double low = number();
    return Interval{low, low + (random.uniform() < 0.3 ? 0 : std::abs(number()))};
  };
  for (auto op = Op::negate; op <= Op::choose; op = Op(int(op) + 1)) {
    for (int trial = 0; trial < 2000; ++trial) {
      const std::array given{interval(), interval(), interval()};
      const Interval range = range_of(op, given[0], given[1], given[2]);
      const auto within = [&](int k) {
        return std::lerp(given[k].low, given[k].high,
                         std::clamp(2 * random.uniform() - 0.5, 0.0, 1.0));
      };
      for (int sample = 0; sample < 8; ++sample) {
        const double a = within(0), b = within(1), value = result_of(op, a, b, within(2));
        ASSERT_TRUE(std::isnan(value) ? range.may_be_nan : range.holds(value))
            << "operation " << int(op) << " of " << a << " and " << b;
      }
    }
  }
}

TEST(Ranges, AreExactWhereEachVariableStandsOnce) {
  const Interval range = parsed("3*exp(-(x - 1)^2) + cos(t)").range({{{0, 3}, {}, {}, {1, 4}}});
  EXPECT_DOUBLE_EQ(range.low, 3 * std::exp(-4) - 1);
  EXPECT_DOUBLE_EQ(range.high, 3 + std::cos(1));
}

TEST(Changes, AreFoundInWindowsOfAnyLength) {
  using std::numbers::pi;
  expect_changes("abs(t - 3.3) < 1e-6", 10, {3.3 - 1e-6, 3.3, 3.3 + 1e-6});
  expect_changes("(t - 3.3)^2 < 1e-16 ? x : 0", 1e4, {3.3 - 1e-8, 3.3 + 1e-8});
  const double aside = std::acos(1 - 1e-9);
  expect_changes("sin(t) > 1 - 1e-9", 5, {pi / 2 - aside, pi / 2 + aside});
  expect_changes("mod(t, 2) < 1e-7", 3, {1e-7, 2, 2 + 1e-7});
  expect_changes("sqrt(t - 5) < 1", 10, {5, 6});
  expect_changes("t - t < 0 or x < t", 10, {});
}

TEST(Changes, AreTheEndsOfAQuickSweepThroughTheBox) {
  expect_changes("t > 3 + 0*x", 10, {3});
  expect_changes("t > 3 + 0.01*x - 0.02*y", 10, {2.98, 3.01});
  expect_changes("t > 3 + x", 10, {});
}

TEST(Changes, AreCountedAndNotListedIfThereAreTooMany) {
  EXPECT_FALSE(jump_times(switches_in_time(parsed("mod(t, 1e-9)")).at(0), {}, 0, 1, 1000));
}

TEST(Pulses, GetStopsAcrossTheirWidth) {
  for (const char* text :
       {"1e6*exp(-((t - 31.7)/1e-3)^2)", "x - exp(-y - ((t - 31.7)/1e-3)^2)",
        "1e9*sin(t/20) + exp(-((t - 31.7)/1e-3)^2)", "1/(1 + ((t - 31.7)/1e-3)^2)",
        "tanh((t - 31.699)/1e-4) - tanh((t - 31.701)/1e-4)"}) {
    const std::vector<double> stops = stops_of(text, 60);
    EXPECT_TRUE(std::ranges::is_sorted(stops));
    EXPECT_GE(std::ranges::count_if(stops, [](double t) { return std::abs(t - 31.7) < 1e-3; }), 2)
        << text;
    EXPECT_LT(stops.size(), 50) << text;
  }
  EXPECT_LT(stops_of("exp(-t)", 1e4).at(0), 0.5);
  for (const char* text : {"t", "sin(t/2)", "exp(t/60)*x", "sin(t) - sin(t)", "1/sqrt(t)"})
    EXPECT_TRUE(stops_of(text, 60).empty()) << text;
}

TEST(Formulas, KnowWhetherTheyJumpOrDrift) {
  EXPECT_TRUE(may_jump_in_space(parsed("x < t ? 1 : 2")));
  EXPECT_FALSE(may_jump_in_space(parsed("t < 1 ? x : abs(y)")));
  EXPECT_TRUE(drifts_in_time(parsed("x < t ? 1 : 2")));
  EXPECT_FALSE(drifts_in_time(parsed("t < 1 ? x : floor(t)")));
}

}  // namespace
}  // namespace anisotet
