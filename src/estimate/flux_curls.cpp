// The linear fluxes without divergence are the curls of Nédélec's elements of degree 2: two for
// each face and one for each edge. Every step of conjugate gradients among them raises the limit,
// so it holds wherever the iteration ends.
#include "estimate/flux_curls.hpp"

#include "core/sym3.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/share.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// The iteration ends when ten steps have closed less than this share of what is left open.
constexpr double kLeastClosing = 0.03;
constexpr int kMostCurlSteps = 300;

/// The curls on one tetrahedron, by their values at its corners.
class TetCurls {
 public:
  static constexpr int kCount = 14;
  using Weights = std::array<double, kCount>;
  using Linear = std::array<Vec3, 4>;

  /// `rising` lists the corners in an order on which neighbours and ranks agree.
  TetCurls(const std::array<Vec3, 4>& corners, const std::array<std::uint8_t, 4>& rising) {
    const auto hats = barycentric_gradients(corners);
    for (int k = 0; k < 6; ++k)
      crosses_[k] = cross(hats[rising[kTetEdges[k][0]]], hats[rising[kTetEdges[k][1]]]);
  }

  Linear combine(const Weights& weights) const {
    Vec3 constant;
    for (int k = 0; k < 6; ++k) constant += weights[8 + k] * crosses_[k];
    Linear values{constant, constant, constant, constant};
    for_each_face_term([&](int curl, int corner, int edge, double factor) {
      values[corner] += factor * weights[curl] * crosses_[edge];
    });
    return values;
  }

  /// The transpose of `combine`.
  Weights test(const Linear& values) const {
    Weights weights{};
    const Vec3 sum = values[0] + values[1] + values[2] + values[3];
    for (int k = 0; k < 6; ++k) weights[8 + k] = dot(sum, crosses_[k]);
    for_each_face_term([&](int curl, int corner, int edge, double factor) {
      weights[curl] += factor * dot(values[corner], crosses_[edge]);
    });
    return weights;
  }

 private:
  /// On the face abc, the terms are such as the hat of a times the cross product along bc.
  template <class Visit>
  static void for_each_face_term(const Visit& visit) {
    constexpr std::array<std::array<int, 6>, 4> kCornersAndEdges{
        {{1, 2, 3, 5, 4, 3}, {0, 2, 3, 5, 2, 1}, {0, 1, 3, 4, 2, 0}, {0, 1, 2, 3, 1, 0}}};
    for (int face = 0; face < 4; ++face) {
      const auto& [a, b, c, bc, ac, ab] = kCornersAndEdges[face];
      visit(2 * face, a, bc, 1);
      visit(2 * face, c, ab, -1);
      visit(2 * face + 1, a, bc, 1);
      visit(2 * face + 1, b, ac, 2);
      visit(2 * face + 1, c, ab, 1);
    }
  }

  std::array<Vec3, 6> crosses_;
};

/// Each face and each edge has two places among the unknowns. An edge uses the first.
class CurlSystem {
 public:
  using Vector = std::vector<double>;

  CurlSystem(const Mesh& mesh, const Problem& problem, const ConstantFlux& flux)
      : mesh_(mesh),
        problem_(problem),
        diffusions_(mesh, problem),
        flux_(flux),
        rising_(mesh.tets.size()),
        unknowns_(mesh.tets.size()) {
    parallel_for(mesh.tets.size(), [&](std::size_t t) { number(t); });
    terms_at_ = group_into_rows(size(), [&](const auto& put) {
      for (Index t = 0; t < std::ssize(unknowns_); ++t) {
        for (int k = 0; k < TetCurls::kCount; ++k) put(unknowns_[t][k], TetCurls::kCount * t + k);
      }
    });
  }

  std::size_t size() const { return 2 * flux_.is_given.size(); }

  Vector loads() const {
    return assemble([&](std::size_t t, const TetCurls& curls, double volume) {
      const Vec3 share = volume / 4 * flux_.misfits[t];
      return curls.test({share, share, share, share});
    });
  }

  Vector times(const Vector& x) const {
    return assemble([&](std::size_t t, const TetCurls& curls, double volume) {
      TetCurls::Weights own{};
      for (int k = 0; k < TetCurls::kCount; ++k) own[k] = x[unknowns_[t][k]];
      return curls.test(weigh(resistance(t, volume), curls.combine(own)));
    });
  }

  /// Zero for a curl that would cross a boundary whose value is not given.
  Vector inverse_diagonal() const {
    Vector diagonal = assemble([&](std::size_t t, const TetCurls& curls, double volume) {
      const Sym3 own_resistance = resistance(t, volume);
      TetCurls::Weights own{};
      for (int k = 0; k < TetCurls::kCount; ++k) {
        TetCurls::Weights unit{};
        unit[k] = 1;
        own[k] = curls.test(weigh(own_resistance, curls.combine(unit)))[k];
      }
      return own;
    });
    const std::vector<std::uint8_t> is_closed = closed_items();
    for (std::size_t i = 0; i < size(); ++i)
      diagonal[i] = is_closed[i / 2] || !(diagonal[i] > 0) ? 0 : 1 / diagonal[i];
    return diagonal;
  }

