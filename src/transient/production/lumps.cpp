// How points are sorted into lumps.
#include "transient/production/lumps.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "discrete/surplus.hpp"
#include "discrete/system.hpp"
#include "discrete/tuning.hpp"
#include "transient/production/site_algebra.hpp"
#include "transient/tuning.hpp"

namespace anisotet {
namespace {

constexpr std::size_t kSamplesOfLump = 4;

/// Numbers that differ where a law has another shape.
constexpr std::size_t kLawFeatures = 2;

bool varies_from_place_to_place(const Law& law) {
  return (law.storage.varies.in_space && (law.storage.varies.in_u || law.blocks)) ||
         law.mobility.varies.in_space ||
         (law.blocks &&
          (law.blocks->storage.varies.in_space || law.blocks->exchange.varies.in_space));
}

std::array<double, kLawFeatures> features_of_law(const Law& law, const Vec3& place, double level,
                                                 bool stores) {
  const auto at = [&](const Coefficient<double>& term, double u) {
    return std::log(term.at_all({&place, 1}, {&u, 1})[0] + 1e-300);
  };
  if (!stores) return {at(law.mobility, level), at(law.mobility, level / 2)};
  const Coefficient<double>& main = law.blocks ? law.blocks->storage : law.storage;
  return {at(main, level / 4) - at(main, level), law.blocks ? at(main, level) : 0};
}

Lump kind_of(const Site& site, const System& system, const Problem& problem) {
  Lump kind;
  for (const auto& [region, law] : problem.materials) {
    if (&law == site.law) kind = {true, region};
  }
  for (const auto& [tag, surface] : problem.surfaces) {
    if (&surface.law == site.law) kind = {false, tag};
  }
  if (site.ends_in_well) kind.well = system.holder[site.nodes.back()]->well;
  return kind;
}

/// Divides each response by how much it varies, and by the root of their number.
void standardise(std::size_t responses, FeaturedPoints& points, Team& team) {
  std::vector<double> moments(2 * responses + 1);
  for (std::size_t i = 0; i < points.weights.size(); ++i) {
    moments.back() += points.weights[i];
    for (std::size_t k = 0; k < responses; ++k) {
      const double value = points.features[points.width * i + k];
      moments[2 * k] += points.weights[i] * value;
      moments[2 * k + 1] += points.weights[i] * value * value;
    }
  }
  moments = team.sum(std::move(moments));
  for (std::size_t k = 0; k < responses; ++k) {
    const double mean = moments[2 * k] / moments.back(),
                 square = moments[2 * k + 1] / moments.back();
    const double variance = std::max(square - mean * mean, 1e-8 * square);
    const double factor = variance > 0 ? 1 / std::sqrt(variance * double(responses)) : 0;
    for (std::size_t i = 0; i < points.weights.size(); ++i)
      points.features[points.width * i + k] *= float(factor);
  }
}

}  // namespace

double surrogate_storage(const Lump& lump, const Problem& problem, const Vec3& place) {
  const Law& law = lump.law(problem);
  return lump.is_region ? law.storage(place) + (law.blocks ? law.blocks->storage(place) : 0) : 1;
}

void Lumps::for_each_site(const System& system,
                          const std::function<void(const Site&, std::size_t)>& visit) const {
  std::size_t first = 0;
  const auto visit_own = [&](const Site& site) {
    if (!site.is_own || system.is_drain(site.nodes[0])) return;
    visit(site, std::exchange(first, first + site.places.size()));
  };
  if (kind_ == Kind::storing) {
    const auto stores = [](const Law& law) { return !law.storage.is_zero() || law.blocks; };
    return for_each_storing_site(system, {problem_, degree_, true, stores}, visit_own);
  }
  if (!problem_.traits().has_mobility) return;
  const auto varies = [](const Law& law) { return law.mobility.varies.in_u; };
  for_each_conducting_site(system, {problem_, degree_, true, varies}, visit_own);
}

FeaturedPoints Lumps::points_of(const System& system, const Vectors& responses, double level,
                                std::vector<Lump>& kinds) {
  const bool stores = kind_ == Kind::storing;
  Team& team = system.halo.team();
  Column scales(responses.size()), energies = Column::Zero(scales.size());
  for (Eigen::Index k = 0; k < scales.size(); ++k)
    scales[k] = 1 / (largest_size(responses[k], team) + 1e-300);
  if (!stores) {
    for_each_site(system, [&](const Site& site, std::size_t) {
      energies += (rows_of(site) * on_site(site, responses)).colwise().squaredNorm();
    });
    sum_over_ranks(energies, team);
  }
  const Column by_energy = (energies.array() + 1e-300).inverse();

  FeaturedPoints points{responses.size() + kLawFeatures, {}, {}, {}};
  std::map<std::pair<const Law*, Index>, Index> numbers;
  for_each_site(system, [&](const Site& site, std::size_t) {
    const Law& law = *site.law;
    const auto [kind, is_new] = numbers.try_emplace(
        {&law, site.ends_in_well ? system.holder[site.nodes.back()]->well : kNone},
        Index(kinds.size()));
    if (is_new) kinds.push_back(kind_of(site, system, problem_));
    const Matrix local = on_site(site, responses),
                 values = levels_in(site) * local * scales.asDiagonal();
    const Column of_rows =
        stores ? Column() : Column((rows_of(site) * local).cwiseAbs2() * by_energy);
    const std::vector<double> at_level(site.places.size(), level);
    const auto held = [&](const Coefficient<double>& storage, const Coefficient<double>& content) {
      const std::vector<double> own =
          (content.is_zero() ? storage : content).at_all(site.places, at_level);
      return (content.is_zero() ? level : 1) *
             std::inner_product(own.begin(), own.end(), site.weights.begin(), 0.0);
    };
    if (stores)
      content_ += held(law.storage, law.content) +
                  (law.blocks ? held(law.blocks->storage, law.blocks->content) : 0);
    const std::vector<double> in_blocks = stores && law.blocks
                                              ? law.blocks->storage.at_all(site.places)
                                              : std::vector<double>(site.places.size());
    const bool varies = varies_from_place_to_place(law);
    for (Eigen::Index q = 0; q < values.rows(); ++q) {
      const auto each = Eigen::Index(stores ? 0 : site.rows_each());
      points.weights.push_back(1e-300 + (stores
                                             ? site.capacities[q] + site.weights[q] * in_blocks[q]
                                             : of_rows.segment(q * each, each).sum()));
      points.kinds.push_back(kind->second);
      for (const double value : values.row(q)) points.features.push_back(float(value));
      for (const double value : varies ? features_of_law(law, site.places[q], level, stores)
                                       : std::array<double, kLawFeatures>{})
        points.features.push_back(float(value));
    }
  });
  content_ = team.sum(content_);
  if (stores) standardise(responses.size(), points, team);
  return points;
}

/// Each stands for an equal part of its lump's weight.
void Lumps::choose_samples(const System& system, const FeaturedPoints& points,
                           const std::vector<Lump>& kinds) {
  std::vector<Lump> own(clusters_.own_count);
  const auto own_number = [&](std::size_t point) {
    return clusters_.of_point[point] - clusters_.first_own;
  };
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    Lump& lump = own[own_number(i)];
    if (lump.weight == 0) lump = kinds[points.kinds[i]];
    lump.weight += weights_[i];
  }
  std::vector<double> passed(own.size());
  for_each_site(system, [&](const Site& site, std::size_t first) {
    const std::size_t wanted = varies_from_place_to_place(*site.law) ? kSamplesOfLump : 1;
    for (std::size_t q = 0; q < site.places.size(); ++q) {
      Lump& lump = own[own_number(first + q)];
      const double share = (passed[own_number(first + q)] += weights_[first + q]) / lump.weight;
      while (double(lump.samples.size()) + 0.5 < share * double(wanted))
        lump.samples.push_back({site.places[q], lump.weight / double(wanted)});
    }
  });
  fine_ = system.halo.team().joined(std::move(own));
}

