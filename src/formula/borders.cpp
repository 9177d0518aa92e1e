#include "formula/borders.hpp"

#include <algorithm>

namespace anisotet {
namespace {

bool is_inequality(Op op) { return op == Op::less || op == Op::at_most; }

bool is_stepwise(Op op) {
  return is_logical(op) || op == Op::sign || op == Op::floor || op == Op::ceil;
}

}  // namespace

bool may_jump_in_space(const Formula& formula) {
  return std::ranges::any_of(formula.nodes(), [&](const Formula::Node& node) {
    const Op op = node.op;
    if (op == Op::choose) return (formula.nodes()[node.operands[0]].variables & kSpace) != 0;
    return (node.variables & kSpace) != 0 && (is_stepwise(op) || op == Op::mod || op == Op::atan2);
  });
}

bool drifts_in_time(const Formula& formula) {
  std::vector<bool> drifts;
  for (const auto& [op, variables, of, value] : formula.nodes()) {
    bool own = op == Op::variable && variables == only(Variable::t);
    for (int k = 0; k < operand_count(op); ++k) own = own || drifts[of[k]];
    drifts.push_back(own && (!is_stepwise(op) || (variables & kSpace) != 0));
  }
  return drifts.back();
}

std::vector<Formula> border_formulas(const Formula& formula) {
  FormulaBuilder built(formula);
  std::vector<Formula> borders;
  std::vector<std::pair<int, int>> seen;
  bool compares = false;
  for (const auto& [op, variables, of, value] : formula.nodes()) {
    if (!is_inequality(op) && op != Op::abs && op != Op::min && op != Op::max) continue;
    compares |= is_inequality(op);
    const int other = op == Op::abs ? built.number(0) : of[1];
    const std::pair<int, int> sides = std::minmax(of[0], other);
    if (std::ranges::count(seen, sides) > 0) continue;
    seen.push_back(sides);
    borders.push_back(built.take(built.add(Op::subtract, of[0], other)));
  }
  if (compares) return borders;
  const int inside = built.number(-1), outside = built.number(1);
  borders.push_back(built.take(built.add(Op::choose, built.insert(formula), inside, outside)));
  return borders;
}

std::vector<Formula> switches_in_time(const Formula& formula) {
  FormulaBuilder built(formula);
  std::vector<Formula> switches;
  for (const auto& [op, variables, of, value] : formula.nodes()) {
    if (variables != only(Variable::t)) continue;
    const auto add = [&](int node) { switches.push_back(built.take(node)); };
    if (is_inequality(op)) add(built.add(op, of[0], of[1]));
    if (op == Op::min || op == Op::max) add(built.add(Op::less, of[0], of[1]));
    if (op == Op::abs || op == Op::sign) add(built.add(Op::less, of[0], built.number(0)));
    if (op == Op::floor || op == Op::ceil) add(built.add(op, of[0]));
    if (op == Op::mod) add(built.add(Op::floor, built.add(Op::divide, of[0], of[1])));
  }
  return switches;
}

}  // namespace anisotet
