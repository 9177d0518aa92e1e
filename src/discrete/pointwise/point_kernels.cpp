// A velocity is stabilised along its streamlines (Brooks and Hughes, 1982). The residual for that
// takes the divergence of the flux's projection onto the element's polynomials (Jansen, Collis,
// Whiting and Shakib, 1999), which serves any D and any curved element alike.

#include "discrete/pointwise/point_kernels.hpp"

#include <cmath>

#include "discrete/pack_products.hpp"

namespace anisotet {
namespace {

constexpr int kMostRulePoints = (kHighestOrder + 1) * (kHighestOrder + 1) * (kHighestOrder + 1);

/// The places in the derivative at a point. All is in the element's own coordinates, and weighted.
enum : int {
  kForm = 0,   ///< Six: the flux for a slope of u, as a triangular root. See CompactForms.
  kDrift = 6,  ///< Three: the flux for a value.
  kReaction = 9,
  kStorage = 10,
  kStream = 11,       ///< Three: the flux for a residual.
  kAlongStream = 14,  ///< Times the square of that, it is the diffusion along the streamline.
  kByTime = 15,       ///< What a value adds to the residual by changing the stabilising time.
};

const Eight* lanes(const double* values) { return reinterpret_cast<const Eight*>(values); }
Eight* eights(double* values) { return reinterpret_cast<Eight*>(values); }

using EightFloats [[gnu::vector_size(32), gnu::aligned(4)]] = float;

Eight roots_of(Eight a) {
  for (int k = 0; k < kPackSize; ++k) a[k] = std::sqrt(a[k]);
  return a;
}

struct Triple {
  Eight x{}, y{}, z{};

  static Triple at(const Eight* p) { return {p[0], p[1], p[2]}; }
  void put(Eight* p) const { p[0] = x, p[1] = y, p[2] = z; }
  Triple operator+(const Triple& b) const { return {x + b.x, y + b.y, z + b.z}; }
  Triple operator-(const Triple& b) const { return {x - b.x, y - b.y, z - b.z}; }
  Triple operator*(const Eight& s) const { return {x * s, y * s, z * s}; }
  Eight operator*(const Triple& b) const { return x * b.x + y * b.y + z * b.z; }
};

struct Tensor {
  Eight xx{}, xy{}, xz{}, yy{}, yz{}, zz{};

  Triple operator*(const Triple& v) const {
    return {Triple{xx, xy, xz} * v, Triple{xy, yy, yz} * v, Triple{xz, yz, zz} * v};
  }
  /// Of a form: the energy of all four barycentric coordinates.
  Eight of_corners() const { return 2 * (xx + yy + zz + xy + xz + yz); }
};

/// The derivative at one point.
template <class Float>
struct PointTangent {
  Float* first;

  Eight operator[](int place) const {
    return __builtin_convertvector(reinterpret_cast<const EightFloats*>(first)[place], Eight);
  }
  Triple triple(int place) const {
    return {(*this)[place], (*this)[place + 1], (*this)[place + 2]};
  }
  Triple form_times(const Triple& v) const {
    const Triple x = triple(kForm);
    const auto [yy, yz, zz] = triple(kForm + 3);
    const Eight b = yy * v.y + yz * v.z;
    return x * (x * v) + Triple{Eight{}, yy * b, yz * b + zz * zz * v.z};
  }

  void set(int place, const Eight& value) const {
    reinterpret_cast<EightFloats*>(first)[place] = __builtin_convertvector(value, EightFloats);
  }
  void set(int place, const Triple& v) const {
    set(place, v.x), set(place + 1, v.y), set(place + 2, v.z);
  }
  void set_form(const Tensor& form) const {
    // Rounding may leave a pivot that should be tiny at zero or below.
    const auto root = [](const Eight& pivot, const Eight& entry) {
      const Eight least = 1e-16 * entry + 1e-300;
      return roots_of(pivot > least ? pivot : least);
    };
    const Eight a = root(form.xx, form.xx), b = form.xy / a, c = form.xz / a;
    const Eight d = root(form.yy - b * b, form.yy), e = (form.yz - b * c) / d;
    set(kForm, Triple{a, b, c});
    set(kForm + 3, Triple{d, e, root(form.zz - c * c - e * e, form.zz)});
  }
};

template <class T>
Eight member_lanes(const T* p, double T::*member) {
  return Eight{p[0].*member, p[1].*member, p[2].*member, p[3].*member,
               p[4].*member, p[5].*member, p[6].*member, p[7].*member};
}

Eight or_zeros(const double* values, int q) { return values ? lanes(values)[q] : Eight{}; }
Eight sizes_of(const Eight& a) { return a < 0 ? -a : a; }

/// From a tetrahedron's surroundings to its own coordinates, at one point.
struct PointFrame {
  PointFrame(const Eight* frame, double share)
      : a(Triple::at(frame)),
        b(Triple::at(frame + 3)),
        c(Triple::at(frame + 6)),
        weight(share * frame[9]) {}

