#include "model/rates.hpp"

namespace anisotet {

void add_rates(double factor, const Balance& rates, Balance& sum) {
  for (const auto& [tag, rate] : rates.outflow) sum.outflow[tag] += factor * rate;
  for (const auto& [tag, rate] : rates.line_outflow) sum.line_outflow[tag] += factor * rate;
  sum.source += factor * rates.source;
  sum.throughflow += factor * rates.throughflow;
}

double net_gain(const Balance& rates) {
  double gain = rates.source;
  for (const auto& [tag, rate] : rates.outflow) gain -= rate;
  for (const auto& [tag, rate] : rates.line_outflow) gain -= rate;
  return gain;
}

double throughflow_by_tags(const Balance& rates) {
  double sizes = std::abs(rates.source);
  for (const auto& [tag, rate] : rates.outflow) sizes += std::abs(rate);
  for (const auto& [tag, rate] : rates.line_outflow) sizes += std::abs(rate);
  return (sizes + std::abs(net_gain(rates))) / 2;
}

double Outlet::rate(const Balance& balance) const {
  double total = 0;
  for (const auto& [tag, part] : balance.outflow) total += surfaces.contains(tag) ? part : 0;
  for (const auto& [tag, part] : balance.line_outflow) total += lines.contains(tag) ? part : 0;
  return total;
}

}  // namespace anisotet
