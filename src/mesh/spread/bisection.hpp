#pragma once

#include "core/random.hpp"
#include "core/team.hpp"
#include "core/vec3.hpp"

namespace anisotet {

/// A tree of planes that gives each of the first ranks a convex cell with the same load.
class Bisection {
 public:
  struct Sample {
    std::array<Vec3, 4> corners;
    double load;
  };

  /// Each rank brings a sample of its tetrahedra. The planes cut few of them, and keep the
  /// directions of `earlier` unless others are far better.
  Bisection(Team& team, const std::vector<Sample>& samples, int cells, const Bisection* earlier);

  int cells() const { return static_cast<int>(planes_.size()); }
  int cell_at(const Vec3& point) const;

  struct Plane {
    Vec3 normal;
    double height;
  };
  /// All of space lies beyond it.
  static constexpr Plane kNowhere{{1, 0, 0}, -kInfinity};
  /// The planes around a cell, from the top of the tree, with their normals outwards. A rank that
  /// has no cell gets kNowhere.
  std::vector<Plane> sides_of(int cell) const;

 private:
  std::vector<Plane> planes_;  ///< By the first cell above them.
};

/// Draws from a rank's `count` tetrahedra, of `all` on the team. `sample_of(t)` gives one.
template <class SampleOf>
std::vector<Bisection::Sample> draw_samples(const Team& team, std::size_t count, std::size_t all,
                                            const SampleOf& sample_of) {
  constexpr double kOfEachRank = 8192;
  const double stride = std::max(1.0, double(all) / (kOfEachRank * team.size()));
  const auto drawn = static_cast<std::size_t>(std::ceil(double(count) / stride));
  std::vector<Bisection::Sample> samples;
  samples.reserve(drawn);
  Random random(team.rank());
  for (std::size_t i = 0; i < drawn; ++i) {
    const double run = double(count) / double(drawn);
    samples.push_back(
        sample_of(std::min(count - 1, std::size_t((double(i) + random.uniform()) * run))));
    samples.back().load *= run;
  }
  return samples;
}

}  // namespace anisotet
