#pragma once

#include <Eigen/Core>
#include <vector>

#include "algebra/subspace.hpp"
#include "discrete/pointwise/sites.hpp"
#include "transient/choices.hpp"
#include "transient/production/clusters.hpp"
#include "transient/production/law_curve.hpp"

namespace anisotet {

using Matrix = Eigen::MatrixXd;
using Column = Eigen::VectorXd;

/// A cluster of points at which u is always much the same, so that their law is evaluated once.
struct Lump {
  /// A few of its points stand for all.
  struct Sample {
    Vec3 place;
    double weight;  ///< Their sum is that of all.
  };

  bool is_region = true;
  int tag = 0;
  int well = kNone;  ///< Of a lump that conducts: the well that it leads into.
  /// The sum over its points: of the surrogate's capacity, or for one that conducts of an energy.
  double weight = 0;
  std::vector<Sample> samples{};

  const Law& law(const Problem& problem) const {
    return is_region ? problem.materials.at(tag) : problem.surfaces.at(tag).law;
  }
  static auto members(auto& self) {
    return std::tie(self.is_region, self.tag, self.well, self.weight, self.samples);
  }
};

/// What the surrogate stores for a unit of u and of a site's weight.
double surrogate_storage(const Lump& lump, const Problem& problem, const Vec3& place);

/// The lumps of all that stores, or of all that conducts with a mobility. Each rank has all lumps,
/// and the points of its own.
class Lumps {
 public:
  enum class Kind { storing, conducting };

  /// The points are told apart by these responses of the system. The problem has the true laws, and
  /// must outlive it. `spread` is the mean square by which u may vary in a lump, as a share.
  Lumps(Kind kind, const System& system, const Problem& problem, const Vectors& responses,
        double level, double spread, Choices* choices = nullptr);

  /// The fine ones, and about a quarter as many coarse ones.
  const std::vector<Lump>& all(bool is_fine) const { return is_fine ? fine_ : coarse_; }
  const std::vector<Index>& parents() const { return clusters_.parents; }
  /// Of those that store, at the level.
  double content() const { return content_; }

  /// For shapes of any space on the mesh, and each fine lump.
  struct Projection {
    Matrix means;      ///< A row for each.
    Matrix stiffness;  ///< Of those that conduct, side by side.
  };
  Projection project(const System& system, const Vectors& shapes) const;

  /// Takes from each of some loads what flows into the storage of each fine lump.
  void take_stored(const System& system, const Matrix& flows, Vectors& loads) const;
  /// Takes from them what these values drive out of the nodes, with a factor for each fine lump.
  void take_conducted(const System& system, const Vectors& values, const Matrix& factors,
                      Vectors& loads) const;

 private:
  /// Calls visit(site, the number of its first point) for the own sites.
  void for_each_site(const System& system,
                     const std::function<void(const Site&, std::size_t)>& visit) const;
  FeaturedPoints points_of(const System& system, const Vectors& responses, double level,
                           std::vector<Lump>& kinds);
  void choose_samples(const System& system, const FeaturedPoints& points,
                      const std::vector<Lump>& kinds);

  Kind kind_;
  const Problem& problem_;
  int degree_;
  std::vector<double> weights_;  ///< Of the points.
  Clusters clusters_;
  std::vector<Lump> fine_, coarse_;
  double content_ = 0;
};

}  // namespace anisotet
