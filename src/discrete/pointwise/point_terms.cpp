#include "discrete/pointwise/point_terms.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/subspace.hpp"
#include "discrete/equations.hpp"
#include "discrete/tuning.hpp"

namespace anisotet {
namespace {

int degree_of_terms(const System& system) {
  const Problem& problem = system.problem;
  const int order = system.space.order();
  const Traits traits = problem.traits_of_regions();
  const bool has_mass = problem.is_in_time || traits.may_fix_level || traits.has_velocity;
  const int curved = has_curved_elements(system.mesh) ? 2 * system.mesh.curving->order : 0;
  return std::max({has_mass ? 2 * order : 2 * order - 2, curved, tuning::kLeastLoadDegree});
}

template <class T>
const T* from_place(const std::vector<T>& all, std::size_t first) {
  return all.empty() ? nullptr : &all[first];
}

}  // namespace

/// As PackLaws, for a whole run.
struct PointTerms::RunTerms {
  std::vector<Sym3> diffusion{}, diffusion_slope{};
  std::vector<Vec3> velocity{};
  std::vector<double> taken{}, given{}, reaction{}, storage{};
  double stored = 0;  ///< In the rank's own tetrahedra.
};

PointTerms::PointTerms(const System& system)
    : layout(system, degree_of_terms(system)), faces(system), system_(system) {
  for (const PointLayout::Run& run : layout.runs) {
    const Coefficient<Sym3>& diffusion = material_of(system.problem, run.region).diffusion;
    least_diffusion_.push_back(diffusion.varies.in_u
                                   ? tuning::kLeastDiffusion *
                                         trace(diffusion(layout.part_of(layout.places, run)[0]))
                                   : 0);
  }
}

void PointTerms::guarded(std::span<const double> u, bool stores,
                         const std::function<void(double)>& work) const {
  Team& team = system_.halo.team();
  const auto [lowest, highest] = value_range(system_, u);
  const double size = std::max({-lowest, highest, std::abs(system_.problem.level)});
  const auto prepare = [&, low = limits.nearest_to(lowest),
                        high = limits.nearest_to(highest)](const PointLayout::Run& run) {
    const Coefficient<double>& storage = material_of(system_.problem, run.region).storage;
    if (!storage.varies.in_u || !material_of(system_.problem, run.region).content.is_zero()) return;
    if (std::exchange(times_of_contents_[run.region], storage.time()) != storage.time() &&
        storage.varies.in_time)
      contents_.erase(run.region);
    if (!contents_.contains(run.region)) {
      std::vector<Vec3> places;
      for (const PointLayout::Run& own : layout.runs) {
        if (own.region == run.region) places.push_back(layout.part_of(layout.places, own)[0]);
      }
      const std::size_t count = std::min(places.size(), tuning::kPlacesOfContent);
      for (std::size_t k = 0; k < count; ++k) places[k] = places[k * places.size() / count];
      places.resize(count);
      contents_.try_emplace(run.region, storage, std::move(places));
    }
    Content& content = contents_.at(run.region);
    content.cover(low, high);
    const double width = limits.highest - limits.lowest;
    stiffenings_[run.region] = 0;
    try {
      if (width > 0 && width < kInfinity)
        stiffenings_[run.region] = content.mean(limits.lowest, limits.highest) / width;
    } catch (const InputError&) {
      // The storage need not hold where u never comes.
    }
  };
  const auto fault = fault_in(team, [&] {
    for (std::size_t k = 0; k < layout.runs.size() && stores; ++k) {
      if (k == 0 || layout.runs[k].region != layout.runs[k - 1].region) prepare(layout.runs[k]);
    }
    work(size > 0 ? size : 1);
  });
  if (fault) throw LawFault(*fault);
}

std::vector<double> PointTerms::content_at(const PointLayout::Run& run, std::span<const double> u,
                                           const LimitedLaws& laws,
                                           std::vector<double>* storage) const {
  const Coefficient<double>& term = material_of(system_.problem, run.region).storage;
  std::vector<double> slopes = laws.storage_of(term), content(u.size());
  if (const auto& known = material_of(system_.problem, run.region).content; !known.is_zero()) {
    content = laws.values_of(known);
    for (std::size_t i = 0; i < u.size(); ++i) content[i] += slopes[i] * (u[i] - laws.within[i]);
  } else if (term.varies.in_u) {
    content = contents_.at(run.region)(layout.part_of(layout.places, run), laws.within);
    // Beyond a bound the storage grows, or a little latent heat would throw u far out.
    const double stiffening = stiffenings_.at(run.region);
    for (std::size_t i = 0; i < u.size(); ++i) {
      const double beyond = u[i] - laws.within[i], more = stiffening * std::abs(beyond);
      content[i] += (slopes[i] + more / 2) * beyond;
      slopes[i] += more;
    }
  } else {
    for (std::size_t i = 0; i < u.size(); ++i) content[i] = slopes[i] * u[i];
  }
  for (std::size_t i = 0; i < u.size() && !factors.empty(); ++i) {
    const double factor = factor_at(run.first + i / layout.points_each(), i);
    content[i] *= factor;
    slopes[i] *= factor;
  }
  if (storage) *storage = std::move(slopes);
  return content;
}

PointTerms::Storing PointTerms::storing_of(const Shift& shift) const {
  if (shift.rate == 0) return {};
  Storing storing{shift.rate, std::vector<double>(layout.places.size())};
  const auto add = [&](double share, std::span<const double> coefficients) {
    guarded(coefficients, true, [&](double scale) {
      parallel_tasks(layout.runs.size(), [&](std::size_t k) {
        const PointLayout::Run& run = layout.runs[k];
        const std::vector<double> u = layout.interpolate(run, coefficients).values;
        add_scaled(
            share,
            content_at(run, u, {layout.part_of(layout.places, run), u, limits, scale}, nullptr),
            layout.part_of(storing.base, run));
      });
      const std::vector<double> at_sites = sites_.contents(coefficients);
      storing.at_sites.resize(at_sites.size());
      add_scaled(share, at_sites, storing.at_sites);
    });
  };

  if (shift.start.empty() || !system_.traits.stores_by_u) {
    add(1, shift.base);
    return storing;
  }
  std::vector<double> stage(shift.base.size());
  for (std::size_t v = 0; v < stage.size(); ++v)
    stage[v] = shift.start[v] + (shift.base[v] - shift.start[v]) / shift.reach;
  add(1 - shift.reach, shift.start);
  add(shift.reach, stage);
  return storing;
}

PointTerms::RunTerms PointTerms::terms_of(const PointLayout::Run& run, std::span<const double> u,
                                          const Request& request, double scale) const {
  const Law& law = material_of(system_.problem, run.region);
  const LimitedLaws laws(layout.part_of(layout.places, run), u, limits, scale);
  const bool lags = !request.lagged.empty() && law.diffusion.varies.in_u;
  RunTerms terms{lags ? LimitedLaws(layout.part_of(layout.places, run),
                                    layout.interpolate(run, request.lagged).values, limits, scale)
                            .values_of(law.diffusion)
                      : laws.values_of(law.diffusion)};
  if (request.tangent && law.diffusion.varies.in_u && !lags)
    terms.diffusion_slope = laws.slopes_of(law.diffusion);
  if (law.mobility.varies.in_u) {
    const std::vector<double> factors_of_d = laws.values_of(law.mobility);
    const std::vector<double> slopes =
        request.tangent ? laws.slopes_of(law.mobility) : std::vector<double>();
    terms.diffusion_slope.resize(slopes.size());
    for (std::size_t i = 0; i < slopes.size(); ++i)
      terms.diffusion_slope[i] =
          factors_of_d[i] * terms.diffusion_slope[i] + slopes[i] * terms.diffusion[i];
    for (std::size_t i = 0; i < u.size(); ++i)
      terms.diffusion[i] = factors_of_d[i] * terms.diffusion[i];
  }
  if (system_.traits.has_velocity) terms.velocity = laws.values_of(law.velocity);
  if (!law.velocity.is_zero() && !law.source.varies.in_u && !law.source.is_zero())
    terms.given = laws.values_of(law.source);
  terms.taken.resize(u.size());
  if (request.tangent) terms.reaction.resize(u.size());
  if (law.source.varies.in_u)
    laws.take_source(law.source, request.share_of_sources, terms.taken, terms.reaction);
  laws.take_exchange(law, terms.taken, terms.reaction);
  if (!request.storing || request.storing->rate == 0) return terms;

  const std::vector<double> content = content_at(run, u, laws, &terms.storage);
  const auto base = layout.part_of(request.storing->base, run);
  const auto weights = layout.part_of(layout.weights, run);
  const auto own = Index(own_tets(system_.mesh));
  for (std::size_t pack = 0, i = 0; pack < run.packs; ++pack) {
    const Index* tets = &layout.tets[kPackSize * (run.first + pack)];
    for (const std::size_t end = i + layout.points_each(); i < end; ++i) {
      const double stored = request.storing->rate * (content[i] - base[i]);
      terms.taken[i] += stored;
      terms.stored += tets[i % kPackSize] < own ? weights[i] * stored : 0;
    }
  }
  return terms;
}

double PointTerms::add_surplus(const FineValues& values, const Request& request,
                               std::span<double> surplus) const {
  const std::size_t each = layout.points_each(),
                    width = each * tangent_width(system_.traits.has_velocity);
  TangentData* tangent = request.tangent;
  if (tangent) tangent->at_points.resize(layout.packs() * width);
  std::vector<double> stored(layout.runs.size());
  guarded(values.u, request.storing && request.storing->rate != 0, [&](double scale) {
    layout.add_loads(-1, surplus, [&](const PointLayout::Run& run, double* loads) {
      const auto [u, slopes] = layout.interpolate(run, values.u, values.low, true);
      const RunTerms terms = terms_of(run, u, request, scale);
      const std::size_t number = &run - layout.runs.data();
      stored[number] = terms.stored;
      for (std::size_t k = 0; k < run.packs; ++k) {
        PackLaws laws{.diffusion = &terms.diffusion[k * each],
                      .diffusion_slope = from_place(terms.diffusion_slope, k * each),
                      .velocity = from_place(terms.velocity, k * each),
                      .taken = &terms.taken[k * each],
                      .given = from_place(terms.given, k * each),
                      .reaction = from_place(terms.reaction, k * each),
                      .storage = from_place(terms.storage, k * each),
                      .least_diffusion = least_diffusion_[number]};
        layout.give_frames(run.first + k, laws);
        evaluate_pack(layout.tables, laws, &u[k * each], &slopes[3 * k * each],
                      loads + k * layout.nodes_each(),
                      tangent ? &tangent->at_points[(run.first + k) * width] : nullptr);
      }
    });
    faces.evaluate(
        values.u, limits, scale, [&](Index node, int, double out, bool) { surplus[node] -= out; },
        tangent ? &tangent->on_faces : nullptr);
    sites_.add_flows(values.u, surplus);
    if (tangent) sites_.add_entries(values.u, scale, tangent->on_faces);
    if (!request.storing || request.storing->rate == 0) return;
    std::vector<double> gains = sites_.contents(values.u);
    add_scaled(-1, request.storing->at_sites, gains);
    stored.push_back(-sites_.integrate(-request.storing->rate, gains, surplus));
  });
  return system_.halo.team().sum(sum_of(stored));
}

void PointTerms::integrate(const PointLayout::Run& run, std::vector<double> values,
                           double* loads) const {
  std::ranges::transform(values, layout.part_of(layout.weights, run), values.begin(),
                         std::multiplies());
  for (std::size_t k = 0; k < run.packs; ++k)
    integrate_pack(layout.tables, &values[k * layout.points_each()],
                   loads + k * layout.nodes_each());
}

PointFlows PointTerms::flows(std::span<const double> u) const {
  PointFlows found{std::vector<double>(u.size()), {}};
  guarded(u, false, [&](double scale) {
    const auto note = [&](Index, int tag, double out, bool is_contact) {
      if (is_contact) return;
      found.outflow[tag] += out;
      (out > 0 ? found.leaving : found.entering) += std::abs(out);
    };
    faces.evaluate(u, limits, scale, note, nullptr);
    if (!system_.problem.traits_of_regions().may_fix_level) return;
    layout.add_loads(-1, found.from_regions, [&](const PointLayout::Run& run, double* loads) {
      const Law& law = material_of(system_.problem, run.region);
      const std::vector<double> values = layout.interpolate(run, u).values;
      const LimitedLaws laws(layout.part_of(layout.places, run), values, limits, scale);
      std::vector<double> taken(values.size());
      if (law.source.varies.in_u) laws.take_source(law.source, 1, taken, {});
      laws.take_exchange(law, taken, {});
      integrate(run, std::move(taken), loads);
    });
  });
  return found;
}

std::vector<double> PointTerms::contents(std::span<const double> u) const {
  std::vector<double> sums(u.size());
  guarded(u, true, [&](double scale) {
    layout.add_loads(1, sums, [&](const PointLayout::Run& run, double* loads) {
      const std::vector<double> values = layout.interpolate(run, u).values;
      integrate(run,
                content_at(run, values, {layout.part_of(layout.places, run), values, limits, scale},
                           nullptr),
                loads);
    });
    sites_.integrate(1, sites_.contents(u), sums);
  });
  return sums;
}

double PointTerms::shortfall() const {
  if (shortfall_) return *shortfall_;
  std::vector<double> sums(layout.runs.size());
  const auto own = Index(own_tets(system_.mesh));
  parallel_tasks(sums.size(), [&](std::size_t k) {
    const PointLayout::Run& run = layout.runs[k];
    const auto content = contents_.find(run.region);
    if (content == contents_.end()) return;
    const auto weights = layout.part_of(layout.weights, run);
    const std::vector<double> lacks = content->second.shortfall(layout.part_of(layout.places, run));
    for (std::size_t i = 0; i < lacks.size(); ++i) {
      const std::size_t pack = run.first + i / layout.points_each();
      if (layout.tets[kPackSize * pack + i % kPackSize] < own)
        sums[k] += weights[i] * lacks[i] * factor_at(pack, i);
    }
  });
  return shortfall_.emplace(system_.halo.team().sum(sum_of(sums)));
}

std::vector<double> PointTerms::mean_sizes(std::span<const double> u,
                                           std::span<const double> error) const {
  std::vector<double> sizes(system_.mesh.tets.size());
  parallel_tasks(layout.runs.size(), [&](std::size_t k) {
    const PointLayout::Run& run = layout.runs[k];
    const std::vector<double> values = layout.interpolate(run, u).values,
                              errors = layout.interpolate(run, error).values;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Index t =
          layout.tets[kPackSize * (run.first + i / layout.points_each()) + i % kPackSize];
      if (t != kNone)
        sizes[t] += layout.tables.rule[i % layout.points_each() / kPackSize].weight *
                    std::abs(limits.nearest_to(values[i] + errors[i]) - values[i]);
    }
  });
  return sizes;
}

void PointTerms::join_nodes(DisjointSets& sets) const {
  for (std::size_t pack = 0; pack < layout.packs(); ++pack) {
    const std::span<const Index> nodes = layout.nodes_of(pack);
    for (std::size_t n = kPackSize; n < nodes.size(); ++n)
      sets.join(nodes[n], nodes[n % kPackSize]);
  }
  faces.for_each_contact_pair([&](Index a, Index b) { sets.join(a, b); });
}

}  // namespace anisotet
