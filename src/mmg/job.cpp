#include "mmg/job.hpp"

#include <fmt/core.h>

#include <set>

#include "core/sym3.hpp"
#include "mesh/clean.hpp"
#include "mmg/sizes.hpp"
#include "mmg/surfaces.hpp"
#include "mmg/tags.hpp"
#include "remeshing/remesh_request.hpp"

namespace anisotet::mmg {
namespace {

constexpr const char* kLevelField = "level set";
/// The rest of hausd is for the distance between the fit and the surface that the input samples.
constexpr double kShareForMesh = 0.85;
/// See refine_cut_as_mmg.
constexpr double kShareForCut = 0.11;

void require_sense(const Job& job, const Settings& settings) {
  const auto refuse_if = [](bool holds, const char* message) {
    if (holds) throw InputError(message);
  };
  const bool has_metric = !job.metric.values.empty();
  refuse_if(settings.hsiz && settings.optim, "hsiz and optim exclude each other; leave one out");
  refuse_if(has_metric && settings.hsiz,
            "hsiz cannot be used with a metric; leave it out, or move the .sol file away");
  refuse_if(has_metric && settings.optim,
            "optim cannot be used with a metric; leave it out, or move the .sol file away");
  refuse_if(settings.hsiz &&
                (settings.hsiz < settings.hmin || (settings.hmax && settings.hsiz > settings.hmax)),
            "hsiz lies outside hmin to hmax; bring it between them");
  refuse_if(!(settings.hausd > 0), "hausd must be a length above zero");
  refuse_if(settings.cuts_volume && settings.cuts_surface,
            "ls and lssurf exclude each other; leave one out");
  refuse_if(settings.cuts() && job.level_set.values.empty(),
            "there is no level set; give one value for each vertex");
  refuse_if(settings.cuts() && job.level_set.components != 1,
            "the level set must be one scalar for each vertex");
  refuse_if(has_metric && job.metric.components == 3,
            "the metric is a vector; give a size or a tensor for each vertex");
  for (const Field* field : {&job.metric, &job.level_set}) {
    if (field->values.empty() || field->values.size() == job.mesh.points.size() * field->components)
      continue;
    throw InputError(fmt::format("a solution has {} rows, but the mesh has {} vertices",
                                 field->values.size() / field->components, job.mesh.points.size()));
  }
}

/// Cleans the mesh, with its solutions in step.
void clean(Job& job, const Settings& settings) {
  Mesh& mesh = job.mesh;
  mesh.cell_fields.clear();
  mesh.point_fields.clear();
  job.level_set.name = kLevelField;
  if (settings.cuts()) mesh.point_fields.push_back(std::move(job.level_set));
  const bool has_metric = !job.metric.values.empty();
  if (has_metric) mesh.point_fields.push_back(std::move(job.metric));
  if (job.neighbours.empty()) {
    Cleaning cleaning = clean_mesh(mesh, Tangles::mend);
    std::ranges::move(cleaning.warnings, std::back_inserter(job.warnings));
    job.neighbours = std::move(cleaning.neighbours);
  }
  if (!has_metric) return;
  job.metric = std::move(mesh.point_fields.back());
  mesh.point_fields.pop_back();
}

/// Mmg passes over the references that a mesh lacks.
std::vector<LocalLimits> usable_local_limits(Job& job, const Settings& settings,
                                             const RemeshOptions& options) {
  std::array<std::set<int>, 2> known{
      {{job.mesh.triangle_tags.begin(), job.mesh.triangle_tags.end()},
       {job.mesh.regions.begin(), job.mesh.regions.end()}}};
  if (options.level_set) {
    std::set<int>& parted = known[settings.cuts_volume];
    for (const LevelSides& sides : options.level_set->sides) {
      parted.erase(sides.region);
      parted.insert({sides.below, sides.above});
    }
    if (settings.cuts_volume) known[0].insert(settings.level_tag);
  }
  std::vector<LocalLimits> usable;
  for (const LocalLimits& local : settings.local) {
    if (known[local.dimension == 3].contains(local.tag)) {
      usable.push_back(local);
    } else {
      job.warnings.push_back(
          fmt::format("no {} has the reference {}, so its local parameters are not used",
                      local.dimension == 3 ? "tetrahedron" : "triangle", local.tag));
    }
  }
  return usable;
}

/// They act only with rmc. If the mesh has none of them, the cut refuses them.
std::vector<int> usable_base_references(Job& job, const Settings& settings) {
  if (settings.base_references.empty() || !settings.cuts_volume) return {};
  if (settings.smallest_island == 0) {
    job.warnings.emplace_back("the level set's base references are not used without rmc");
    return {};
  }
  std::vector<int> usable;
  for (const int tag : settings.base_references) {
    if (std::ranges::count(job.mesh.triangle_tags, tag) > 0) {
      usable.push_back(tag);
    } else {
      job.warnings.push_back(fmt::format("no triangle has the base reference {}", tag));
    }
  }
  return usable.empty() ? settings.base_references : usable;
}

/// Mmg overrates the curvature of a cut, and its users have chosen their hausd to suit that. Taking
/// a smaller one there gives them about the number of elements that they are used to.
void refine_cut_as_mmg(const Settings& settings, std::vector<LocalLimits>& local) {
  constexpr double kAboveHmin = 1.3;
  auto own = std::ranges::find_if(local, [&](const LocalLimits& limits) {
    return limits.dimension == 2 && limits.tag == settings.level_tag;
  });
  if (own == local.end()) own = local.insert(own, {2, settings.level_tag});
  own->surface_tolerance = kShareForCut * own->surface_tolerance.value_or(settings.hausd);
  const std::optional<double> hmin = own->hmin ? own->hmin : settings.hmin,
                              hmax = own->hmax       ? own->hmax
                                     : settings.hsiz ? settings.hsiz
                                                     : settings.hmax;
  if (hmin) own->hmin = std::min(kAboveHmin * *hmin, hmax.value_or(kInfinity));
}

RemeshOptions options_for(Job& job, const Settings& settings) {
  RemeshOptions options;
  list_surfaces(job.mesh, job.neighbours, settings, job.warnings);
  if (settings.cuts()) {
    options.level_set = prepare_cut(job.mesh, settings, kLevelField);
    options.level_set->anchors = usable_base_references(job, settings);
  }
  options.surfaces = Surfaces::smooth;
  options.sharp_angle = settings.detects_angles ? settings.angle : 180;
  options.surface_tolerance = kShareForMesh * settings.hausd;
  options.local = usable_local_limits(job, settings, options);
  if (settings.cuts_volume) refine_cut_as_mmg(settings, options.local);
  options.insert = !settings.noinsert;
  options.swap = !settings.noswap;
  options.move = !settings.nomove;
  if (settings.nosurf) {
    const std::set tags(job.mesh.triangle_tags.begin(), job.mesh.triangle_tags.end());
    options.frozen_surfaces = {tags.begin(), tags.end()};
  }
  if (settings.hgrad > 1) options.limits.gradation = settings.hgrad;
  return options;
}

Field as_field(const std::vector<Sym3>& metric, bool as_tensors) {
  Field field{"metric", as_tensors ? 6 : 1, {}};
  for (const Sym3& m : metric) {
    if (as_tensors) {
      field.values.insert(field.values.end(), {m.xx, m.xy, m.xz, m.yy, m.yz, m.zz});
    } else {
      field.values.push_back(std::pow(determinant(m), -1.0 / 6));
    }
  }
  return field;
}

}  // namespace

void run(Job& job, const Settings& settings, const decltype(RemeshOptions::progress)& progress) {
  require_sense(job, settings);
  clean(job, settings);
  RemeshOptions options = options_for(job, settings);
  options.progress = progress;
  const bool is_anisotropic =
      job.metric.values.empty() ? settings.anisotropic : job.metric.components > 1;
  std::vector<Sym3> metric = choose_sizes(job.mesh, job.metric, settings, options.limits);
  const auto hausd_on = [&](std::optional<int> tag, double tolerance) {
    if (settings.cuts_volume && tag == settings.level_tag) return tolerance / kShareForCut;
    return tolerance == options.surface_tolerance ? settings.hausd : tolerance;
  };
  RemeshResult result = remesh_as_requested(std::move(job.mesh),
                                            {.metric = std::move(metric),
                                             .neighbours = std::exchange(job.neighbours, {}),
                                             .needs_uniformity = false,
                                             .promised_gap = hausd_on},
                                            options);
  std::ranges::move(result.warnings, std::back_inserter(job.warnings));
  job.quality = result.quality;
  job.mesh = std::move(result.mesh);
  job.mesh.point_fields.push_back(as_field(result.metric, is_anisotropic));
  if (settings.subdomain != 0) keep_subdomain(job.mesh, settings.subdomain);
  orient_triangles(job.mesh);
  if (settings.detects_angles) list_ridges(job.mesh, settings);
  job.metric = std::move(job.mesh.point_fields.back());
  job.level_set = settings.cuts() ? std::move(job.mesh.point_fields.front()) : Field{};
  job.mesh.point_fields.clear();
}

}  // namespace anisotet::mmg
