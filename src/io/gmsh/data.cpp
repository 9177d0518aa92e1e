// The $NodeData and $ElementData sections.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/gmsh/reader.hpp"
#include "io/tensor_order.hpp"

namespace anisotet::gmsh {
namespace {

struct DataHeader {
  std::string name;
  int components = 0;
  std::size_t rows = 0;
};

DataHeader read_data_header(Scanner& in) {
  const bool binary = std::exchange(in.binary, false);
  DataHeader header;
  for (std::size_t i = 0, names = in.plausible(in.integer(), 1); i < names; ++i) {
    std::string name = in.quoted_name();
    if (i == 0) header.name = std::move(name);
  }
  for (std::size_t i = in.plausible(in.integer(), 1); i > 0; --i) in.real();
  std::vector<int> integers(in.plausible(in.integer(), 1));  // Time step, components, rows, ...
  for (int& integer : integers) integer = in.tag();
  if (integers.size() < 3 || integers[1] < 1) {
    in.fail(fmt::format("{} needs three integer tags: time step, components and rows", in.section));
  }
  in.line();
  in.binary = binary;
  header.components = integers[1];
  header.rows = in.plausible(integers[2], std::size_t{1} + header.components);
  if (header.name.empty()) header.name = "field";
  return header;
}

/// Gmsh has only full tensors.
void fold_if_symmetric(Field& field) {
  if (field.components != 9) return;
  for (std::size_t i = 0; i < field.values.size(); i += 9) {
    const double* t = &field.values[i];
    if (t[1] != t[3] || t[2] != t[6] || t[5] != t[7]) return;
  }
  to_sym3_order(field, kFullTensor);
}

}  // namespace

void read_data(Reader& file, bool at_nodes) {
  Scanner& in = file.in;
  const DataHeader header = read_data_header(in);
  if (!at_nodes && !file.tets) file.tets.emplace(file.tet_numbers);
  const std::size_t items = at_nodes ? file.draft.mesh.points.size() : file.tet_numbers.size();
  auto& fields = at_nodes ? file.point_fields : file.cell_fields;

  // A section with a known name is another partition or a later time step.
  auto partial = std::ranges::find_if(fields, [&](const PartialField& known) {
    return known.field.name == header.name && known.field.components == header.components;
  });
  if (partial == fields.end()) {
    partial = fields.insert(partial, PartialField{Field{header.name, header.components, {}}, {}});
  }
  // Each value takes a byte of the file at least, so a field larger than that covers only a part.
  const bool can_cover = items * header.components <= in.position() + in.rest().size();
  if (can_cover) {
    partial->field.values.resize(items * header.components);
    partial->given.resize(items);
  }
  for (std::size_t row = 0; row < header.rows; ++row) {
    const Index found = (at_nodes ? file.nodes : *file.tets).find(in.integer());
    const bool wanted = can_cover && found != kNone;
    for (std::size_t k = 0; k < static_cast<std::size_t>(header.components); ++k) {
      const double value = in.real();
      if (wanted) partial->field.values[std::size_t(found) * header.components + k] = value;
    }
    if (wanted) partial->given[found] = true;
  }
}

void adopt_fields(Reader& file) {
  Mesh& mesh = file.draft.mesh;
  const auto adopt = [&](PartialField& partial, bool covers, std::vector<Field>& fields) {
    if (covers) {
      fold_if_symmetric(fields.emplace_back(std::move(partial.field)));
    } else {
      file.draft.warnings.push_back(fmt::format(
          "the field '{}' covers only part of the mesh, and is left out", partial.field.name));
    }
  };
  for (PartialField& partial : file.point_fields) {
    const auto given_at = [&](const Tet& tet) {
      return std::ranges::all_of(tet, [&](Index v) { return bool{partial.given[v]}; });
    };
    adopt(partial,
          partial.given.size() == mesh.points.size() && std::ranges::all_of(mesh.tets, given_at),
          mesh.point_fields);
  }
  for (PartialField& partial : file.cell_fields) {
    const auto given = std::count(partial.given.begin(), partial.given.end(), true);
    adopt(partial, given == std::ssize(mesh.tets), mesh.cell_fields);
  }
}

}  // namespace anisotet::gmsh
