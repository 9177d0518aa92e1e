#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "anisotet/error.hpp"
#include "io/gmsh/reader.hpp"
#include "io/text.hpp"
#include "mesh/keep_rows.hpp"

namespace anisotet {
namespace gmsh {
namespace {

void read_format(Reader& file) {
  Scanner& in = file.in;
  const double version = in.text_real();
  const bool binary = in.text_integer() != 0;
  const std::int64_t data_size = in.text_integer();
  file.version = version >= 2 && version < 3 ? 2 : version >= 4.1 && version < 5 ? 4 : 0;
  if (file.version == 0) {
    in.fail(
        fmt::format("version {} of Gmsh's format is not read; convert the file with: gmsh "
                    "FILE -save -format msh41 -o NEW.msh",
                    version));
  }
  file.repeats = !file.draft.mesh.tets.empty();
  file.size_bytes = 4;
  in.binary = false;
  if (!binary) return;
  if (data_size != 8 && (data_size != 4 || file.version == 2)) {
    in.fail(fmt::format("the data size {} is not read; save the mesh as ASCII", data_size));
  }
  file.size_bytes = file.version == 2 ? 4 : static_cast<int>(data_size);
  in.line();
  in.binary = true;
  in.big_endian = in.rest().starts_with('\0');
  if (in.integer() != 1) in.fail("the byte-order mark is not 1; the file is damaged");
}

void read_names(Reader& file) {
  Scanner& in = file.in;
  for (std::size_t i = file.text_count(1); i > 0; --i) {
    const int dimension = in.narrow(in.text_integer()), number = in.narrow(in.text_integer());
    Group group{dimension, number, in.quoted_name(), {}};
    if (dimension > 0 && dimension <= 3) file.draft.mesh.groups.push_back(std::move(group));
  }
}

/// False for a section that is of no use here.
bool read_section(Reader& file, const std::string& name) {
  const bool old = file.version == 2;
  if (name == "$meshformat") {
    read_format(file);
  } else if (file.version == 0) {
    if (name == "$nodes" || name == "$nod") {
      file.in.fail("there is no $MeshFormat before the nodes; save the mesh as version 4.1 or 2.2");
    }
    return false;
  } else if (file.repeats && (name == "$nodes" || name == "$parametricnodes")) {
    read_repeated_nodes(file, name != "$nodes");
  } else if (file.repeats && name == "$elements") {
    read_repeated_elements(file);
  } else if (file.repeats && (name == "$physicalnames" || name.ends_with("entities"))) {
    return false;
  } else if (name == "$physicalnames") {
    read_names(file);
  } else if (!old && (name == "$entities" || name == "$partitionedentities")) {
    read_entities(file, name != "$entities");
  } else if (name == "$nodes" || (old && name == "$parametricnodes")) {
    old ? read_nodes_v2(file, name != "$nodes") : read_nodes_v4(file);
  } else if (name == "$elements") {
    old ? read_elements_v2(file) : read_elements_v4(file);
  } else if (name == "$nodedata" || name == "$elementdata") {
    read_data(file, name == "$nodedata");
  } else {
    if (name == "$elementnodedata")
      file.draft.warnings.emplace_back("$ElementNodeData is left out");
    return false;
  }
  return true;
}

void close_section(Scanner& in, bool was_read) {
  const std::string closing = "$End" + in.section.substr(1);
  while (!was_read && !equal_ignoring_case(in.rest().substr(0, closing.size()), closing)) {
    in.take(std::min(in.rest().find('$', 1), in.rest().size() + 1));
  }
  if (in.accept(closing)) return;
  if (in.peek_word().size() == in.rest().size()) in.fail_at_end();
  in.fail(fmt::format("expected {}, but found '{}'; check the counts in {}", closing,
                      excerpt(in.peek_word()), in.section));
}

void read_sections(Reader& file) {
  Scanner& in = file.in;
  while (in.more_text()) {
    if (!in.rest().starts_with('$')) {
      in.line();
      continue;
    }
    in.section = excerpt(in.word());
    in.line();
    close_section(in, read_section(file, lower_case(in.section)));
  }
  if (file.version == 0) {
    in.seek(0);
    in.fail(
        "there is no $MeshFormat, so this is no Gmsh mesh; check that the extension fits the "
        "format");
  }
}

/// Replaces the elements' origins by tags: their groups', or their entities' in a file without
/// groups. Returns the positions of those that have a tag; the others get zero.
std::vector<Index> resolve_tags(Reader& file, int dimension, bool by_groups,
                                std::vector<int>& tags) {
  const std::vector<Origin>& origins = file.origins[dimension];
  std::map<Membership, int> tag_of;
  for (const Origin& origin : origins) {
    if (!origin.groups.empty()) tag_of.try_emplace(origin.groups);
  }
  tag_memberships(tag_of, dimension, file.draft.mesh.groups);
  std::vector<std::optional<int>> of_origin(origins.size());
  for (std::size_t k = 0; k < origins.size(); ++k) {
    if (!by_groups && origins[k].entity != 0) of_origin[k] = origins[k].entity;
    if (!origins[k].groups.empty()) of_origin[k] = tag_of[origins[k].groups];
  }
  std::vector<Index> tagged;
  for (Index i = 0; i < std::ssize(tags); ++i) {
    if (of_origin[tags[i]]) tagged.push_back(i);
    tags[i] = of_origin[tags[i]].value_or(0);
  }
  return tagged;
}

void resolve_all_tags(Reader& file) {
  bool by_groups = false, has_entities = false;
  for (const auto& origins : file.origins) {
    for (const Origin& origin : origins) {
      by_groups |= !origin.groups.empty();
      has_entities |= origin.entity != 0;
    }
  }
  Mesh& mesh = file.draft.mesh;
  if (!by_groups && has_entities && !mesh.groups.empty() && !mesh.tets.empty()) {
    throw InputError(fmt::format(
        "{}: it names physical groups, but no element is in any, as happens in version 2.2 with "
        "Mesh.SaveAll or -save_all; save it without that, or as version 4.1, or give the .geo file",
        file.in.name()));
  }
  resolve_tags(file, 3, by_groups, mesh.regions);
  if (mesh.tets.empty()) return;  // All is kept, to say what the file holds instead.
  const auto keep_tagged = [&](int dimension, auto& elements, std::vector<int>& tags) {
    const std::vector<Index> tagged = resolve_tags(file, dimension, by_groups, tags);
    keep_rows(elements, tagged);
    keep_rows(tags, tagged);
  };
  keep_tagged(2, mesh.triangles, mesh.triangle_tags);
  keep_tagged(1, mesh.edges, mesh.edge_tags);
}

/// Version 2 lists an element once for each group that it is in.
void merge_repeated_tets(Reader& file) {
  std::set<int> entities;
  for (const Origin& origin : file.origins[3]) entities.insert(origin.entity);
  if (file.version != 2 || entities.size() == file.origins[3].size()) return;
  Mesh& mesh = file.draft.mesh;
  const std::vector<Index> kept =
      own_firsts(merge_tags_of_repeats(mesh.tets, mesh.regions, mesh.groups));
  keep_rows(mesh.tets, kept);
  keep_rows(mesh.regions, kept);
  for (PartialField& partial : file.cell_fields) {
    if (partial.given.size() != file.tet_numbers.size()) {
      partial.given.clear();
      continue;
    }
    keep_rows(partial.field.values, kept, partial.field.components);
    keep_rows(partial.given, kept);
  }
}

}  // namespace
}  // namespace gmsh

Draft parse_gmsh(const Source& file) {
  gmsh::Reader reader(file);
  gmsh::read_sections(reader);
  gmsh::resolve_all_tags(reader);
  gmsh::merge_repeated_tets(reader);
  gmsh::adopt_fields(reader);
  return std::move(reader.draft);
}

}  // namespace anisotet
