#include "casefile/formula_functions.hpp"

#include <cmath>
#include <functional>
#include <initializer_list>
#include <utility>

namespace anisotet {
namespace {

using Unary = double (*)(double);
using Binary = double (*)(double, double);

/// Exact, and with the sign of b.
double modulo(double a, double b) {
  const double rest = std::fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

double sign_of(double a) { return a > 0 ? 1 : a < 0 ? -1 : a; }
double negation(double a) { return a == 0 ? 1 : 0; }

/// A NaN in any place is passed on, so that it is reported.
template <class Beats>
double extreme(const double* values, int count) {
  if (count < 1) throw mu::ParserError("min and max need an argument");
  double best = values[0];
  for (int k = 1; k < count; ++k) {
    if (std::isnan(values[k]) || Beats()(values[k], best)) best = values[k];
  }
  return best;
}

}  // namespace

void define_functions(mu::Parser& parser) {
  parser.ClearFun();
  for (const auto& [name, function] : std::initializer_list<std::pair<const char*, Unary>>{
           {"sin", std::sin},   {"cos", std::cos},     {"tan", std::tan},     {"asin", std::asin},
           {"acos", std::acos}, {"atan", std::atan},   {"sinh", std::sinh},   {"cosh", std::cosh},
           {"tanh", std::tanh}, {"asinh", std::asinh}, {"acosh", std::acosh}, {"atanh", std::atanh},
           {"exp", std::exp},   {"log", std::log},     {"log2", std::log2},   {"log10", std::log10},
           {"sqrt", std::sqrt}, {"abs", std::fabs},    {"floor", std::floor}, {"ceil", std::ceil},
           {"erf", std::erf},   {"erfc", std::erfc},   {"ln", std::log},      {"sign", sign_of},
           {"not", negation}}) {
    parser.DefineFun(name, function);
  }
  for (const auto& [name, function] : std::initializer_list<std::pair<const char*, Binary>>{
           {"atan2", std::atan2}, {"pow", std::pow}, {"hypot", std::hypot}, {"mod", modulo}}) {
    parser.DefineFun(name, function);
  }
  parser.DefineFun("min", extreme<std::less<>>);
  parser.DefineFun("max", extreme<std::greater<>>);
}

}  // namespace anisotet
