#include "remesh/surface/cubics.hpp"

namespace anisotet::remeshing {
namespace {

constexpr double kLeastTangentCosine = 0.8;
constexpr double kMostPieces = 12;

Vec3 control_point(const Vec3& end, const Vec3& direction, const Vec3& chord) {
  const double cosine = dot(normalized(direction), normalized(chord));
  if (!(std::abs(cosine) > kLeastTangentCosine)) return end + chord / 3;
  return end + std::copysign(2 * norm(chord) / (3 * (1 + std::abs(cosine))), cosine) *
                   normalized(direction);
}

/// Into how many pieces a curve must be cut for each to lie that near its chord.
int pieces_for(const Cubic& c, double most_gap) {
  return static_cast<int>(std::clamp(std::ceil(std::sqrt(sag_of(c) / most_gap)), 1.0, kMostPieces));
}

}  // namespace

double sag_of(const Cubic& curve) {
  const auto& [a, b, c, d] = curve;
  const Vec3 along = normalized(d - a);
  return 0.75 * std::max(norm(cross(a - b + (c - b), along)), norm(cross(b - c + (d - c), along)));
}

Cubic cubic_between(const Vec3& a, const Vec3& at_a, const Vec3& b, const Vec3& at_b) {
  return {a, control_point(a, at_a, b - a), control_point(b, at_b, a - b), b};
}

Cubic parabola_between(const Vec3& a, const Vec3& b, const Vec3& bulge) {
  return {a, a + (b - a + 4 * bulge) / 3, b + (a - b + 4 * bulge) / 3, b};
}

void Tessellation::add(const Cubic& curve, double most_gap) {
  const int n = pieces_for(curve, most_gap);
  const auto at = [&](double i) {
    const double t = i / n, s = 1 - t;
    return curve[0] + (3 * s * s * t * (curve[1] - curve[0]) +
                       3 * s * t * t * (curve[2] - curve[0]) + t * t * t * (curve[3] - curve[0]));
  };
  for (int i = 0; i < n; ++i) {
    const Vec3 from = at(i), to = at(i + 1);
    facets.push_back({from, to, to});
    bulges.push_back({at(i + 0.5) - 0.5 * (from + to)});
  }
}

void Tessellation::add(const std::array<Cubic, 3>& sides, double most_gap) {
  const Vec3 origin = sides[0][0];
  Vec3 centre;
  int n = 1;
  for (const Cubic& side : sides) {
    centre += (side[1] - origin + (side[2] - origin)) / 4 - (side[0] - origin) / 6;
    n = std::max(n, pieces_for(side, most_gap));
  }
  using Place = std::array<double, 2>;
  const auto at = [&](const Place& place) {
    const std::array share{(n - place[0] - place[1]) / n, place[0] / n, place[1] / n};
    Vec3 offset = 6 * share[0] * share[1] * share[2] * centre;
    for (int k = 0; k < 3; ++k) {
      const double s = share[k], t = share[(k + 1) % 3];
      offset += s * s * s * (sides[k][0] - origin) +
                3 * s * t * (s * (sides[k][1] - origin) + t * (sides[k][2] - origin));
    }
    return origin + offset;
  };
  const auto add_facet = [&](const std::array<Place, 3>& places) {
    const Facet& facet = facets.emplace_back(Facet{at(places[0]), at(places[1]), at(places[2])});
    Bulges& own = bulges.emplace_back();
    for (int k = 0; k < 3; ++k) {
      const Place &p = places[k], &q = places[(k + 1) % 3];
      own[k] = at({(p[0] + q[0]) / 2, (p[1] + q[1]) / 2}) - 0.5 * (facet[k] + facet[(k + 1) % 3]);
    }
  };
  for (int row = 0; row < n; ++row) {
    for (int column = 0; row + column < n; ++column) {
      const double i = row, j = column;
      add_facet({{{i, j}, {i + 1, j}, {i, j + 1}}});
      if (row + column + 1 < n) add_facet({{{i + 1, j}, {i + 1, j + 1}, {i, j + 1}}});
    }
  }
}

}  // namespace anisotet::remeshing
