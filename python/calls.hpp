#pragma once

#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "arrays.hpp"
#include "io/text.hpp"

/// What all calls from Python have in common.
namespace anisotet::python {

template <class Work>
auto without_gil(const Work& work) {
  const py::gil_scoped_release released;
  return work();
}

/// Lets Ctrl-C, or an exception of the user's callback, stop the work.
inline auto interruptible(py::handle callback) {
  return [callback](std::string_view phase, double fraction) {
    const py::gil_scoped_acquire held;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (!callback.is_none()) callback(phase, fraction);
  };
}

/// Messages quote file names, which need not be UTF-8.
inline std::vector<std::string> readable(std::vector<std::string> lines) {
  for (std::string& line : lines) line = to_utf8(line);
  return lines;
}

template <class T>
void take_option(const py::dict& options, const char* name, T& value) {
  try {
    value = options[name].cast<T>();
  } catch (const py::cast_error&) {
    throw py::type_error(py::str("{} cannot be {!r}").format(name, options[name]));
  }
}

/// Adds `solve` and the evaluator of its result.
void bind_solve(py::module_& core);

}  // namespace anisotet::python
