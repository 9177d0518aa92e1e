#include "formula/formula.hpp"
#include "core/vec3.hpp"

#include <bit>

namespace anisotet {
namespace {

/// Goes through the nodes with numbers or with intervals.
template <class T, class Constant, class Apply>
T run_through(const std::vector<Formula::Node>& nodes, const ByVariable<T>& at,
              const Constant& constant, const Apply& apply) {
  thread_local std::vector<T> kept;
  if (kept.size() < nodes.size()) kept.resize(nodes.size());
  T* const values = kept.data();
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const auto& [op, variables, of, value] = nodes[k];
    values[k] = variables == 0       ? constant(value)
                : op == Op::variable ? at[std::countr_zero(variables)]
                                     : apply(op, values[of[0]], values[of[1]], values[of[2]]);
  }
  return values[nodes.size() - 1];
}

}  // namespace

double Formula::operator()(const ByVariable<double>& at) const {
  return run_through(
      nodes_, at, [](double value) { return value; },
      [&](Op op, double a, double b, double c) {
        return looks_up(op) ? looked_up(op, (*tables_)[std::size_t(b)], a) : result_of(op, a, b, c);
      });
}

Interval Formula::range(const ByVariable<Interval>& box) const {
  const auto constant = [](double value) {
    return std::isnan(value) ? Interval{0, 0, true} : Interval{value, value};
  };
  const auto apply = [&](Op op, const Interval& a, const Interval& b, const Interval& c) {
    if (op == Op::table) return (*tables_)[std::size_t(b.low)].range_in(a);
    return op == Op::table_slope ? Interval{-kInfinity, kInfinity} : range_of(op, a, b, c);
  };
  return run_through(nodes_, box, constant, apply);
}

int FormulaBuilder::held(const Formula::Node& node) {
  const auto [place, is_new] = numbers_.try_emplace(
      {node.op, node.variables, node.operands, std::bit_cast<std::uint64_t>(node.value)},
      int(nodes_.size()));
  if (is_new) nodes_.push_back(node);
  return place->second;
}

int FormulaBuilder::insert(const Formula& formula) {
  if (formula.tables_) tables_ = formula.tables_;
  std::vector<int> own;
  own.reserve(formula.nodes().size());
  for (Formula::Node node : formula.nodes()) {
    for (int k = 0; k < operand_count(node.op); ++k) node.operands[k] = own[node.operands[k]];
    own.push_back(held(node));
  }
  return own.back();
}

int FormulaBuilder::add(Op op, int a, int b, int c) {
  if (op == Op::power && nodes_[b].op == Op::number && nodes_[b].value == 2)
    return add(Op::square, a);
  // Laws of u are evaluated again and again, and these are several times as quick as a power.
  if (const double twice = 2 * nodes_[b].value; op == Op::power && nodes_[b].op == Op::number &&
                                                (nodes_[a].variables & only(Variable::u)) != 0 &&
                                                twice == std::floor(twice) && twice > 2 &&
                                                twice <= 8) {
    const double whole = std::ceil(twice / 2) - 1;
    const int last = whole == std::floor(twice / 2) ? add(Op::sqrt, a) : a;
    return add(Op::multiply, whole == 1 ? a : add(Op::power, a, number(whole)), last);
  }
  // The range of a square is narrower than that of a product.
  if (op == Op::multiply && a == b) return add(Op::square, a);
  Formula::Node node{op, 0, {a, b, c}};
  for (int k = 0; k < operand_count(op); ++k) node.variables |= nodes_[node.operands[k]].variables;
  if (node.variables != 0) return held(node);
  if (looks_up(op))
    return number(looked_up(op, (*tables_)[std::size_t(nodes_[b].value)], nodes_[a].value));
  return number(result_of(op, nodes_[a].value, nodes_[b].value, nodes_[c].value));
}

Formula FormulaBuilder::take(int result) const {
  std::vector<bool> is_needed(result + 1);
  is_needed[result] = true;
  for (int n = result; n >= 0; --n) {
    for (int k = 0; is_needed[n] && k < operand_count(nodes_[n].op); ++k)
      is_needed[nodes_[n].operands[k]] = true;
  }
  Formula formula;
  formula.nodes_.clear();
  formula.tables_ = tables_;
  std::vector<int> places(result + 1);
  for (int n = 0; n <= result; ++n) {
    if (!is_needed[n]) continue;
    places[n] = int(formula.nodes_.size());
    Formula::Node& node = formula.nodes_.emplace_back(nodes_[n]);
    for (int k = 0; k < operand_count(node.op); ++k) node.operands[k] = places[node.operands[k]];
  }
  return formula;
}

}  // namespace anisotet
