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

py::tuple call_solve(const std::filesystem::path& place, const std::optional<std::string>& text,
                     const py::dict& objects, const py::dict& given) {
  SolveOptions options;
  take_option(given, "overrides", options.overrides);
  take_option(given, "out", options.out);
  take_option(given, "mesh_out", options.mesh_out);
  take_option(given, "threads", options.threads);
  take_option(given, "resume", options.resume);
  options.progress = interruptible(given["progress"]);
  const Simulation simulation = to_simulation(place, text, objects);
  SolveResult result = without_gil([&] { return run(simulation, options); });
  py::dict probes;
  for (ProbeValues& probe : result.probes) {
    probes[py::str(probe.name)] = py::make_tuple(to_array<double>(std::move(probe.distance)),
                                                 to_array<double>(std::move(probe.points)),
                                                 to_array<double>(std::move(probe.u)));
  }
  py::dict history;
  for (Column& column : result.history) {
    history[py::str(column.name)] = to_array<double>(std::move(column.values));
  }
  SolveResult evaluator;
  evaluator.evaluator = result.evaluator;
  return py::make_tuple(to_dict(std::move(result.mesh)), to_array<double>(std::move(result.u)),
                        result.summary, probes, history, std::move(evaluator),
                        readable(result.warnings));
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
      .def("flux_at", evaluate<&SolveResult::flux_at>);
  core.def("solve", call_solve);
}

}  // namespace anisotet::python