  Triple flow(const Vec3* p) const {
    const Triple v =
        Triple{member_lanes(p, &Vec3::x), member_lanes(p, &Vec3::y), member_lanes(p, &Vec3::z)} *
        weight;
    return {a * v, b * v, c * v};
  }
  Tensor form(const Sym3* p, double added = 0) const {
    const Tensor d{member_lanes(p, &Sym3::xx) + added, member_lanes(p, &Sym3::xy),
                   member_lanes(p, &Sym3::xz),         member_lanes(p, &Sym3::yy) + added,
                   member_lanes(p, &Sym3::yz),         member_lanes(p, &Sym3::zz) + added};
    const Triple da = d * a * weight, db = d * b * weight, dc = d * c * weight;
    return {a * da, a * db, a * dc, b * db, b * dc, c * dc};
  }

  Triple a, b, c;
  Eight weight;
};

/// What is to be integrated against the polynomials, and against their derivatives.
struct Integrands {
  Eight values[kMostRulePoints], fluxes[3 * kMostRulePoints];
};

void to_points(const PointTables& tables, const PackValues& x, Eight* values, Eight* slopes) {
  multiply_table<1>(tables.values[0], tables.basis.size(), x.of, values);
  if (!slopes) return;
  alignas(64) Eight differences[3 * kMostBelow];
  find_slopes(tables, x, differences);
  multiply_table<3>(tables.slopes[0], tables.below.size(), differences, slopes);
}

void integrate(const PointTables& tables, const Integrands& all, double* loads) {
  alignas(64) Eight differences[3 * kMostBelow];
  PackValues of_fluxes;
  multiply_table<3>(tables.slopes[1], tables.points(), all.fluxes, differences);
  spread_fluxes(tables, differences, of_fluxes);
  multiply_table<1>(tables.values[1], tables.points(), all.values, eights(loads));
  for (int i = 0; i < tables.basis.size(); ++i) eights(loads)[i] += of_fluxes.of[i];
}

/// Sets the residuals to the values less the divergence of the fluxes.
void find_residuals(const PointTables& tables, const Integrands& all, Eight* residuals) {
  alignas(64) Eight projected[3 * kMostLocalNodes], divergence[kMostBelow];
  multiply_table<3>(tables.projection[0], tables.points(), all.fluxes, projected);
  for (int i = 0; i < tables.below.size(); ++i) {
    divergence[i] = Eight{};
    for (int k = 0; k < 3; ++k)
      divergence[i] += projected[3 * tables.basis.raised(i, k + 1) + k] -
                       projected[3 * tables.basis.raised(i, 0) + k];
  }
  multiply_table<1>(tables.slopes[0], tables.below.size(), divergence, residuals);
  for (int q = 0; q < tables.points(); ++q)
    residuals[q] = all.values[q] - tables.rule[q].weight * residuals[q];
}

/// The transpose of that, which is added. It overwrites the residuals.
void add_from_residuals(const PointTables& tables, Eight* residuals, Integrands& all) {
  alignas(64) Eight projected[3 * kMostLocalNodes], divergence[kMostBelow],
      fluxes[3 * kMostRulePoints];
  for (int q = 0; q < tables.points(); ++q) {
    all.values[q] += residuals[q];
    residuals[q] *= tables.rule[q].weight;
  }
  multiply_table<1>(tables.slopes[1], tables.points(), residuals, divergence);
  for (int i = 0; i < 3 * tables.basis.size(); ++i) projected[i] = Eight{};
  for (int i = 0; i < tables.below.size(); ++i) {
    for (int k = 0; k < 3; ++k) {
      projected[3 * tables.basis.raised(i, k + 1) + k] += divergence[i];
      projected[3 * tables.basis.raised(i, 0) + k] -= divergence[i];
    }
  }
  multiply_table<3>(tables.projection[1], tables.basis.size(), projected, fluxes);
  for (int k = 0; k < 3 * tables.points(); ++k) all.fluxes[k] -= fluxes[k];
}

/// The stabilising time is about that in which u crosses the space between two nodes, by the
/// velocity or by diffusion. The second keeps within the inverse inequality of each order.
struct Stabilising {
  Stabilising(int order, const Triple& flow, const Tensor& form, const Tensor& form_slope) {
    const double by_diffusion = 2 * order * order * order + 4;
    const Eight carried = double(order) * (sizes_of(flow.x) + sizes_of(flow.y) + sizes_of(flow.z) +
                                           sizes_of(flow.x + flow.y + flow.z));
    const Eight spread = by_diffusion * form.of_corners(),
                square = carried * carried + spread * spread;
    rate = roots_of(square + 1e-300);
    stream = flow * (1 / rate);
    growth = -by_diffusion * (spread / rate) * (form_slope.of_corners() / rate);
  }

