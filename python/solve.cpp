#include "anisotet/simulation.hpp"
#include "calls.hpp"

namespace anisotet::python {
namespace {

/// The solver calls it, and may drop it, on threads that do not hold the interpreter's lock.
Function to_function(const py::object& batch) {
  const std::shared_ptr<py::object> held(new py::object(batch), [](py::object* object) {
    const py::gil_scoped_acquire lock;
    delete object;
  });
  const auto values = [held](std::span<const Vec3> places, double t, std::span<const double> u) {
    const std::size_t count = places.size();
    std::vector<double> axes(3 * count);
    for (std::size_t i = 0; i < count; ++i) {
      axes[i] = places[i].x;
      axes[count + i] = places[i].y;
      axes[2 * count + i] = places[i].z;
    }
    axes.insert(axes.end(), u.begin(), u.end());
    const py::gil_scoped_acquire lock;
    return to_rows<double>((*held)(to_array<double>(std::move(axes)), t));
  };
  Function function{
      [values](std::span<const Vec3> places, double t) { return values(places, t, {}); },
      batch.attr("varies_in_time").cast<bool>(), batch.attr("varies_in_space").cast<bool>()};
  if (batch.attr("varies_with_u").cast<bool>()) function.values_with_u = values;
  return function;
}

/// With `text`, `place` is the folder of the case's files; without, it is the case file. `objects`
/// has what TOML cannot hold, by key: the mesh, arrays with a row for each item, and functions.
Simulation to_simulation(const std::filesystem::path& place, const std::optional<std::string>& text,
                         const py::dict& objects) {
  Simulation simulation = text ? Simulation::parse(*text, place) : Simulation::read(place);
  for (const auto& [name, given] : objects) {
    const auto key = name.cast<std::string>();
    const auto object = py::reinterpret_borrow<py::object>(given);
    if (py::isinstance<py::dict>(object)) {
      simulation.set_mesh(to_mesh(object));
    } else if (py::isinstance<py::array>(object)) {
      simulation.set(key, Field{key, int(py::array(object).shape(1)), to_rows<double>(object)});
    } else {
      simulation.set(key, to_function(object));
    }
  }
  return simulation;
}

SolveOptions to_options(const py::dict& given) {
  SolveOptions options;
  take_option(given, "overrides", options.overrides);
  take_option(given, "out", options.out);

  take_option(given, "threads", options.threads);

  options.progress = interruptible(given["progress"]);
  return options;
}

py::dict to_columns(std::vector<Column> columns) {
  py::dict all;
  for (Column& column : columns)
    all[py::str(column.name)] = to_array<double>(std::move(column.values));
  return all;
}

py::tuple to_tuple(SolveResult result) {
  py::dict probes;
  for (ProbeValues& probe : result.probes) {
    probes[py::str(probe.name)] = py::make_tuple(to_array<double>(std::move(probe.distance)),
                                                 to_array<double>(std::move(probe.points)),
                                                 to_array<double>(std::move(probe.u)));
  }
  const py::dict history = to_columns(std::move(result.history));
  SolveResult evaluator;
  evaluator.evaluator = result.evaluator;
  return py::make_tuple(to_dict(std::move(result.mesh)), to_array<double>(std::move(result.u)),
                        result.summary, probes, history, std::move(evaluator),
                        readable(result.warnings));
}

py::tuple call_solve(const std::filesystem::path& place, const std::optional<std::string>& text,
                     const py::dict& objects, const py::dict& given) {
  SolveOptions options = to_options(given);
  take_option(given, "mesh_out", options.mesh_out);
  take_option(given, "resume", options.resume);
  take_option(given, "sensitivities", options.sensitivities);
  const Simulation simulation = to_simulation(place, text, objects);
  return to_tuple(without_gil([&] { return run(simulation, options); }));
}

py::tuple call_fit(const std::filesystem::path& place, const std::optional<std::string>& text,
                   const py::dict& objects, const py::dict& given) {
  const SolveOptions options = to_options(given);
  const Simulation simulation = to_simulation(place, text, objects);
  FitResult result = without_gil([&] { return fit(simulation, options); });
  return py::make_tuple(result.summary, to_columns(std::move(result.forecast)),
                        to_tuple(std::move(result.solution)));
}

py::array call_gradient(const SolveResult& solved, const std::string& result,
                        const std::string& coefficient, const py::object& weights) {
  const auto own = to_rows<double>(weights);
  return to_array<double>(
      without_gil([&] { return solved.gradient(result, coefficient, own).values; }));
}

template <auto kEvaluate>
py::array evaluate(const SolveResult& result, const py::object& points) {
  const auto places = to_rows<Vec3, double>(points);
  return to_array<double>(without_gil([&] { return (result.*kEvaluate)(places); }));
}

}  // namespace

void bind_solve(py::module_& core) {
  py::class_<SolveResult>(core, "Evaluator")
      .def("at", evaluate<&SolveResult::at>)
      .def("flux_at", evaluate<&SolveResult::flux_at>)
      .def("gradient", call_gradient);
  core.def("solve", call_solve);
  core.def("fit", call_fit);
}

}  // namespace anisotet::python
