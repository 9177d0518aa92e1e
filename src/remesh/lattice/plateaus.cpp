#include <algorithm>
#include <map>

#include "remesh/lattice/lattice.hpp"

namespace anisotet::remeshing {
namespace {

/// A plateau spans this many bins of log density, or a factor of 1.6: sizes within 8% of its own.
constexpr int kBinsPerPlateau = 8;
constexpr double kBinWidth = 0.06;
/// In cells. On a steeper slope a plateau would be too thin to pay.
constexpr double kLeastWidth = 3.0;
constexpr double kFewestElements = 1500;
/// Laying lattices takes time, so together they must cover this share of the volume.
constexpr double kLeastVolumeShare = 0.2;

/// The gently graded elements of one region, by density.
struct Survey {
  struct Bin {
    double volume = 0, metric_volume = 0;
  };
  std::map<int, Bin> bins;
  SideMetric shape;  ///< With density one.
  bool keeps_shape = true;

  static auto members(auto& self) { return std::tie(self.bins, self.shape, self.keeps_shape); }
};

bool have_one_shape(const Sym3& a, const Sym3& b) { return nearly_equal(b.xx / a.xx * a, b); }

void merge_surveys(std::map<int, Survey>& surveys, const std::map<int, Survey>& more) {
  for (const auto& [region, other] : more) {
    Survey& survey = surveys.try_emplace(region, Survey{{}, other.shape}).first->second;
    survey.keeps_shape = survey.keeps_shape && other.keeps_shape &&
                         have_one_shape(other.shape.tensor, survey.shape.tensor);
    for (const auto& [level, bin] : other.bins) {
      survey.bins[level].volume += bin.volume;
      survey.bins[level].metric_volume += bin.metric_volume;
    }
  }
}

SideMetric with_density(const SideMetric& side, double density) {
  return scaled(side, std::pow(density / side.density, 2.0 / 3));
}

void add_to_survey(const Nodes& nodes, const Cell<4>& tet, Survey& survey) {
  const SideMetric& first = nodes.metric(tet.v[0], tet.label);
  if (survey.shape.density == 0) survey.shape = with_density(first, 1);
  const auto p = nodes.points(tet.v);
  const auto gradients = barycentric_gradients(p);
  Vec3 slope;
  double level = 0;
  for (int k = 0; k < 4; ++k) {
    const SideMetric& side = nodes.metric(tet.v[k], tet.label);

    survey.keeps_shape = survey.keeps_shape && have_one_shape(side.tensor, survey.shape.tensor);
    const double own = std::log(side.density);
    slope += own * gradients[k];
    level += own / 4;
  }
  const double rise_per_cell =
      Lattice::cell_length() * std::sqrt(quadratic(inverse(first.tensor), slope));
  if (kLeastWidth * rise_per_cell > kBinsPerPlateau * kBinWidth) return;
  Survey::Bin& bin = survey.bins[int(std::floor(level / kBinWidth))];
  bin.volume += volume(p);
  bin.metric_volume += volume(p) * std::exp(level);
}

/// The fullest run of bins that overlaps none of those `taken`, with its volume.
std::optional<Plateau> take_plateau(const Survey& survey, std::vector<int>& taken,
                                    double& its_volume) {
  if (survey.bins.empty()) return {};
  Survey::Bin best;
  int best_start = 0;
  double best_score = 0;
  for (int start = survey.bins.begin()->first - kBinsPerPlateau;
       start <= survey.bins.rbegin()->first; ++start) {
    if (std::ranges::any_of(taken,
                            [&](int other) { return std::abs(other - start) < kBinsPerPlateau; }))
      continue;
    Survey::Bin run;
    double score = 0;
    for (auto bin = survey.bins.lower_bound(start);
         bin != survey.bins.lower_bound(start + kBinsPerPlateau); ++bin) {
      run.volume += bin->second.volume;
      run.metric_volume += bin->second.metric_volume;
      // The outermost bins count less, so that a peak does not end up on the rim.
      const bool on_rim = bin->first == start || bin->first == start + kBinsPerPlateau - 1;
      score += bin->second.metric_volume * (on_rim ? 0.5 : 1);
    }
    if (score <= best_score) continue;
    best = run;
    best_start = start;
    best_score = score;
  }
  if (elements_for_metric_volume(best.metric_volume) < kFewestElements) return {};
  taken.push_back(best_start);
  its_volume = best.volume;
  return Plateau{
      with_density(survey.shape, best.metric_volume / best.volume),
      {{std::exp(best_start * kBinWidth), std::exp((best_start + kBinsPerPlateau) * kBinWidth)}}};
}

}  // namespace

Lattices plan_lattices(const WorkMesh& mesh, const MetricSource& source) {
  std::map<int, Survey> surveys;
  std::map<int, double> volumes;
  double whole = 0, covered = 0;
  for (const Cell<4>& tet : mesh.tets) {
    const double own = volume(mesh.nodes.points(tet.v));
    volumes[tet.label] += own;
    whole += own;
    if (source.constant_regions().contains(tet.label)) continue;
    if (Survey& survey = surveys[tet.label]; survey.keeps_shape)
      add_to_survey(mesh.nodes, tet, survey);
  }
  surveys = mesh.team().merged(std::move(surveys), merge_surveys);
  volumes = mesh.team().sum(std::move(volumes));
  whole = mesh.team().sum(whole);

  Lattices lattices;
  const auto lay = [&](const Plateau& plateau, double its_volume) {
    const bool is_further = !lattices.empty() && lattices.back().region() == plateau.metric.region;
    Lattice lattice(mesh, source, plateau, is_further ? &lattices.back() : nullptr);
    if (!lattice.pays()) return;
    lattices.push_back(std::move(lattice));
    covered += its_volume;
  };
  for (const auto& [region, metric] : source.constant_regions()) {
    if (volumes.contains(region)) lay({scaled(metric, source.scale()), {}}, volumes[region]);
  }
  for (auto& [region, survey] : surveys) {
    std::vector<int> taken;
    while (survey.keeps_shape) {
      double its_volume = 0;
      const std::optional<Plateau> plateau = take_plateau(survey, taken, its_volume);
      if (!plateau) break;
      lay(*plateau, its_volume);
    }
  }
  if (covered < kLeastVolumeShare * whole) lattices.clear();
  return lattices;
}

}  // namespace anisotet::remeshing
