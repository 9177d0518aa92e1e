#include "formula/derivative.hpp"

#include <gtest/gtest.h>

#include <random>

#include "formula/parse.hpp"

namespace anisotet {
namespace {

/// With the constant k, and m, which is defined by it.
Formula with_constant(const std::string& text, const Formula& k) {
  return parse_formula(text, [&](const std::string& name) {
    if (name == "m") return with_constant("3*k + 1", k);
    return name == "k" ? k : Formula(name == "u" ? Variable::u : Variable::t);
  });
}

/// One for each operation. All are smooth around the points that are tried.
std::vector<std::string> every_operation() {
  std::vector<std::string> texts{"-u*k",
                                 "(u + k)^2",
                                 "u^k",
                                 "k^u + u^2.5",
                                 "x/u - u/m",
                                 "min(u, k, 5)",
                                 "max(k*u, x - 9)",
                                 "mod(7 + u, m)",
                                 "hypot(u, k*x)",
                                 "atan2(u*t, k)",
                                 "acosh(m + u)",
                                 "u < 9 ? k*u : 1",
                                 "u > 9 ? 1 : m",
                                 "floor(u) + k*u",
                                 "abs(-u*k)*sign(u)",
                                 "(u < 9 and k != 7)*u*k"};
  for (const std::string name :
       {"sqrt", "exp", "log", "log2", "log10", "erf", "erfc", "sin", "cos", "tan", "asin", "acos",
        "atan", "sinh", "cosh", "tanh", "asinh", "atanh"})
    texts.push_back(name + "(k*u + x*t/9)");
  return texts;
}

TEST(Derivative, ByUAndByAConstantIsTheLimitOfDifferences) {
  const double h = 1e-5, k = 0.7, u = 0.4;
  for (const std::string& text : every_operation()) {
    const auto value = [&](double at_k, double at_u) {
      return with_constant(text, Formula(at_k))({0.3, 0, 0, 2, at_u});
    };
    const Formula formula = with_constant(text, varied_constant(k));
    EXPECT_NEAR(formula({0.3, 0, 0, 2, u}), value(k, u), 1e-15) << text;
    EXPECT_NEAR(derivative(formula, Variable::u)({0.3, 0, 0, 2, u}),
                (value(k, u + h) - value(k, u - h)) / (2 * h), 1e-8)
        << text;
    EXPECT_NEAR(derivative(formula, Variable::parameter)({0.3, 0, 0, 2, u}),
                (value(k + h, u) - value(k - h, u)) / (2 * h), 1e-8)
        << text;
  }
}

TEST(Derivative, IsFiniteWhereAPowerVanishes) {
  const Formula formula = with_constant("u^k + u^0 + sqrt(x)", varied_constant(2.5));
  EXPECT_EQ(derivative(formula, Variable::u)({}), 0);
  EXPECT_EQ(derivative(formula, Variable::parameter)({}), 0);
}

TEST(Batches, GiveTheBitsOfSinglePoints) {
  std::mt19937 random(1);
  std::vector<double> rows(2 * 300);
  for (double& value : rows) value = std::uniform_real_distribution(0.1, 0.9)(random);
  const double t = 2;
  for (const std::string& text : every_operation()) {
    const Formula formula = with_constant(text + " + y + exp(t)", Formula(0.7));
    for (const std::size_t count : {0, 1, 300}) {
      std::vector<double> results(count);
      formula.evaluate({{{&rows[0], 2}, {}, {}, {&t, 0}, {&rows[1], 2}}}, results);
      for (std::size_t i = 0; i < count; ++i)
        ASSERT_EQ(results[i], formula({rows[2 * i], 0, 0, t, rows[2 * i + 1]})) << text;
    }
  }
}

}  // namespace
}  // namespace anisotet
