#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <cstring>
#include <memory>
#include <vector>

#include "anisotet/mesh.hpp"

/// Meshes cross the border as dicts of arrays. The Python side checks and gives the shapes.
namespace anisotet::python {

namespace py = pybind11;

/// Copies an array into rows that consist of Scalar alone.
template <class Row, class Scalar = Row>
std::vector<Row> to_rows(const py::object& values) {
  const py::array_t<Scalar, py::array::c_style | py::array::forcecast> array(values);
  std::vector<Row> rows(array.nbytes() / sizeof(Row));
  if (!rows.empty()) {
    std::memcpy(static_cast<void*>(rows.data()), array.data(), rows.size() * sizeof(Row));
  }
  return rows;
}

/// An array that takes over the rows' memory. It has one axis where a row is one number.
template <class Scalar, class Row>
py::array_t<Scalar> to_array(std::vector<Row> rows, std::size_t rows_in_one = 1) {
  const std::size_t width = rows_in_one * sizeof(Row) / sizeof(Scalar);
  std::vector<std::size_t> shape{rows.size() / rows_in_one};
  if (width > 1) shape.push_back(width);
  auto owned = std::make_unique<std::vector<Row>>(std::move(rows));
  const auto* data = reinterpret_cast<const Scalar*>(owned->data());
  const py::capsule owner(owned.release(),
                          [](void* vector) { delete static_cast<std::vector<Row>*>(vector); });
  return py::array_t<Scalar>(shape, data, owner);
}

Mesh to_mesh(const py::dict& arrays);
py::dict to_dict(Mesh mesh);

}  // namespace anisotet::python
