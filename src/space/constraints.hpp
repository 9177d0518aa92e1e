#pragma once

#include "algebra/laplacian.hpp"

namespace anisotet {

/// Which nodes have given coefficients, and which share theirs with another. It leads from the
/// nodes to the unknowns of the equations and back.
class Constraints {
 public:
  Constraints() = default;
  /// All nodes are fixed until they are freed or tied.
  explicit Constraints(std::size_t nodes) : unknowns_{std::vector<Index>(nodes, kNone)} {}

  /// Gives a node the next unknown.
  void free(Index node) { unknowns_.group[node] = Index(unknowns_.count++); }
  /// To one that is free.
  void tie(Index node, Index to, double offset = 0);
  /// Comes after the last of those calls, with the halo of the nodes.
  void close(const Halo& halo) {
    unknowns_.halo = halo.of_groups(unknowns_.group, unknowns_.count);
  }

  const Grouping& unknowns() const { return unknowns_; }
  bool is_fixed(std::size_t node) const { return unknowns_.group[node] == kNone; }

  struct Tie {
    Index node, to;
    double offset;  ///< By how much its coefficient is higher.
  };
  const std::vector<Tie>& ties() const { return ties_; }

  /// Sums the nodes' loads for each unknown, at its owner.
  void to_unknowns(std::span<const double> at_nodes, std::span<double> sums) const;
  std::vector<double> to_unknowns(std::span<const double> at_nodes) const;

  /// Gives each node the value of its unknown, and a fixed one zero.
  void to_nodes(std::span<const double> values, std::span<double> at_nodes) const;

  /// The fixed nodes with their coefficients, ascending. It leaves out a vertex of no element.
  std::vector<std::pair<Index, double>> given;

 private:
  Grouping unknowns_;
  std::vector<Tie> ties_;
};

}  // namespace anisotet
