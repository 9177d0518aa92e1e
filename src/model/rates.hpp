#pragma once

#include <map>
#include <set>

namespace anisotet {

/// Where what enters the domain goes. Rates are integrals of -(D grad u) . n.
struct Balance {
  std::map<int, double> outflow;       ///< For every surface tag of the mesh.
  std::map<int, double> line_outflow;  ///< For the edge tags in Problem::lines.
  double source = 0;        ///< The integral of f, less that of the regions' exchange times u.
  double gross_source = 0;  ///< The larger of all that sources give and all that sinks take.
  double throughflow = 0;   ///< The larger of all that enters and all that leaves.
  double imbalance = 0;     ///< All outflow minus the source, as a share of that.
};

/// Adds `factor` times the rates to a sum of them.
void add_rates(double factor, const Balance& rates, Balance& sum);

/// What the sources give, less all outflows.
double net_gain(const Balance& rates);

/// Balance::throughflow, as far as the rates of whole tags show it.
double throughflow_by_tags(const Balance& rates);

/// The tags of the faces and edges through which one named rate leaves.
struct Outlet {
  std::set<int> surfaces, lines;

  double rate(const Balance& balance) const;
};

}  // namespace anisotet