  Eight rate{};    ///< The point's weight over that time.
  Eight growth{};  ///< The relative change of that time with u.
  Triple stream;
};

void apply_symmetric(const PointTangent<const float>& own, int width, const TangentPart& part,
                     Eight& value, Eight* slope) {
  const Triple given = Triple::at(slope);
  Triple flux = own.form_times(given) * (1 + part.damping + Eight{});
  if (width > kStream)
    flux = flux + own.triple(kStream) * (own[kAlongStream] * (own.triple(kStream) * given));
  (flux * (part.steady + Eight{})).put(slope);
  const Eight reaction = own[kReaction] > 0 ? own[kReaction] : Eight{};
  value *= (part.takes_up ? part.steady * (1 + part.damping) : 0) * reaction +
           part.rate * (1 + part.damping) * own[kStorage];
}

}  // namespace

ANISOTET_VECTORISED void values_at_points(const PointTables& tables, const PackValues& x,
                                          double* values, double* slopes) {
  to_points(tables, x, eights(values), eights(slopes));
}

ANISOTET_VECTORISED void integrate_pack(const PointTables& tables, const double* weighted,
                                        double* loads) {
  multiply_table<1>(tables.values[1], tables.points(), lanes(weighted), eights(loads));
}

ANISOTET_VECTORISED void evaluate_pack(const PointTables& tables, const PackLaws& laws,
                                       const double* values, const double* slopes, double* loads,
                                       float* tangent) {
  const int width = tangent_width(laws.velocity != nullptr);
  alignas(64) Integrands all;
  alignas(64) Eight streams[3 * kMostRulePoints], given[kMostRulePoints],
      residuals[kMostRulePoints];
  for (int q = 0; q < tables.points(); ++q) {
    const PointFrame frame(lanes(laws.frames) + (laws.is_curved ? kFrameWidth * q : 0),
                           tables.rule[q].weight);
    const Triple slope = Triple::at(lanes(slopes) + 3 * q);
    const Triple flow = laws.velocity ? frame.flow(laws.velocity + kPackSize * q) : Triple{};
    const Tensor form = frame.form(laws.diffusion + kPackSize * q);
    (form * slope - flow * lanes(values)[q]).put(all.fluxes + 3 * q);
    all.values[q] = frame.weight * or_zeros(laws.taken, q);
    const PointTangent<float> own{tangent ? tangent + kPackSize * width * q : nullptr};
    const Tensor form_slope = tangent && laws.diffusion_slope
                                  ? frame.form(laws.diffusion_slope + kPackSize * q)
                                  : Tensor{};
    if (tangent) {
      own.set_form(laws.least_diffusion > 0
                       ? frame.form(laws.diffusion + kPackSize * q, laws.least_diffusion)
                       : form);
      own.set(kDrift, form_slope * slope - flow);
      own.set(kReaction, frame.weight * or_zeros(laws.reaction, q));
      own.set(kStorage, frame.weight * or_zeros(laws.storage, q));
    }
    if (!laws.velocity) continue;
    const Stabilising stabilising(tables.basis.degree(), flow, form, form_slope);
    stabilising.stream.put(streams + 3 * q);
    given[q] = frame.weight * or_zeros(laws.given, q);
    if (!tangent) continue;
    own.set(kStream, stabilising.stream);
    own.set(kAlongStream, stabilising.rate);
    own.set(kByTime, stabilising.growth);
  }
  if (laws.velocity) find_residuals(tables, all, residuals);
  for (int q = 0; q < tables.points() && laws.velocity; ++q) {
    const Eight residual = residuals[q] - given[q];
    (Triple::at(all.fluxes + 3 * q) + Triple::at(streams + 3 * q) * residual)
        .put(all.fluxes + 3 * q);
    if (!tangent) continue;
    const PointTangent<float> own{tangent + kPackSize * width * q};
    own.set(kByTime, own[kByTime] * residual);
  }
  integrate(tables, all, loads);
}

ANISOTET_VECTORISED void apply_tangent(const PointTables& tables, std::span<const float> tangent,
                                       const TangentPart& part, const PackValues& x,
                                       double* loads) {
  using Form = TangentPart::Form;
  const int points = tables.points(), width = int(tangent.size()) / kPackSize / points;
  const auto at = [&](int q) { return PointTangent<const float>{&tangent[kPackSize * width * q]}; };
  const bool is_stabilised = width > kStream && part.form != Form::symmetric;
  alignas(64) Integrands all;
  alignas(64) Eight residuals[kMostRulePoints], by_time[kMostRulePoints];
  to_points(tables, x, all.values, all.fluxes);
  for (int q = 0; q < points && is_stabilised; ++q) {
    if (part.form == Form::transposed)
      residuals[q] = at(q).triple(kStream) * Triple::at(all.fluxes + 3 * q);
    by_time[q] = part.steady * at(q)[kByTime] *
                 (part.form == Form::transposed ? residuals[q] : all.values[q]);
  }
  if (is_stabilised && part.form == Form::transposed) add_from_residuals(tables, residuals, all);
  for (int q = 0; q < points; ++q) {
    const auto own = at(q);
    // The next pack's derivative follows this one.
    for (int k = 0; k < width; k += 2)
      __builtin_prefetch(own.first + tangent.size() + kPackSize * k);
    if (part.form == Form::symmetric) {
      apply_symmetric(own, width, part, all.values[q], all.fluxes + 3 * q);
      continue;
    }
    const Triple slope = Triple::at(all.fluxes + 3 * q) * (part.steady + Eight{}),
                 drift = own.triple(kDrift);
    const Eight value = all.values[q];
    Triple flux = own.form_times(slope) * (1 + part.damping + Eight{});
    all.values[q] *= part.steady * (own[kReaction] + part.damping * sizes_of(own[kReaction])) +
                     part.rate * (1 + part.damping) * own[kStorage];
    if (part.form == Form::whole) flux = flux + drift * (part.steady * value);
    if (part.form == Form::transposed)
      all.values[q] += is_stabilised ? drift * slope + by_time[q] : drift * slope;
    flux.put(all.fluxes + 3 * q);
  }
  if (is_stabilised && part.form == Form::whole) {
    find_residuals(tables, all, residuals);
    for (int q = 0; q < points; ++q)
      (Triple::at(all.fluxes + 3 * q) + at(q).triple(kStream) * (residuals[q] + by_time[q]))
          .put(all.fluxes + 3 * q);
  }
  integrate(tables, all, loads);
}

ANISOTET_VECTORISED void tangent_diagonal(const PointTables& tables, std::span<const float> tangent,
                                          double rate, double* diagonal) {
  const int size = tables.basis.size(), width = int(tangent.size()) / kPackSize / tables.points();
  for (int i = 0; i < size; ++i) {
    Eight sum{};
    for (int q = 0; q < tables.points(); ++q) {
      const double *gradient = &tables.gradients[3 * (size * q + i)],
                   own = tables.values[0][size * q + i];
      Eight value = own + Eight{},
            flux[3] = {gradient[0] + Eight{}, gradient[1] + Eight{}, gradient[2] + Eight{}};
      apply_symmetric({&tangent[kPackSize * width * q]}, width, {1, rate}, value, flux);
      sum += own * value + gradient[0] * flux[0] + gradient[1] * flux[1] + gradient[2] * flux[2];
    }
    eights(diagonal)[i] = sum;
  }
}

}  // namespace anisotet
