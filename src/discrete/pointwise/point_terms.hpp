#pragma once

#include <map>
#include <span>
#include <vector>

#include "anisotet/error.hpp"
#include "core/disjoint_sets.hpp"
#include "discrete/pointwise/face_terms.hpp"
#include "discrete/pointwise/point_layout.hpp"
#include "discrete/pointwise/site_terms.hpp"
#include "discrete/surplus.hpp"
#include "model/content.hpp"

namespace anisotet {

struct Shift;

/// A law has no proper value at some u. All ranks throw it together, and so may try another.
class LawFault : public InputError {
 public:
  using InputError::InputError;
};

/// The derivative of a system's PointTerms at one u. See tangent.hpp for its use.
struct TangentData {
  std::vector<float> at_points;
  std::vector<FaceEntry> on_faces;
};

/// The terms of equations that are no fixed symmetric matrix, because their laws depend on u or
/// have a velocity. These are all of the tetrahedra but for sources that do not depend on u, and
/// the FaceTerms and SiteTerms. The system holds the rest as usual.
///
/// Each call that takes u may throw LawFault.
class PointTerms {
 public:
  /// The system must outlive it.
  explicit PointTerms(const System& system);

  /// What a step stores: `rate` times the content above that at each point.
  struct Storing {
    double rate = 0;
    std::vector<double> base{}, at_sites{};
  };
  Storing storing_of(const Shift& shift) const;

  struct Request {
    const Storing* storing = nullptr;
    TangentData* tangent = nullptr;
    double share_of_sources = 1;       ///< Of those in regions that depend on u.
    std::span<const double> lagged{};  ///< If there are any, D is taken at these coefficients.
  };
  /// Adds to the surplus at the own nodes. Returns what all ranks are storing.
  double add_surplus(const FineValues& values, const Request& request,
                     std::span<double> surplus) const;

  PointFlows flows(std::span<const double> u) const;

  /// The integral of the content times each own node's polynomial.
  std::vector<double> contents(std::span<const double> u) const;

  /// What their sum over all ranks lacks of the content from zero: see content.hpp.
  double shortfall() const;
  /// On each tetrahedron, the mean size of an error of u. The truth lies within the limits, so
  /// whatever would lead beyond them does not count.
  std::vector<double> mean_sizes(std::span<const double> u, std::span<const double> error) const;

  /// Joins the nodes that it couples.
  void join_nodes(DisjointSets& sets) const;

  const PointLayout layout;
  FaceTerms faces;
  ValueRange limits = kAllValues;  ///< No law is evaluated beyond them.
  std::vector<double> factors;     ///< As those of a Capacity.

 private:
  struct RunTerms;
  double factor_at(std::size_t pack, std::size_t point) const {
    return factors.empty() ? 1 : factors[layout.nodes_of(pack)[point % kPackSize]];
  }
  RunTerms terms_of(const PointLayout::Run& run, std::span<const double> u, const Request& request,
                    double scale) const;
  /// At a run's points. It gives the storage too, if there is room for it.
  std::vector<double> content_at(const PointLayout::Run& run, std::span<const double> u,
                                 const LimitedLaws& laws, std::vector<double>* storage) const;
  /// Sets a run's loads to the integrals of these values times each polynomial.
  void integrate(const PointLayout::Run& run, std::vector<double> values, double* loads) const;
  /// Prepares for these coefficients, and calls work(about their size).
  void guarded(std::span<const double> u, bool stores,
               const std::function<void(double)>& work) const;

  const System& system_;
  SiteTerms sites_{system_, limits};
  /// By region, where the storage depends on u. They grow with the range of u.
  mutable std::map<int, Content> contents_;
  mutable std::map<int, double> times_of_contents_, stiffenings_;
  mutable std::optional<double> shortfall_;
  std::vector<double> least_diffusion_;  ///< For each run.
};

}  // namespace anisotet
