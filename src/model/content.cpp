#include "model/content.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "model/value_range.hpp"

namespace anisotet {
namespace {

struct LinePoint {
  double at, weight;
};
/// Both are exact to degree 9 from zero to one. Lobatto's rule sees a jump beside an end too.
constexpr std::array<LinePoint, 5> kGaussLine{{{0.046910077030668004, 0.11846344252809454},
                                               {0.23076534494715845, 0.23931433524968324},
                                               {0.5, 0.28444444444444444},
                                               {0.76923465505284155, 0.23931433524968324},
                                               {0.95308992296933200, 0.11846344252809454}}};
constexpr std::array<LinePoint, 6> kLobattoLine{{{1e-15, 1.0 / 30},
                                                 {0.11747233803526765, 0.18923747814892349},
                                                 {0.35738424175967745, 0.27742918851774318},
                                                 {0.64261575824032255, 0.27742918851774318},
                                                 {0.88252766196473235, 0.18923747814892349},
                                                 {1 - 1e-15, 1.0 / 30}}};

/// A piece's integral may be off by this share of u times the storage.
constexpr double kContentAccuracy = 1e-14;
/// A formula may hide a peak if its range passes that of the samples by this share of their size.
constexpr double kHiddenStorage = 0.02;
/// Ranges are trusted for so many halvings, since they never rule out a peak in `u - u`.
constexpr int kHalvingsByRange = 30, kMostContentHalvings = 60;
constexpr std::size_t kMostPieces = 100'000;
/// A caller's function has no ranges, so it is looked at in two to this power of parts.
constexpr int kHalvingsOfFunctions = 9;

}  // namespace

struct Content::Look {
  std::vector<double> integrals;
  double allowed = 0;  ///< The error.
  bool is_exact = true, may_hide_peak = false;
};

Content::Content(const Coefficient<double>& storage, std::vector<Vec3> places)
    : storage_(storage), places_(std::move(places)), origin_(storage.level), breaks_{origin_} {
  if (!storage.varies.in_space) places_.resize(1);
}

std::vector<double> Content::shortfall(std::span<const Vec3> places) const {
  std::vector<double> zeros(places.size());
  try {
    Content wider = *this;
    wider.cover(0, 0);
    std::vector<double> at_zero = wider(places, zeros);
    for (double& content : at_zero) content = -content;
    return at_zero;
  } catch (const InputError&) {
    return zeros;
  }
}

Content::Look Content::look_at(double low, double high) const {
  std::vector<Vec3> places;
  std::vector<double> u;
  for (const Vec3& place : places_) {
    for (const LinePoint& point : kGaussLine) u.push_back(std::lerp(low, high, point.at));
    for (const LinePoint& point : kLobattoLine) u.push_back(std::lerp(low, high, point.at));
    places.resize(u.size(), place);
  }
  const std::vector<double> values = storage_.at_all(places, u);
  Look look;
  for (const double* value = values.data(); const Vec3& place : places_) {
    ValueRange seen;
    const auto integral_by = [&](const auto& rule) {
      double sum = 0;
      for (const LinePoint& point : rule) {
        seen.note(*value);
        sum += point.weight * *value++;
      }
      return (high - low) * sum;
    };
    const double gauss = integral_by(kGaussLine), lobatto = integral_by(kLobattoLine);
    const double allowed = kContentAccuracy * std::max(-low, high) * seen.highest;
    look.integrals.push_back(gauss);
    look.allowed = std::max(look.allowed, allowed);
    look.is_exact &= std::abs(gauss - lobatto) <= allowed;
    if (!storage_.varies.range_in_u) continue;
    const auto [least, most] =
        storage_.varies.range_in_u(place, storage_.time(), u[kGaussLine.size()], u.back());
    look.may_hide_peak |=
        std::max(seen.lowest - least, most - seen.highest) > kHiddenStorage * seen.highest;
  }
  return look;
}

void Content::add_pieces(double low, double high, int depth, std::vector<Piece>& pieces) const {
  Look look = look_at(low, high);
  const bool is_doubtful = !look.is_exact || (look.may_hide_peak && depth < kHalvingsByRange) ||
                           (storage_.varies.is_opaque && depth < kHalvingsOfFunctions);
  const double middle = low + (high - low) / 2;
  if (is_doubtful && depth < kMostContentHalvings && low < middle && middle < high &&
      pieces.size() < kMostPieces) {
    add_pieces(low, middle, depth + 1, pieces);
    return add_pieces(middle, high, depth + 1, pieces);
  }
  pieces.push_back({low, high, std::move(look.integrals)});
}

void Content::cover(double lowest, double highest) {
  const auto pieces_between = [&](double low, double high) {
    std::vector<Piece> found, joined;
    if (low < high) add_pieces(low, high, 0, found);
    // Halving leaves many beside each jump, and a storage that varies in space pays for each.
    for (Piece& piece : found) {
      if (!joined.empty() && storage_.varies.in_space) {
        Look both = look_at(joined.back().low, piece.high);
        for (std::size_t k = 0; k < places_.size(); ++k)
          both.is_exact &= std::abs(both.integrals[k] - joined.back().integrals[k] -
                                    piece.integrals[k]) <= both.allowed;
        if (both.is_exact) {
          joined.back() = {joined.back().low, piece.high, std::move(both.integrals)};
          continue;
        }
      }
      joined.push_back(std::move(piece));
    }
    return joined;
  };
  const std::vector<Piece> below = pieces_between(lowest, breaks_.front());
  for (auto piece = below.rbegin(); piece != below.rend(); ++piece) {
    breaks_.insert(breaks_.begin(), piece->low);
    sums_.insert(sums_.begin(), sums_.front() - piece->integrals[0]);
  }
  for (const Piece& piece : pieces_between(breaks_.back(), highest)) {
    breaks_.push_back(piece.high);
    sums_.push_back(sums_.back() + piece.integrals[0]);
  }
}

double Content::mean(double lowest, double highest) {
  cover(lowest, highest);
  const std::vector<double> ends =
      (*this)(std::array{places_[0], places_[0]}, std::array{lowest, highest});
  return (ends[1] - ends[0]) / (highest - lowest);
}

void Content::add_integrals(std::span<const Vec3> places, std::span<const double> from,
                            std::span<const double> to, std::span<double> sums) const {
  std::vector<double> u(places.size());
  for (const auto& [at, weight] : kGaussLine) {
    for (std::size_t i = 0; i < u.size(); ++i) u[i] = from[i] + at * (to[i] - from[i]);
    const std::vector<double> values = storage_.at_all(places, u);
    for (std::size_t i = 0; i < u.size(); ++i) sums[i] += weight * (to[i] - from[i]) * values[i];
  }
}

std::vector<double> Content::operator()(std::span<const Vec3> places,
                                        std::span<const double> u) const {
  std::vector<double> sums(u.size()), from(u.size(), origin_), to(u.size());
  if (origin_ != 0) {
    sums = storage_.at_all(places, from);
    for (double& sum : sums) sum *= origin_;
  }
  if (!storage_.varies.in_space) {
    for (std::size_t i = 0; i < u.size(); ++i) {
      const std::size_t piece =
          std::upper_bound(breaks_.begin() + 1, breaks_.end(), u[i]) - breaks_.begin() - 1;
      from[i] = breaks_[piece];
      sums[i] += sums_[piece];
    }
    add_integrals(places, from, u, sums);
    return sums;
  }
  for (std::size_t k = 0; k + 1 < breaks_.size(); ++k) {
    const ValueRange piece{breaks_[k], breaks_[k + 1]};
    std::ranges::fill(from, piece.nearest_to(origin_));
    std::ranges::transform(u, to.begin(), [&](double value) { return piece.nearest_to(value); });
    if (from != to) add_integrals(places, from, to, sums);
  }
  return sums;
}

}  // namespace anisotet
