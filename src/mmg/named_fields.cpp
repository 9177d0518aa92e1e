#include "mmg/named_fields.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "anisotet/error.hpp"
#include "io/metric_field.hpp"

namespace anisotet::mmg {
namespace {

constexpr const char *kMetricLabel = ":metric", *kLevelSetLabel = ":ls";

bool has_label(const Field& field, const char* label) {
  return field.name.find(label) != std::string::npos;
}

const Field* with_label(const Mesh& mesh, const char* label, const std::string& source) {
  const Field* found = nullptr;
  for (const Field& field : mesh.point_fields) {
    if (!has_label(field, label)) continue;
    if (found) {
      throw InputError(
          fmt::format("{}: both '{}' and '{}' have \"{}\" in their names; rename one of them",
                      source, found->name, field.name, label));
    }
    found = &field;
  }
  return found;
}

const Field* named_as_metric(const Mesh& mesh, const std::string& source) {
  if (const Field* labelled = with_label(mesh, kMetricLabel, source)) return labelled;
  const auto plain = std::ranges::find(mesh.point_fields, "metric", &Field::name);
  return plain == mesh.point_fields.end() ? nullptr : &*plain;
}

/// Mmg writes all nine numbers of a tensor.
Field as_metric(const Field& field, const Mesh& mesh, const std::string& source) {
  if (field.components == 1 || field.components == 6) return field;
  Field tensors{field.name, 6, {}};
  for (const Sym3& m : metric_named(field.name, mesh, source))
    tensors.values.insert(tensors.values.end(), {m.xx, m.xy, m.xz, m.yy, m.yz, m.zz});
  return tensors;
}

}  // namespace

Field metric_in(const Mesh& mesh, const std::string& source, std::vector<std::string>& warnings) {
  if (const Field* metric = named_as_metric(mesh, source)) return as_metric(*metric, mesh, source);
  for (const Field& field : mesh.point_fields) {
    if (!field.name.starts_with("metric") && !has_label(field, "_metric")) continue;
    warnings.push_back(
        fmt::format("{}: '{}' is not taken as the metric; if it is one, end its name in \"{}\"",
                    source, field.name, kMetricLabel));
  }
  return {};
}

Field level_set_in(const Mesh& mesh, const std::string& source,
                   std::vector<std::string>& warnings) {
  if (const Field* labelled = with_label(mesh, kLevelSetLabel, source)) return *labelled;
  const Field* metric = named_as_metric(mesh, source);
  const auto is_candidate = [&](const Field& field) {
    return field.components == 1 && &field != metric;
  };
  const auto first = std::ranges::find_if(mesh.point_fields, is_candidate);
  if (first == mesh.point_fields.end()) return {};
  if (std::ranges::count_if(mesh.point_fields, is_candidate) > 1) {
    warnings.push_back(fmt::format(
        "{}: of several fields, '{}' is taken as the level set; to choose, end a name in \"{}\"",
        source, first->name, kLevelSetLabel));
  }
  return *first;
}

bool has_named_level_set(const Mesh& mesh) {
  return std::ranges::any_of(mesh.point_fields,
                             [](const Field& field) { return has_label(field, kLevelSetLabel); });
}

Field any_metric_in(const Mesh& mesh, const std::string& source,
                    std::vector<std::string>& warnings) {
  if (named_as_metric(mesh, source) || mesh.point_fields.empty())
    return metric_in(mesh, source, warnings);
  if (mesh.point_fields.size() > 1) {
    warnings.push_back(fmt::format(
        "{}: of several fields, '{}' is taken as the metric; to choose, end a name in \"{}\"",
        source, mesh.point_fields[0].name, kMetricLabel));
  }
  return as_metric(mesh.point_fields[0], mesh, source);
}

}  // namespace anisotet::mmg