Lumps::Lumps(Kind kind, const System& system, const Problem& problem, const Vectors& responses,
             double level, double spread, Choices* choices)
    : kind_(kind),
      problem_(problem),
      degree_(std::max(2 * system.space.order(), tuning::kLeastLoadDegree)) {
  std::vector<Lump> kinds;
  FeaturedPoints points = points_of(system, responses, level, kinds);
  const Traits traits = problem.traits();
  // A linear storage is all in the mass matrix.
  const bool is_needed = kind == Kind::conducting || traits.stores_by_u || traits.has_blocks;
  const std::size_t most =
      kind == Kind::storing ? tuning::kMostStoringLumps : tuning::kMostConductingLumps;
  Team& team = system.halo.team();
  clusters_ = choose(
      choices, [&] { return find_clusters(points, spread, is_needed ? most : 0, team); },
      [&](const Clusters& kept) {
        return !team.any(kept.of_point.size() != points.weights.size());
      });
  weights_ = std::move(points.weights);
  choose_samples(system, points, kinds);
  for (std::size_t c = 0; c < fine_.size(); ++c) {
    const Lump& lump = fine_[c];
    coarse_.resize(std::max<std::size_t>(coarse_.size(), parents()[c] + 1));
    Lump& parent = coarse_[parents()[c]];
    if (parent.weight == 0) parent = {lump.is_region, lump.tag, lump.well};
    parent.weight += lump.weight;
    if (parent.samples.empty() || lump.samples.size() > 1) {
      parent.samples.push_back({lump.samples[c % lump.samples.size()].place, lump.weight});
    } else {
      parent.samples[0].weight = parent.weight;
    }
  }
}

}  // namespace anisotet
