#include "discrete/element_kernels.hpp"
#include "discrete/pack_products.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>
#include <mutex>

namespace anisotet {
namespace {

constexpr int kMostPoints = kHighestOrder * kHighestOrder * kHighestOrder;

int in_eights(int count) { return (count + kPackSize - 1) / kPackSize * kPackSize; }

std::vector<double> mass_of(const Basis& basis) {
  std::vector<double> means;
  for (int i = 0; i < basis.size(); ++i) {
    for (int j = 0; j < basis.size(); ++j) means.push_back(basis.mass(i, j));
  }
  return means;
}

struct FormLanes {
  /// Missing ones repeat the last.
  explicit FormLanes(std::span<const Sym3> forms) {
    const auto lanes = [&](auto member) {
      const auto at = [&](std::size_t k) { return forms[std::min(k, forms.size() - 1)].*member; };
      return Eight{at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)};
    };
    xx = lanes(&Sym3::xx), xy = lanes(&Sym3::xy), xz = lanes(&Sym3::xz);
    yy = lanes(&Sym3::yy), yz = lanes(&Sym3::yz), zz = lanes(&Sym3::zz);
  }
  explicit FormLanes(const CompactForms& roots) {
    const auto lanes = [](const std::array<float, kPackSize>& entries) {
      using EightFloats [[gnu::vector_size(32)]] = float;
      EightFloats narrow;
      std::memcpy(&narrow, entries.data(), sizeof narrow);
      return __builtin_convertvector(narrow, Eight);
    };
    xx = lanes(roots.xx), xy = lanes(roots.xy), xz = lanes(roots.xz);
    yy = lanes(roots.yy), yz = lanes(roots.yz), zz = lanes(roots.zz);
  }
  Eight xx, xy, xz, yy, yz, zz;
};

Eight eight_from(const double* values) {
  Eight loaded;
  std::memcpy(&loaded, values, sizeof loaded);
  return loaded;
}

ANISOTET_VECTORISED void add_entries_of_form(const ElementTables& tables, const Sym3& form,
                                             std::span<double> entries) {
  const std::size_t count = entries.size();
  const auto entry = [&](std::size_t k, const auto& read) {
    const double* own = &tables.stiffness[k];
    return read(&entries[k]) + form.xx * read(own) + form.xy * read(own + count) +
           form.xz * read(own + 2 * count) + form.yy * read(own + 3 * count) +
           form.yz * read(own + 4 * count) + form.zz * read(own + 5 * count);
  };
  std::size_t k = 0;
  for (; k + kPackSize <= count; k += kPackSize) {
    const Eight sums = entry(k, eight_from);
    std::memcpy(&entries[k], &sums, sizeof sums);
  }
  for (; k < count; ++k) entries[k] = entry(k, [](const double* value) { return *value; });
}

ANISOTET_VECTORISED void add_entries_at_points(const ElementTables& tables,
                                               std::span<const Sym3> forms,
                                               std::span<double> entries) {
  const int size = tables.basis.size(), width = in_eights(size), depth = 3 * int(forms.size());
  alignas(64) Eight fluxes[3 * kMostPoints];
  for (int column = 0; column < size; column += kPackSize) {
    for (int k = 0; k < depth; k += 3) {
      const double* slopes = &tables.slopes[k * width + column];
      const Eight a = eight_from(slopes), b = eight_from(slopes + width),
                  c = eight_from(slopes + 2 * width);
      const Sym3& f = forms[k / 3];
      fluxes[k] = f.xx * a + f.xy * b + f.xz * c;
      fluxes[k + 1] = f.xy * a + f.yy * b + f.yz * c;
      fluxes[k + 2] = f.xz * a + f.yz * b + f.zz * c;
    }
    for (int row = column; row < size; row += kPackSize) {
      Eight sums[kPackSize] = {};
      for (int k = 0; k < depth; ++k) {
#pragma GCC unroll 8
        for (int i = 0; i < kPackSize; ++i)
          sums[i] += tables.slopes[k * width + row + i] * fluxes[k];
      }
      double tile[kPackSize][kPackSize];
      std::memcpy(tile, sums, sizeof tile);
      for (int i = row; i < std::min(size, row + kPackSize); ++i) {
        for (int j = column; j < std::min(i + 1, column + kPackSize); ++j)
          entries[i * (i + 1) / 2 + j] += tile[i - row][j - column];
      }
    }
  }
}

}  // namespace

void CompactForms::set(std::size_t lane, const Sym3& form) {
  // Rounding may leave a pivot that should be tiny at zero or below.
  const auto root = [](double pivot, double entry) {
    return std::sqrt(std::max(pivot, 1e-16 * entry));
  };
  const double a = std::sqrt(form.xx), b = form.xy / a, c = form.xz / a;
  const double d = root(form.yy - b * b, form.yy), e = (form.yz - b * c) / d;
  xx[lane] = float(a), xy[lane] = float(b), xz[lane] = float(c);
  yy[lane] = float(d), yz[lane] = float(e),
  zz[lane] = float(root(form.zz - c * c - e * e, form.zz));
}

Sym3 CompactForms::whole(std::size_t lane) const {
  return outer(Vec3{xx[lane], xy[lane], xz[lane]}) + outer(Vec3{0, yy[lane], yz[lane]}) +
         outer(Vec3{0, 0, zz[lane]});
}

