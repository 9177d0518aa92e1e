#include <numbers>

#include "casefile/document.hpp"
#include "casefile/tensor.hpp"
#include "core/parallel.hpp"
#include "refusal.hpp"

namespace anisotet {
namespace {

Coefficient<double> formula_of(const std::string& text, const std::string& constants = "") {
  const Document document = parse_document("f = \"" + text + "\"\n[constants]\n" + constants);
  return Scope(document.root["constants"]).coefficient(document.root["f"]);
}

Coefficient<Sym3> tensor_of(const std::string& value) {
  const Document document = parse_document("d = " + value);
  return read_tensor(document.root["d"], Scope({}));
}

void expect_same_tensor(const Sym3& found, const Sym3& expected) {
  for (const Vec3& v : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}) {
    EXPECT_LT(norm(found * v - expected * v), 1e-12);
  }
}

TEST(Formula, FollowsTheRulesOfMathematics) {
  const std::vector<std::pair<std::string, double>> samples{
      {"-x^2", -4},          {"2**3**2", 512},       {"x**-1", 0.5},
      {"-2^2", -4},          {"2*-y", -6},           {"1e-3*z + 2.E1", 20.005},
      {"sin (pi/2)", 1},     {"log(e^z)", 5},        {"x < y and y < z", 1},
      {"x > y or z < 0", 0}, {"not(x == 2)", 0},     {"(x<y) + (y<z)", 2},
      {"x>y ? 1 : 7", 7},    {"hypot(y, 4)", 5},     {"max(x, z, y) - mod(z, y)", 3},
      {"1/2", 0.5},          {"x - (y - z) - 1", 3}, {"1 < 2 or 1 < 0 and 1 < 0", 1}};
  for (const auto& [text, value] : samples) {
    EXPECT_NEAR(formula_of(text)({2, 3, 5}), value, 1e-13) << text;
  }
  EXPECT_EQ(formula_of("pi").constant, std::numbers::pi);
}

TEST(Formula, ConstantsUseEachOtherInAnyOrder) {
  const std::string constants = "a = \"2*b\"\nb = -3\nr = \"x + y\"\n";
  EXPECT_TRUE(formula_of("a^2 - b", constants).is_constant());
  EXPECT_EQ(formula_of("a^2 - b", constants).constant, 39);
  EXPECT_EQ(formula_of("2*r", constants)({1, 2, 0}), 6);
  EXPECT_TRUE(refused_with([] { formula_of("a", "a = \"b\"\nb = \"a\""); }, {"itself", "a, b"}));
  EXPECT_TRUE(refused_with([] { formula_of("1", "x = 1"); }, {"case:3: constants.x"}));
}

TEST(Formula, IsSafeOnThreads) {
  const auto f = formula_of("3*x + y*y");
  std::vector<double> values(50'000);
  parallel_for(values.size(), [&](std::size_t i) { values[i] = f({double(i), 2, 0}); });
  for (std::size_t i = 0; i < values.size(); ++i) ASSERT_EQ(values[i], 3.0 * double(i) + 4);
}

TEST(Formula, RefusesWhatWouldBeMisread) {
  const std::vector<std::pair<std::string, std::string>> samples{
      {"0 < x < 1", "chains"}, {"x = 1", "=="},         {"0,5", "comma"},
      {"sine(x)", "\"sin\""},  {"2*(x", "cannot read"}, {"", "cannot read"},
      {"2 x", "cannot read"},  {"1/0", "infinite"},     {"sqrt(x - 1)", "NaN at (0, 0.5, 0)"}};
  for (const auto& sample : samples) {
    const auto evaluate = [&] { formula_of(sample.first)({0, 0.5, 0}); };
    EXPECT_TRUE(refused_with(evaluate, {sample.second, "case:1: f"}));
  }
}

TEST(TensorForms, GiveTheirTensors) {
  expect_same_tensor(tensor_of("2.5").constant, {2.5, 0, 0, 2.5, 0, 2.5});
  expect_same_tensor(tensor_of("[1, \"1 + 1\", 3]").constant, {1, 0, 0, 2, 0, 3});
  expect_same_tensor(tensor_of("[[9, 1, 2], [1, 8, 3], [2, 3, 7]]").constant, {9, 1, 2, 8, 3, 7});
  expect_same_tensor(tensor_of("{ eigenvalues = [1, 2, 3] }").constant, {1, 0, 0, 2, 0, 3});
  // The first axis is (1/2, 1/2, 1/sqrt 2), and the tensor is I + 4 times its outer product.
  const double root = std::numbers::sqrt2;
  expect_same_tensor(
      tensor_of(R"({ eigenvalues = [5, 1, 1], phi = "pi/4", theta = "pi/4" })").constant,
      {2, 1, root, 2, root, 3});
  const auto circles = tensor_of(R"({ along = ["-y", "x", 0], parallel = 11, perpendicular = 1 })");
  expect_same_tensor(circles({3, 3, 7}), {6, -5, 0, 6, 0, 1});
  expect_same_tensor(circles({0, 0, 7}), {1, 0, 0, 1, 0, 1});
}

TEST(TensorForms, MustBeSymmetricPositiveDefinite) {
  const auto at_point = [](const char* value) { return [=] { tensor_of(value)({1, 2, 3}); }; };
  EXPECT_TRUE(refused_with(at_point("[[1, 0.5, 0], [0, 1, 0], [0, 0, 1]]"), {"not symmetric"}));
  EXPECT_TRUE(refused_with(at_point("[[1, 2, 0], [2, 1, 0], [0, 0, 1]]"), {"-1, 1 and 3"}));
  EXPECT_TRUE(refused_with(at_point("\"1 - y\""), {"positive definite at (1, 2, 3)"}));
  EXPECT_TRUE(refused_with(at_point("[1, 2]"), {"a list of 2"}));
  EXPECT_EQ(tensor_of("1e-19").constant.xx, 1e-19);
}

TEST(Overrides, ReachAnyKey) {
  Document document = parse_document("[[m]]\nk = 1\n[[b]]\nv = 1\n[[b]]\nv = 2\n");
  for (const char* set : {"m.k=[4, 5]", "b[1].v=7", "b.2.v = 8", "new.word=dmp+adap"}) {
    document.set(set);
  }
  const Entry& root = document.root;
  EXPECT_EQ(root["m"].children[0]["k"].children[1].number, 5);
  EXPECT_EQ(root["b"].children[1]["v"].number, 7);
  EXPECT_EQ(root["b"].children[2]["v"].origin(), "--set: b[2].v");
  EXPECT_EQ(root["new"]["word"].text(), "dmp+adap");
  EXPECT_TRUE(refused_with([&] { document.set("b.v=1"); }, {"b[0] to b[2]"}));
  EXPECT_TRUE(refused_with([&] { document.set("m.k=[1,"); }, {"not a TOML value"}));
  EXPECT_TRUE(refused_with([&] { document.set("m.k"); }, {"KEY=VALUE"}));
}

}  // namespace
}  // namespace anisotet
