#include "discrete/pointwise/site_terms.hpp"

#include <cmath>
#include <limits>

#include "discrete/pointwise/limited_laws.hpp"
#include "discrete/system.hpp"

namespace anisotet {
namespace {

constexpr int kTagOfNoOutlet = std::numeric_limits<int>::min();

std::vector<double> levels_of(const Site& site, std::span<const double> u) {
  std::vector<double> levels(site.places.size());
  for (std::size_t q = 0; q < levels.size(); ++q) levels[q] = site.level(q, u);
  return levels;
}

/// What would leave each node through one point, with a mobility of one.
std::vector<double> plain_flows(const Site& site, std::size_t point, std::span<const double> u) {
  const std::size_t size = site.nodes.size();
  std::vector<double> flows(size);
  for (std::size_t r = 0; r < site.rows_each(); ++r) {
    const double* row = &site.rows[(point * site.rows_each() + r) * size];
    double sum = 0;
    for (std::size_t i = 1; i < size; ++i) sum += row[i] * (u[site.nodes[i]] - u[site.nodes[0]]);
    for (std::size_t i = 0; i < size; ++i) flows[i] += row[i] * sum;
  }
  return flows;
}

}  // namespace

const SiteTerms::Sites& SiteTerms::sites() const {
  if (sites_) return *sites_;
  Sites& found = sites_.emplace();
  const int degree = 2 * system_.space.order();
  if (system_.problem.is_in_time)
    for_each_storing_site(
        system_,
        {system_.problem, degree, false, [](const Law& law) { return !law.content.is_zero(); }},
        [&](const Site& site) { found.storing.push_back(site); });
  if (system_.traits.has_mobility)
    for_each_conducting_site(
        system_,
        {system_.problem, degree, false, [](const Law& law) { return law.mobility.varies.in_u; }},
        [&](const Site& site) { found.conducting.push_back(site); });
  return found;
}

std::vector<double> SiteTerms::contents(std::span<const double> u) const {
  std::vector<double> all;
  for (const Site& site : sites().storing) {
    const std::vector<double> levels = levels_of(site, u);
    const LimitedLaws laws(site.places, levels, limits_, 0);
    const std::vector<double> contents = laws.values_of(site.law->content),
                              slopes = laws.values_of(site.law->storage);
    for (std::size_t q = 0; q < levels.size(); ++q)
      all.push_back(site.weights[q] * (contents[q] + slopes[q] * (levels[q] - laws.within[q])) -
                    site.capacities[q] * levels[q]);
  }
  return all;
}

double SiteTerms::integrate(double factor, std::span<const double> values,
                            std::span<double> sums) const {
  double whole = 0;
  const double* value = values.data();
  for (const Site& site : sites().storing) {
    for (std::size_t k = 0; k < site.levels.size(); ++k) {
      const Index node = site.nodes[k % site.nodes.size()];
      if (!system_.halo.owns(node)) continue;
      const double own = factor * site.levels[k] * value[k / site.nodes.size()];
      sums[node] += own;
      whole += own;
    }
    value += site.places.size();
  }
  return whole;
}

SiteTerms::Excess SiteTerms::excess_of(const Site& site, std::span<const double> u,
                                       double scale) const {
  const Coefficient<double>& mobility = site.law->mobility;
  const std::vector<double> levels = levels_of(site, u), zeros(levels.size());
  Excess excess{std::vector(levels.size(), -1.0), zeros, zeros};
  const auto add = [&](double share, double weight) {
    std::vector<double> between = levels;
    for (double& level : between) level += share * (u[site.nodes.back()] - level);
    const LimitedLaws laws(site.places, between, limits_, scale);
    const std::vector<double> values = laws.values_of(mobility),
                              slopes = scale > 0 ? laws.slopes_of(mobility) : zeros;
    for (std::size_t q = 0; q < levels.size(); ++q) {
      excess.values[q] += weight * values[q];
      excess.by_level[q] += weight * (1 - share) * slopes[q];
      excess.by_well[q] += weight * share * slopes[q];
    }
  };
  if (!site.ends_in_well) add(0, 1);
  for (const auto& [share, weight] : std::span(kWayIntoWell).first(site.ends_in_well ? 3 : 0))
    add(share, weight);
  return excess;
}

// A well's node has on each rank what that rank's own nodes give to it.
void SiteTerms::add_flows(std::span<const double> u, std::span<double> surplus) const {
  for (const Site& site : sites().conducting) {
    const std::vector<double> excess = excess_of(site, u, 0).values;
    for (std::size_t q = 0; q < excess.size(); ++q) {
      const std::vector<double> flows = plain_flows(site, q, u);
      for (std::size_t i = 0; i + std::size_t{site.ends_in_well} < flows.size(); ++i) {
        if (!system_.halo.owns(site.nodes[i])) continue;
        surplus[site.nodes[i]] -= excess[q] * flows[i];
        if (site.ends_in_well) surplus[site.nodes.back()] += excess[q] * flows[i];
      }
    }
  }
}

void SiteTerms::add_conducting_entries(const Site& site, std::span<const double> u, double scale,
                                       std::vector<FaceEntry>& entries) const {
  const std::size_t size = site.nodes.size(), first = entries.size();
  for (std::size_t k = 0; k < size * size; ++k)
    entries.push_back({site.nodes[k / size], site.nodes[k % size], kTagOfNoOutlet, 0, 0});
  const std::span<FaceEntry> own = std::span(entries).subspan(first);
  const Excess excess = excess_of(site, u, scale);
  for (std::size_t q = 0; q < site.places.size(); ++q) {
    const std::vector<double> flows = plain_flows(site, q, u);
    for (std::size_t k = 0; k < own.size(); ++k) {
      const std::size_t i = k / size, j = k % size;
      double product = 0;
      for (std::size_t r = q * site.rows_each(); r < (q + 1) * site.rows_each(); ++r)
        product += site.rows[r * size + i] * site.rows[r * size + j];
      own[k].symmetric += excess.values[q] * product;
      own[k].value +=
          excess.values[q] * product + flows[i] * (excess.by_level[q] * site.levels[q * size + j] +
                                                   (j + 1 == size ? excess.by_well[q] : 0));
    }
  }
  if (!site.ends_in_well) return;
  FaceEntry& of_well = own.back();
  of_well.value = of_well.symmetric = 0;
  for (std::size_t i = 0; i + 1 < size; ++i) {
    if (!system_.halo.owns(site.nodes[i])) continue;
    of_well.value -= own[i * size + size - 1].value;
    of_well.symmetric -= own[i * size + size - 1].symmetric;
  }
}

void SiteTerms::add_entries(std::span<const double> u, double scale,
                            std::vector<FaceEntry>& entries) const {
  for (const Site& site : sites().conducting) add_conducting_entries(site, u, scale, entries);
  for (const Site& site : sites().storing) {
    if (system_.is_drain(site.nodes[0]) && !site.is_own) continue;
    const std::vector<double> levels = levels_of(site, u);
    const std::vector<double> slopes =
        LimitedLaws(site.places, levels, limits_, scale).values_of(site.law->storage);
    const std::size_t size = site.nodes.size();
    for (std::size_t k = 0; k < size * size; ++k) {
      double stored = 0;
      for (std::size_t q = 0; q < levels.size(); ++q)
        stored += (site.weights[q] * slopes[q] - site.capacities[q]) *
                  site.levels[q * size + k / size] * site.levels[q * size + k % size];
      entries.push_back({site.nodes[k / size], site.nodes[k % size], kTagOfNoOutlet, 0, 0, stored});
    }
  }
}

}  // namespace anisotet
