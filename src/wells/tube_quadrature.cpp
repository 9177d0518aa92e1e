#include "wells/tube_quadrature.hpp"

#include "space/quadrature.hpp"

namespace anisotet {
namespace {

/// In reaches. A rule of degree 5 then misses a tube's inflow by under a thousandth.
constexpr double kWidestPiece = 0.9;

struct PieceCorner {
  Vec3 offset;
  Barycentric at;
  /// How far it is beyond each end, and how many intervals along the well. Cuts set them exactly.
  std::array<double, 3> levels;
};

template <std::size_t N>
struct TubePiece {
  std::array<PieceCorner, N> corners;
  double measure;

  std::array<Vec3, N> offsets() const {
    std::array<Vec3, N> p;
    for (std::size_t k = 0; k < N; ++k) p[k] = corners[k].offset;
    return p;
  }
};

/// Where to part an edge. `level` is kNone unless that is on a plane.
struct PieceCut {
  std::size_t a = 0, b = 0;
  double share = 0.5;
  int level = kNone;
  double value = 0;
};

template <std::size_t N>
std::optional<PieceCut> cut_at_plane(const TubePiece<N>& piece) {
  for (int level = 0; level < 3; ++level) {
    double least = kInfinity, most = -kInfinity;
    for (const PieceCorner& corner : piece.corners) {
      least = std::min(least, corner.levels[level]);
      most = std::max(most, corner.levels[level]);
    }
    const double value = level < 2 ? 0 : std::round((least + most) / 2);
    for (std::size_t a = 0; a < N; ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        const double first = piece.corners[a].levels[level] - value,
                     last = piece.corners[b].levels[level] - value;
        if (first * last < 0) return PieceCut{a, b, first / (first - last), level, value};
      }
    }
  }
  return {};
}

template <std::size_t N>
std::optional<PieceCut> cut_across(const TubePart& tube, const TubePiece<N>& piece) {
  std::optional<PieceCut> cut;
  double widest = kWidestPiece;
  for (std::size_t a = 0; a < N; ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const double width = tube.width_of(piece.corners[a].offset - piece.corners[b].offset);
      if (width <= widest) continue;
      widest = width;
      cut = PieceCut{a, b};
    }
  }
  return cut;
}

PieceCorner corner_at(const PieceCut& cut, const PieceCorner& a, const PieceCorner& b) {
  PieceCorner middle{a.offset + cut.share * (b.offset - a.offset), {}, {}};
  for (int k = 0; k < 4; ++k) middle.at[k] = std::lerp(a.at[k], b.at[k], cut.share);
  for (int k = 0; k < 3; ++k) {
    middle.levels[k] = k == cut.level ? cut.value : std::lerp(a.levels[k], b.levels[k], cut.share);
  }
  return middle;
}

template <std::size_t N>
void add_rule(const TubePart& tube, const TubePiece<N>& piece, std::vector<DrainPoint>& points) {
  const std::array<Vec3, N> offsets = piece.offsets();
  for (const auto& point : rule_of_degree<N>(5)) {
    const Vec3 place = tube.section.place(point.place(offsets));
    const double along = N == 4 ? std::clamp(place.z, 0.0, tube.length) : 0;
    const double beta = absorption(std::sqrt(place.x * place.x + place.y * place.y),
                                   std::lerp(tube.reach[0], tube.reach[1], along / tube.length),
                                   tube.radius, tube.drain.skin);
    if (beta == 0) continue;
    Barycentric at{};
    for (std::size_t k = 0; k < N; ++k) {
      for (std::size_t c = 0; c < N; ++c) at[c] += point.at[k] * piece.corners[k].at[c];
    }
    points.push_back({at, point.weight * piece.measure * tube.section.diffusion() * beta,
                      tube.segment.distance + along});
  }
}

template <std::size_t N>
void add_piece(const TubePart& tube, const TubePiece<N>& piece, std::vector<DrainPoint>& points) {
  for (int end = 0; end < 2; ++end) {
    const auto is_beyond = [&](const PieceCorner& corner) { return corner.levels[end] >= 0; };
    if (std::ranges::all_of(piece.corners, is_beyond)) return;
  }
  if (tube.misses(piece.offsets())) return;
  std::optional<PieceCut> cut = cut_across(tube, piece);
  if (!cut) cut = cut_at_plane(piece);
  if (!cut) return add_rule(tube, piece, points);
  const PieceCorner middle = corner_at(*cut, piece.corners[cut->a], piece.corners[cut->b]);
  for (const std::size_t replaced : {cut->a, cut->b}) {
    TubePiece<N> part = piece;
    part.corners[replaced] = middle;
    part.measure *= replaced == cut->a ? 1 - cut->share : cut->share;
    add_piece(tube, part, points);
  }
}

}  // namespace

template <std::size_t N>
void add_tube_points(const TubePart& tube, const std::array<Vec3, N>& p, double measure,
                     double interval, std::vector<DrainPoint>& points) {
  TubePiece<N> whole{{}, measure};
  for (std::size_t k = 0; k < N; ++k) {
    const Vec3 offset = p[k] - tube.segment.from;
    const double along = tube.segment.distance + tube.section.place(offset).z;
    whole.corners[k] = {
        offset, {}, {tube.beyond(0, offset), tube.beyond(1, offset), along / interval}};
    whole.corners[k].at[k] = 1;
  }
  add_piece(tube, whole, points);
}

template void add_tube_points(const TubePart&, const std::array<Vec3, 3>&, double, double,
                              std::vector<DrainPoint>&);
template void add_tube_points(const TubePart&, const std::array<Vec3, 4>&, double, double,
                              std::vector<DrainPoint>&);

}  // namespace anisotet
