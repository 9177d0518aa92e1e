#include "formula/borders.hpp"

#include <algorithm>
#include <set>

namespace anisotet {
namespace {

bool is_inequality(Op op) { return op == Op::less || op == Op::at_most; }

/// A where has no more sides than this that are worth following one by one.
constexpr std::size_t kMostBranches = 64;
/// The range of a longer part is too wide to be of use.
constexpr std::size_t kMostSharpNodes = 80;
/// Each row of so short a table is a bend that steps end at. A longer one samples a curve.
constexpr std::size_t kFewRows = 12;

bool has_kink(const Formula::Node& node) {
  return (node.variables & kSpace) != 0 &&
         (node.op == Op::abs || node.op == Op::min || node.op == Op::max || node.op == Op::choose);
}

/// With one of its nodes always on the first or on the second side of its kink.
Formula on_one_side(const Formula& formula, std::size_t kink, int side) {
  FormulaBuilder built(formula);
  std::vector<int> places;
  for (const auto& [op, variables, of, value] : formula.nodes()) {
    const auto operand = [&, all = of](int k) { return places[all[k]]; };
    if (places.size() == kink) {
      places.push_back(op != Op::abs ? operand(operand_count(op) - 1 - side)
                       : side == 0   ? operand(0)
                                     : built.add(Op::negate, operand(0)));
    } else {
      places.push_back(places.size() < kink || operand_count(op) == 0
                           ? int(places.size())
                           : built.add(op, operand(0), operand(1), operand(2)));
    }
  }
  return built.take(places.back());
}

void add_branches(const Formula& formula, std::vector<Formula>& branches) {
  if (branches.size() >= kMostBranches) return;
  const auto kink = std::find_if(formula.nodes().rbegin(), formula.nodes().rend(), has_kink);
  if (kink == formula.nodes().rend()) return branches.push_back(formula);
  for (const int side : {0, 1})
    add_branches(on_one_side(formula, formula.nodes().rend() - kink - 1, side), branches);
}

bool is_stepwise(Op op) {
  return is_logical(op) || op == Op::sign || op == Op::floor || op == Op::ceil;
}

/// Those that decide where a node jumps, if it does.
Variables variables_of_jump(const Formula& formula, const Formula::Node& node) {
  const Op op = node.op;
  if (op == Op::choose) return formula.nodes()[node.operands[0]].variables;
  const bool jumps = is_stepwise(op) || op == Op::mod || op == Op::atan2 ||
                     (op == Op::table && formula.table_of(node).jumps());
  return jumps ? node.variables : 0;
}

}  // namespace

bool may_jump_in_space(const Formula& formula) {
  return std::ranges::any_of(formula.nodes(), [&](const Formula::Node& node) {
    return (variables_of_jump(formula, node) & kSpace) != 0;
  });
}

Variables variables_of_jumps_in_u(const Formula& formula) {
  Variables all = 0;
  for (const Formula::Node& node : formula.nodes()) {
    const Variables own = variables_of_jump(formula, node);
    if ((own & only(Variable::u)) != 0) all |= own;
  }
  return all;
}

std::vector<Formula> parts_without_u(const Formula& formula) {
  if (!formula.has(Variable::u)) return {formula};
  const FormulaBuilder built(formula);
  const auto has_u = [&](int node) { return (built[node].variables & only(Variable::u)) != 0; };
  std::set<int> nodes;
  for (int n = 0; n < std::ssize(formula.nodes()); ++n) {
    for (int k = 0; k < operand_count(built[n].op) && has_u(n); ++k) {
      if (!has_u(built[n].operands[k])) nodes.insert(built[n].operands[k]);
    }
  }
  std::vector<Formula> parts;
  parts.reserve(nodes.size());
  for (const int node : nodes) parts.push_back(built.take(node));
  return parts;
}

bool is_smooth_in_space(const Formula& formula) {
  return !may_jump_in_space(formula) &&
         std::ranges::none_of(formula.nodes(), [](const Formula::Node& node) {
           return (node.variables & kSpace) != 0 && (node.op == Op::abs || node.op == Op::min ||
                                                     node.op == Op::max || node.op == Op::table);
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

std::vector<Formula> smooth_borders(const Formula& formula) {
  FormulaBuilder built(formula);
  std::vector<Formula> branches;
  for (const auto& [op, variables, of, value] : formula.nodes()) {
    if (is_inequality(op))
      add_branches(built.take(built.add(Op::subtract, of[0], of[1])), branches);
  }
  std::erase_if(branches, [](const Formula& own) {
    return (own.variables() & kSpace) == 0 || own.has(Variable::t);
  });
  return branches;
}

std::vector<Formula> sharp_parts(const Formula& formula) {
  FormulaBuilder built(formula);
  std::vector<Formula> parts;
  const auto varies = [&](int node) { return (built[node].variables & kSpace) != 0; };
  const auto add = [&](int node) {
    if (Formula part = built.take(node);
        part.nodes().size() <= kMostSharpNodes && !part.has(Variable::u))
      parts.push_back(std::move(part));
  };
  // One step is seen from either side, but two can enclose a thin place.
  std::vector<int> steps;
  for (int k = 0; k < std::ssize(formula.nodes()); ++k) {
    const auto [op, variables, of, value] = formula.nodes()[k];
    const bool is_step =
        is_stepwise(op) || op == Op::tanh || op == Op::erf || op == Op::erfc || op == Op::atan;
    int stepped = 0;
    for (int i = 0; i < operand_count(op); ++i) stepped += steps[of[i]];
    steps.push_back(varies(k) && (is_step || stepped > 0) ? 1 : 0);
    if (!varies(k)) continue;
    const bool is_high_power =
        op == Op::power && (varies(of[1]) || built[of[1]].value < 0 || built[of[1]].value > 8);
    if (is_step || stepped > 1 || is_high_power || op == Op::exp || op == Op::table ||
        op == Op::min || op == Op::max)
      add(k);
    if (op == Op::divide && varies(of[1])) add(built.add(Op::divide, built.number(1), of[1]));
  }
  return parts;
}

std::vector<Formula> switches_in_time(const Formula& formula) {
  FormulaBuilder built(formula);
  std::vector<Formula> switches;
  for (const Formula::Node& own : formula.nodes()) {
    const auto& [op, variables, of, value] = own;
    if ((variables & ~kSpace) != only(Variable::t)) continue;
    const auto add = [&](int node) { switches.push_back(built.take(node)); };
    if (is_inequality(op)) add(built.add(op, of[0], of[1]));
    if (op == Op::min || op == Op::max) add(built.add(Op::less, of[0], of[1]));
    if (op == Op::abs || op == Op::sign) add(built.add(Op::less, of[0], built.number(0)));
    if (op == Op::floor || op == Op::ceil) add(built.add(op, of[0]));
    if (op == Op::mod) add(built.add(Op::floor, built.add(Op::divide, of[0], of[1])));
    if (op != Op::table) continue;
    const std::vector<double>& rows = formula.table_of(own).arguments;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      if (rows.size() <= kFewRows || (k > 0 && rows[k] == rows[k - 1]))
        add(built.add(Op::less, of[0], built.number(rows[k])));
    }
  }
  return switches;
}

}  // namespace anisotet
