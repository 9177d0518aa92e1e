// anisotet._core: the public C++ interface, call for call.

#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "anisotet/error.hpp"
#include "anisotet/io.hpp"
#include "anisotet/remesh.hpp"
#include "arrays.hpp"
#include "calls.hpp"
#include "core/watch.hpp"
#include "io/text.hpp"
#include "report/summary.hpp"

namespace anisotet::python {
namespace {

using Path = std::filesystem::path;
using namespace py::literals;

SizeLimits to_limits(const py::dict& given) {
  SizeLimits limits;
  take_option(given, "hmin", limits.hmin);
  take_option(given, "hmax", limits.hmax);
  take_option(given, "gradation", limits.gradation);
  take_option(given, "aspect", limits.aspect);
  return limits;
}

using SidesTuple = std::tuple<int, int, int>;

LevelSet to_level_set(const py::dict& given) {
  LevelSet level_set;
  std::vector<SidesTuple> sides;
  take_option(given, "field", level_set.field);
  take_option(given, "level", level_set.level);
  take_option(given, "smallest_island", level_set.smallest_island);
  take_option(given, "anchors", level_set.anchors);
  take_option(given, "sides", sides);
  take_option(given, "tag", level_set.tag);
  take_option(given, "surfaces_only", level_set.surfaces_only);
  for (const auto& [region, below, above] : sides)
    level_set.sides.push_back({region, below, above});
  return level_set;
}

/// Its tag and its sides, or None.
py::object level_numbers(const std::optional<LevelSet>& level_set) {
  if (!level_set) return py::none();
  std::vector<SidesTuple> sides;
  sides.reserve(level_set->sides.size());
  for (const auto& [region, below, above] : level_set->sides)
    sides.emplace_back(region, below, above);
  return py::make_tuple(level_set->tag, sides);
}

LocalLimits to_local_limits(const py::dict& given) {
  LocalLimits local;
  take_option(given, "dimension", local.dimension);
  take_option(given, "tag", local.tag);
  take_option(given, "hmin", local.hmin);
  take_option(given, "hmax", local.hmax);
  take_option(given, "surface_tolerance", local.surface_tolerance);
  return local;
}

RemeshOptions to_remesh_options(const py::dict& given) {
  RemeshOptions options;
  options.limits = to_limits(given);
  take_option(given, "elements", options.elements);
  take_option(given, "sharp_angle", options.sharp_angle);
  take_option(given, "surface_tolerance", options.surface_tolerance);
  take_option(given, "exact_surfaces", options.exact_surfaces);
  take_option(given, "frozen_surfaces", options.frozen_surfaces);
  take_option(given, "frozen_regions", options.frozen_regions);
  take_option(given, "threads", options.threads);
  take_option(given, "periodic", options.periodic);
  take_option(given, "insert", options.insert);
  take_option(given, "swap", options.swap);
  take_option(given, "move", options.move);
  options.surfaces = given["smooth"].cast<bool>() ? Surfaces::smooth : Surfaces::facets;
  if (!given["level_set"].is_none()) options.level_set = to_level_set(given["level_set"]);
  for (const py::handle local : given["local"])
    options.local.push_back(to_local_limits(local.cast<py::dict>()));
  options.progress = interruptible(given["progress"]);
  return options;
}

py::dict quality_dict(const Quality& q) {
  return py::dict("quality_min"_a = q.quality_min, "quality_mean"_a = q.quality_mean,
                  "length_min"_a = q.length_min, "length_max"_a = q.length_max,
                  "unit_edges"_a = q.unit_edges, "q_ali_l2"_a = q.q_ali_l2,
                  "q_ali_max"_a = q.q_ali_max, "q_eq_l2"_a = q.q_eq_l2, "q_eq_max"_a = q.q_eq_max);
}

py::tuple timings_tuple(const Timings& timings) {
  py::dict seconds, operators;
  for (const auto& [name, taken] : timings.phases) seconds[py::str(name)] = taken;
  for (const auto& [name, tried, done] : timings.operators)
    operators[py::str(name)] = py::make_tuple(tried, done);
  return py::make_tuple(seconds, operators);
}

py::tuple call_read(const Path& path, const std::optional<Path>& metric_file) {
  const Watch watch(interruptible(Py_None));
  MeshFile file = without_gil([&] { return read_mesh(path, metric_file.value_or("")); });
  return py::make_tuple(to_dict(std::move(file.mesh)), to_array<double>(std::move(file.metric)),
                        readable(file.warnings));
}

std::vector<std::string> call_write(const Path& path, const py::dict& arrays,
                                    std::optional<bool> old_msh) {
  const Mesh mesh = to_mesh(arrays);
  return readable(without_gil([&] {
    if (!old_msh) return write_mesh(path, mesh);
    return write_msh(path, mesh, *old_msh ? MshVersion::v22 : MshVersion::v41);
  }));
}

void call_write_metric(const Path& path, const py::object& tensors) {
  const auto metric = to_rows<Sym3, double>(tensors);
  without_gil([&] { write_metric(path, metric); });
}

py::tuple call_remesh(const py::dict& arrays, const py::object& tensors, const py::dict& given) {
  Mesh mesh = to_mesh(arrays);
  auto metric = to_rows<Sym3, double>(tensors);
  const RemeshOptions options = to_remesh_options(given);
  std::optional<double> size;
  std::optional<std::string> field;
  take_option(given, "size", size);
  take_option(given, "field", field);
  RemeshResult result = without_gil([&] {
    if (size) return remesh_to_size(std::move(mesh), *size, options);
    if (field) return remesh_to_field(std::move(mesh), *field, options);
    if (metric.empty()) return remesh(std::move(mesh), options);
    return remesh(std::move(mesh), std::move(metric), options);
  });
  return py::make_tuple(to_dict(std::move(result.mesh)), to_array<double>(std::move(result.metric)),
                        quality_dict(result.quality), timings_tuple(result.timings),
                        level_numbers(result.level_set), readable(result.warnings));
}

py::array call_metric_from_field(const py::dict& arrays, const py::object& field,
                                 const py::dict& given) {
  const Mesh mesh = to_mesh(arrays);
  const auto values = to_rows<double>(field);
  const SizeLimits limits = to_limits(given);
  std::size_t elements = 0;
  take_option(given, "elements", elements);
  return to_array<double>(
      without_gil([&] { return metric_from_field(mesh, values, elements, limits); }));
}

py::dict call_quality(const py::dict& arrays, const py::object& tensors) {
  const Mesh mesh = to_mesh(arrays);
  const auto metric = to_rows<Sym3, double>(tensors);
  return quality_dict(without_gil([&] { return quality(mesh, metric); }));
}

void raise_as(const char* name, const Error& error) {
  const py::object type = py::module_::import("anisotet._errors").attr(name);
  PyErr_SetString(type.ptr(), to_utf8(error.what()).c_str());
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate(std::exception_ptr failure) {
  try {
    if (failure) std::rethrow_exception(failure);
  } catch (const InputError& error) {
    raise_as("InputError", error);
  } catch (const Error& error) {
    raise_as("Error", error);
  }
}

}  // namespace
}  // namespace anisotet::python

PYBIND11_MODULE(_core, core) {
  using namespace anisotet::python;
  py::register_local_exception_translator(translate);
  core.attr("version") = anisotet::program_version();
  core.def("read", call_read);
  core.def("write", call_write);
  core.def("write_metric", call_write_metric);
  core.def("remesh", call_remesh);
  core.def("metric_from_field", call_metric_from_field);
  core.def("quality", call_quality);
  bind_solve(core);
}
