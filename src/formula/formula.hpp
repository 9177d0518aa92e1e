#pragma once

#include <array>
#include <map>
#include <span>
#include <tuple>
#include <vector>

#include "formula/interval.hpp"
#include "formula/lookup.hpp"

namespace anisotet {

/// `parameter` is the change of a constant from its value: see derivative.hpp.
enum class Variable : std::uint8_t { x, y, z, t, u, parameter };
inline constexpr int kVariableCount = 6;

/// A set of variables, with a bit for each.
using Variables = unsigned;
constexpr Variables only(Variable variable) { return 1U << unsigned(variable); }
inline constexpr Variables kSpace = only(Variable::x) | only(Variable::y) | only(Variable::z);

/// Something for each variable, in their order.
template <class T>
using ByVariable = std::array<T, kVariableCount>;

/// The values of one variable in a batch, `stride` apart. With a stride of zero all have the first.
struct Strided {
  const double* first = nullptr;  ///< Null stands for zero.
  std::size_t stride = 0;
};

/// An expression as a list of operations. It never changes, so any number of threads may use it.
class Formula {
 public:
  struct Node {
    Op op = Op::number;
    std::uint8_t variables = 0;     ///< Those that it depends on.
    std::array<int, 3> operands{};  ///< Earlier nodes. Those that it does not have are zero.
    double value = 0;               ///< Where it depends on no variable.
  };

  explicit Formula(double value = 0) : nodes_{{.value = value}} {}
  explicit Formula(Variable variable)
      : nodes_{{Op::variable, std::uint8_t(only(variable)), {}, 0}} {}

  /// The last is the result, and needs all the others.
  const std::vector<Node>& nodes() const { return nodes_; }
  Variables variables() const { return nodes_.back().variables; }
  bool has(Variable variable) const { return (variables() & only(variable)) != 0; }

  double operator()(const ByVariable<double>& at) const;
  /// The same bits for a batch, several times as fast.
  void evaluate(const ByVariable<Strided>& batch, std::span<double> results) const;
  /// Holds all its values in a box. It is wider than they are where a variable stands twice.
  Interval range(const ByVariable<Interval>& box) const;

  /// That of a node which looks one up.
  const Lookup& table_of(const Node& node) const {
    return (*tables_)[std::size_t(nodes_[node.operands[1]].value)];
  }

 private:
  friend class FormulaBuilder;
  std::vector<Node> nodes_;
  Lookups tables_;
};

/// Joins operations into formulas. It knows them by their numbers, and holds each only once.
class FormulaBuilder {
 public:
  explicit FormulaBuilder(Lookups tables = {}) : tables_(std::move(tables)) {}
  /// Starts with the nodes of a formula, under their own numbers.
  explicit FormulaBuilder(const Formula& formula) { insert(formula); }

  int number(double value) { return held({.value = value}); }
  int insert(const Formula& formula);
  int add(Op op, int a, int b = 0, int c = 0);
  const Formula::Node& operator[](int node) const { return nodes_[node]; }

  /// The formula whose result is this node.
  Formula take(int result) const;

 private:
  int held(const Formula::Node& node);

  std::vector<Formula::Node> nodes_;
  std::map<std::tuple<Op, std::uint8_t, std::array<int, 3>, std::uint64_t>, int> numbers_;
  Lookups tables_;
};

}  // namespace anisotet
