#pragma once

#include "transient/production/lumps.hpp"

/// A site's lists as matrices.
namespace anisotet {

using SiteRows =
    Eigen::Map<const Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>>;

inline SiteRows by_nodes(const Site& site, const std::vector<double>& list) {
  return {list.data(), Eigen::Index(list.size() / site.nodes.size()),
          Eigen::Index(site.nodes.size())};
}
inline SiteRows levels_in(const Site& site) { return by_nodes(site, site.levels); }
inline SiteRows rows_of(const Site& site) { return by_nodes(site, site.rows); }

/// A column for each vector, with its values at the site's nodes.
inline Matrix on_site(const Site& site, const Vectors& vectors) {
  Matrix local(site.nodes.size(), vectors.size());
  for (Eigen::Index k = 0; k < local.cols(); ++k) {
    for (Eigen::Index i = 0; i < local.rows(); ++i) local(i, k) = vectors[k][site.nodes[i]];
  }
  return local;
}

template <class Dense>
void sum_over_ranks(Dense& dense, Team& team) {
  if (team.is_alone()) return;
  std::ranges::copy(team.sum(std::vector(dense.data(), dense.data() + dense.size())), dense.data());
}

}  // namespace anisotet