const ElementTables& ElementTables::of_order(int order, int of_rule) {
  constexpr int kKinds = kHighestOrder * kHighestOrder;
  static std::array<std::unique_ptr<ElementTables>, kKinds> all;
  static std::array<std::once_flag, kKinds> made;
  of_rule = std::max(order, of_rule);
  const int kind = (order - 1) * kHighestOrder + of_rule - 1;
  std::call_once(made[kind], [&] { all[kind] = std::make_unique<ElementTables>(order, of_rule); });
  return *all[kind];
}

ElementTables::ElementTables(int order, int of_rule)
    : basis(basis_of(4, order)),
      below(basis_of(4, order - 1)),
      shapes(stiffness_rule(of_rule), order),
      mass(mass_of(basis)),
      below_mass(mass_of(below)) {
  const std::size_t points = shapes.rule.size(), width = in_eights(basis.size());
  from_points.resize(points * below.size());
  slopes.resize(3 * points * width);
  for (std::size_t q = 0; q < points; ++q) {
    for (int i = 0; i < below.size(); ++i)
      from_points[i * points + q] = at_points.emplace_back(below.value(i, shapes.rule[q].at));
    for (int k = 0; k < 3 * basis.size(); ++k)
      slopes[(3 * q + k % 3) * width + k / 3] = component(shapes.slopes(q)[k / 3], k % 3) / order;
  }
  const std::size_t each = basis.size() * (basis.size() + 1) / 2;
  stiffness.resize(6 * each);
  for (std::size_t k = 0;
       const auto member : {&Sym3::xx, &Sym3::xy, &Sym3::xz, &Sym3::yy, &Sym3::yz, &Sym3::zz}) {
    std::vector<Sym3> forms(points);
    for (std::size_t q = 0; q < points; ++q) forms[q].*member = shapes.rule[q].weight;
    add_entries_at_points(*this, forms, std::span(stiffness).subspan(each * k++, each));
  }
}

ANISOTET_VECTORISED void gather_pack(std::span<const Index> nodes, const double* x,
                                     PackValues& into) {
  for (std::size_t i = 0; i < nodes.size() / kPackSize; ++i) {
    const Index* n = &nodes[kPackSize * i];
    into.of[i] = Eight{x[n[0]], x[n[1]], x[n[2]], x[n[3]], x[n[4]], x[n[5]], x[n[6]], x[n[7]]};
  }
}

ANISOTET_VECTORISED void scatter_pack(std::span<const Index> nodes, std::size_t count,
                                      double factor, const PackValues& loads, double* y) {
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t i = 0; i < nodes.size() / kPackSize; ++i)
      y[nodes[kPackSize * i + k]] += factor * loads.of[i][k];
  }
}

ANISOTET_VECTORISED void apply_stiffness(const ElementTables& tables, std::span<const Sym3> forms,
                                         const PackValues& x, PackValues& y) {
  alignas(64) Eight slopes[3 * kMostBelow], fluxes[3 * kMostBelow];
  find_slopes(tables, x, slopes);
  multiply_table<3>(tables.below_mass, tables.below.size(), slopes, fluxes);
  const FormLanes f(forms);
  for (Eight* v = fluxes; v < fluxes + 3 * tables.below.size(); v += 3) {
    const Eight a = v[0], b = v[1], c = v[2];
    v[0] = f.xx * a + f.xy * b + f.xz * c;
    v[1] = f.xy * a + f.yy * b + f.yz * c;
    v[2] = f.xz * a + f.yz * b + f.zz * c;
  }
  spread_fluxes(tables, fluxes, y);
}

ANISOTET_VECTORISED void apply_stiffness(const ElementTables& tables,
                                         std::span<const CompactForms> forms, const PackValues& x,
                                         PackValues& y) {
  alignas(64) Eight slopes[3 * kMostBelow], fluxes[3 * kMostPoints];
  const std::size_t points = tables.shapes.rule.size();
  find_slopes(tables, x, slopes);
  multiply_table<3>(tables.at_points, tables.below.size(), slopes, fluxes);
  for (std::size_t q = 0; q < points; ++q) {
    const FormLanes f(forms[q]);
    Eight* v = fluxes + 3 * q;
    const Eight a = f.xx * v[0] + f.xy * v[1] + f.xz * v[2], b = f.yy * v[1] + f.yz * v[2],
                c = f.zz * v[2];
    v[0] = f.xx * a;
    v[1] = f.xy * a + f.yy * b;
    v[2] = f.xz * a + f.yz * b + f.zz * c;
  }
  multiply_table<3>(tables.from_points, int(points), fluxes, slopes);
  spread_fluxes(tables, slopes, y);
}

ANISOTET_VECTORISED void add_mass_product(const ElementTables& tables,
                                          std::span<const double> factors, const PackValues& x,
                                          PackValues& y) {
  PackValues means;
  multiply_table<1>(tables.mass, tables.basis.size(), x.of, means.of);
  const Eight lanes = eight_from(factors.data());
  for (int i = 0; i < tables.basis.size(); ++i) y.of[i] += lanes * means.of[i];
}

ANISOTET_VECTORISED void add_point_product(std::span<const double> values,
                                           std::span<const double> factors, const PackValues& x,
                                           PackValues& y) {
  Eight value{};
  for (std::size_t i = 0; i < values.size(); ++i) value += values[i] * x.of[i];
  value *= eight_from(factors.data());
  for (std::size_t i = 0; i < values.size(); ++i) y.of[i] += values[i] * value;
}

void add_stiffness_entries(const ElementTables& tables, std::span<const Sym3> forms,
                           std::span<double> entries) {
  forms.size() == 1 ? add_entries_of_form(tables, forms[0], entries)
                    : add_entries_at_points(tables, forms, entries);
}

}  // namespace anisotet