  double inner(const Vector& a, const Vector& b) const {
    return sum_over(flux_.halo, size() / 2, [&](std::size_t i) {
      return a[2 * i] * b[2 * i] + a[2 * i + 1] * b[2 * i + 1];
    });
  }

 private:
  void number(std::size_t t) {
    const Tet& tet = mesh_.tets[t];
    auto& rising = rising_[t] = {0, 1, 2, 3};
    std::ranges::sort(rising, {}, [&](int k) {
      const Vec3& p = mesh_.points[tet[k]];
      return std::tuple(p.x, p.y, p.z);
    });
    for (int k = 0; k < 8; ++k)
      unknowns_[t][k] = 2 * flux_.entities.faces[t][rising[k / 2]] + k % 2;
    for (int k = 0; k < 6; ++k) {
      const Edge edge{tet[rising[kTetEdges[k][0]]], tet[rising[kTetEdges[k][1]]]};
      unknowns_[t][8 + k] = 2 * edge_item(t, edge_with(tet, edge));
    }
  }

  Index edge_item(std::size_t t, int k) const {
    return flux_.entities.face_count + flux_.entities.edges[t][k];
  }

  std::vector<std::uint8_t> closed_items() const {
    std::vector<std::uint8_t> is_closed(size() / 2);
    for (Index face = 0; face < flux_.entities.face_count; ++face)
      is_closed[face] = terms_at_[2 * std::size_t(face)].size() == 1 && !flux_.is_given[face];
    flux_.halo.refresh(is_closed);
    for (std::size_t t = 0; t < mesh_.tets.size(); ++t) {
      for (int k = 0; k < 6; ++k) {
        for (const int opposite : kTetEdges[5 - k])
          is_closed[edge_item(t, k)] |= is_closed[flux_.entities.faces[t][opposite]];
      }
    }
    flux_.halo.refresh(is_closed);
    return is_closed;
  }

  Sym3 resistance(std::size_t t, double volume) const {
    return volume / 20 * inverse(diffusions_(t));
  }

  /// With the mass matrix of linear functions.
  static TetCurls::Linear weigh(const Sym3& resistance, TetCurls::Linear values) {
    const Vec3 sum = values[0] + values[1] + values[2] + values[3];
    for (Vec3& value : values) value = resistance * (value + sum);
    return values;
  }

  template <class OfTet>
  Vector assemble(const OfTet& of_tet) const {
    std::vector<TetCurls::Weights> terms(mesh_.tets.size());
    parallel_for(terms.size(), [&](std::size_t t) {
      const auto p = corners(mesh_, mesh_.tets[t]);
      terms[t] = of_tet(t, TetCurls(p, rising_[t]), volume(p));
    });
    Vector sums(size());
    parallel_for(size(), [&](std::size_t i) {
      for (const Index term : terms_at_[i])
        sums[i] += terms[term / TetCurls::kCount][term % TetCurls::kCount];
    });
    flux_.halo.refresh(sums, 2);
    return sums;
  }

  const Mesh& mesh_;
  const Problem& problem_;
  MeanDiffusion diffusions_;
  const ConstantFlux& flux_;
  std::vector<std::array<std::uint8_t, 4>> rising_;
  std::vector<std::array<Index, TetCurls::kCount>> unknowns_;
  Rows terms_at_;
};

}  // namespace

double gain_from_curls(const Mesh& mesh, const Problem& problem, const ConstantFlux& flux,
                       double room) {
  const CurlSystem system(mesh, problem, flux);
  const std::vector<double> loads = system.loads(), scales = system.inverse_diagonal();
  std::vector<double> x(loads.size()), residual = loads, scaled = x, way = x;
  double gain = 0, earlier_gain = 0, last_size = kInfinity;
  for (int step = 1; step <= kMostCurlSteps; ++step) {
    parallel_for(x.size(), [&](std::size_t i) { scaled[i] = scales[i] * residual[i]; });
    const double size = system.inner(scaled, residual);
    if (!(size > 1e-14 * room)) break;
    parallel_for(x.size(), [&](std::size_t i) { way[i] = scaled[i] + size / last_size * way[i]; });
    last_size = size;

    const std::vector<double> answer = system.times(way);
    const double length = size / system.inner(way, answer);
    parallel_for(x.size(), [&](std::size_t i) {
      x[i] += length * way[i];
      residual[i] -= length * answer[i];
    });
    gain += length * size;
    if (step % 10 == 0 && gain - std::exchange(earlier_gain, gain) < kLeastClosing * (room - gain))
      break;
  }
  // Unlike the sum above, this holds whatever rounding has done to the iteration.
  return 2 * system.inner(loads, x) - system.inner(x, system.times(x));
}

}  // namespace anisotet
