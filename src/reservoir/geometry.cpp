#include "reservoir/geometry.hpp"

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "io/gmsh/script.hpp"
#include "reservoir/crossings.hpp"

namespace anisotet {
namespace {

/// Thinner volumes, as a share of the box's size, come too close to the tolerances.
constexpr double kThinnest = 2e-6;

/// OpenCASCADE's tolerance is an absolute 1e-7, so every box is brought to a size of about ten.
struct ScriptFrame {
  explicit ScriptFrame(const Bounds3& box)
      : centre(box.centre()), scale(std::exp2(3 - std::ilogb(norm(box.size())))) {}

  Vec3 to_script(const Vec3& p) const { return scale * (p - centre); }
  Vec3 from_script(const Vec3& p) const { return centre + p / scale; }
  std::string text(const Vec3& p) const {
    const Vec3 q = to_script(p);
    return fmt::format("{}, {}, {}", q.x, q.y, q.z);
  }

  Vec3 centre;
  double scale;
};

Bounds3 grown(const Bounds3& box, double by) {
  return {box.min - Vec3{by, by, by}, box.max + Vec3{by, by, by}};
}

bool on_outside(const Outline& outline, const Bounds3& box) {
  for (int side = 0; side < kBoxSides; ++side) {
    if (lies_in_side(outline, box, side)) return true;
  }
  return false;
}

bool reaches_into(const Outline& outline, const Reservoir& reservoir) {
  const Outline inside = clip_outline(outline, grown(reservoir.box, -reservoir.slack()));
  return norm(outline_area(inside)) > 0;
}

bool reaches_into(const std::vector<Outline>& faces, const Reservoir& reservoir) {
  return std::ranges::any_of(faces,
                             [&](const Outline& face) { return reaches_into(face, reservoir); });
}

/// What a fracture that is a surface covers of a side of the box.
Outline part_in_side(const Fracture& fracture, const Reservoir& reservoir) {
  if (fracture.widening || !on_outside(fracture.outline.corners(), reservoir.box)) return {};
  const Outline part =
      clip_outline(fracture.outline.corners(), grown(reservoir.box, reservoir.slack()));
  return norm(outline_area(part)) > 10 * reservoir.slack() * norm(reservoir.box.size()) ? part
                                                                                        : Outline();
}

std::vector<Outline> inner_surfaces(const Reservoir& reservoir) {
  std::vector<Outline> all;
  const auto add = [&](const std::vector<Outline>& faces) {
    for (const Outline& face : faces) {
      if (reaches_into(face, reservoir)) all.push_back(face);
    }
  };
  for (const Zone& zone : reservoir.zones) {
    for (const Bounds3& box : zone.boxes) {
      for (int side = 0; side < kBoxSides; ++side) add({side_outline(box, side)});
    }
  }
  for (const Fracture& fracture : reservoir.fractures) {
    add(fracture.widening ? fracture.volume().faces()
                          : std::vector<Outline>{fracture.outline.corners()});
    if (!part_in_side(fracture, reservoir).empty()) all.push_back(fracture.outline.corners());
  }
  for (const Well& well : reservoir.wells) {
    if (well.has_hole()) add(well.borehole().faces());
  }
  // A strip across a fracture leaves a line of edges in it.
  for (const auto& [well, fracture, line, runs_along] : line_meetings(reservoir)) {
    if (!runs_along) continue;
    const Polygon& outline = reservoir.fractures[fracture].outline;
    const Vec3 half = 0.1 * std::min(outline.size(), norm(line.to - line.from)) * outline.normal();
    add({{line.from - half, line.to - half, line.to + half, line.from + half}});
  }
  return all;
}

/// What a patch covers of the box's sides.
std::vector<Outline> patch_outlines(const Patch& patch, const Reservoir& reservoir) {
  if (const auto* polygon = std::get_if<Polygon>(&patch.shape)) {
    const Outline inside =
        clip_outline(polygon->corners(), grown(reservoir.box, reservoir.slack()));
    if (inside.empty() || !on_outside(inside, reservoir.box)) return {};
    return {polygon->corners()};
  }
  std::vector<Outline> all;
  for (int side = 0; side < kBoxSides; ++side) {
    Outline part = clip_outline(side_outline(reservoir.box, side), std::get<Bounds3>(patch.shape));
    if (norm(outline_area(part)) > 0) all.push_back(std::move(part));
  }
  return all;
}

std::string surface_script(const Outline& outline, const Reservoir& reservoir) {
  const ScriptFrame frame(reservoir.box);
  const std::size_t n = outline.size();
  std::string script = "p = newp; l = newl;\n";
  for (std::size_t k = 0; k < n; ++k) {
    script += fmt::format("Point(p + {}) = {{{}}};\n", k, frame.text(outline[k]));
  }
  for (std::size_t k = 0; k < n; ++k) {
    script += fmt::format("Line(l + {0}) = {{p + {0}, p + {1}}};\n", k, (k + 1) % n);
  }
  script += fmt::format(
      "c = newll; Curve Loop(c) = {{l : l + {}}}; s = news; Plane Surface(s) = {{c}};\n", n - 1);
  const Bounds3 room = grown(reservoir.box, 1e-3 * reservoir.slack());
  const auto inside = [&](const Vec3& p) { return room.squared_distance(p) == 0; };
  return script + (std::ranges::all_of(outline, inside)
                       ? "cuts() += s;\n"
                       : "cuts() += BooleanIntersection{Surface{s}; Delete;}{Volume{1};};\n");
}

std::string size_script(const Reservoir& reservoir) {
  const ScriptFrame frame(reservoir.box);
  const Vec3 extent = reservoir.box.size();
  const double volume = extent.x * extent.y * extent.z;
  const double size = reservoir.size_factor * reservoir.mesh_size.value_or(std::max(
                                                  std::cbrt(volume / 400), norm(extent) / 30));
  // A search after a change of size would make Gmsh take stock of the whole model again.
  std::string searches,
      sizes = fmt::format("Mesh.MeshSizeMax = {0};\nMeshSize{{Point{{:}}}} = {0};\n",
                          frame.scale * size);
  int count = 0;
  for (const Fracture& fracture : reservoir.fractures) {
    // A barrier can only hold a jump at vertices inside its rim. For others, adapting will do.
    const bool may_block = fracture.conductivity == 0 || fracture.aperture ||
                           fracture.meant_as_barrier ||
                           (fracture.widening && fracture.widening->across);
    if (!may_block && !reservoir.mesh_size && !reservoir.fracture_mesh_size) continue;
    // One that reaches the sides all round has no rim inside, however narrow it is.
    const Bounds3 interior = grown(reservoir.box, -reservoir.slack());
    const auto is_inside = [&](const Vec3& p) { return interior.squared_distance(p) == 0; };
    const bool spans =
        !fracture.widening && std::ranges::none_of(fracture.outline.corners(), is_inside);
    const double breadth =
        std::max(norm(outline_area(fracture.outline.corners())) / fracture.outline.size(),
                 spans ? fracture.outline.size() / 16 : 0);
    const double near = reservoir.fracture_mesh_size.value_or(std::min(size, breadth));
    if (near == size) continue;
    const double reach = (fracture.widening ? norm(fracture.volume().sweep) : 0) + near / 100;
    const Bounds3 box = grown(outline_box(fracture.outline.corners()), reach);
    searches += fmt::format("near{}() = Point In BoundingBox{{{}, {}}};\n", ++count,
                            frame.text(box.min), frame.text(box.max));
    sizes += fmt::format("MeshSize{{near{}()}} = {};\n", count, frame.scale * near);
  }
  return searches + sizes;
}

Mesh run_gmsh_on(const Reservoir& reservoir) {
  Mesh mesh = mesh_geo_script(geometry_script(reservoir), "the reservoir's geometry").mesh;
  const ScriptFrame frame(reservoir.box);
  const Bounds3& box = reservoir.box;
  const auto snapped = [&](double value, double low, double high) {
    const double slack = reservoir.slack();
    return value < low + slack ? low : value > high - slack ? high : value;
  };
  for (Vec3& p : mesh.points) {
    p = frame.from_script(p);
    p = {snapped(p.x, box.min.x, box.max.x), snapped(p.y, box.min.y, box.max.y),
         snapped(p.z, box.min.z, box.max.z)};
  }
  return mesh;
}

/// Now and then Gmsh fails to recover the faces of a thin layer, and succeeds at another size.
Mesh run_gmsh_with_retries(Reservoir reservoir) {
  for (const double next : {0.85, 0.7}) {
    try {
      return run_gmsh_on(reservoir);
    } catch (const InputError&) {
      reservoir.size_factor = next;
    }
  }
  return run_gmsh_on(reservoir);
}

/// How many of the first fractures it takes to make Gmsh fail, given that all of them do.
std::size_t fractures_that_fail(const Reservoir& reservoir) {
  std::size_t low = 0, high = reservoir.fractures.size();
  while (low < high) {
    const std::size_t count = low == 0 ? 0 : (low + high) / 2;
    Reservoir part = reservoir;
    part.fractures.erase(part.fractures.begin() + long(count), part.fractures.end());
    try {
      run_gmsh_on(part);
      low = count + 1;
    } catch (const InputError&) {
      high = count;
    }
  }
  return high;
}

}  // namespace

void check_geometry(const Reservoir& reservoir) {
  const Bounds3& box = reservoir.box;
  const auto require_inside = [&](bool inside, const std::string& origin) {
    if (inside) return;
    throw InputError(
        fmt::format("{}: it lies outside the reservoir; move it "
                    "into the box from {} to {}",
                    origin, describe(box.min), describe(box.max)));
  };
  const auto require_thick = [&](double thickness, const std::string& origin, const char* key) {
    const double least = kThinnest * norm(box.size());
    if (thickness >= least) return;
    throw InputError(fmt::format("{}: the {} is too small to mesh in this box; give {:.2g} or more",
                                 origin, key, 1.1 * least));
  };
  for (const Fracture& fracture : reservoir.fractures) {
    if (fracture.widening) require_thick(fracture.widening->width, fracture.origin, "width");
    require_inside(fracture.widening ? reaches_into(fracture.volume().faces(), reservoir)
                                     : reaches_into(fracture.outline.corners(), reservoir) ||
                                           !part_in_side(fracture, reservoir).empty(),
                   fracture.origin);
  }
  for (const Well& well : reservoir.wells) {
    if (!well.has_hole()) continue;
    require_thick(well.radius.value_or(0), well.origin, "radius");
    require_inside(reaches_into(well.borehole().faces(), reservoir), well.origin);
    if (!well.borehole().is_folded()) continue;
    throw InputError(
        well.origin +
        ": its path bends too sharply for a borehole; smooth it, or give model = \"line\"");
  }
  for (const Patch& patch : reservoir.patches) {
    if (!patch_outlines(patch, reservoir).empty()) continue;
    throw InputError(patch.origin + ": it covers no part of the reservoir's sides; move it there");
  }
}

std::string geometry_script(const Reservoir& reservoir) {
  const ScriptFrame frame(reservoir.box);
  const Vec3 extent = frame.scale * reservoir.box.size();
  std::vector<Outline> surfaces = inner_surfaces(reservoir);
  for (const Patch& patch : reservoir.patches) {
    for (Outline& part : patch_outlines(patch, reservoir)) surfaces.push_back(std::move(part));
  }
  std::string script = fmt::format(
      "SetFactory(\"OpenCASCADE\");\nGeometry.OCCParallel = 1;\nBox(1) = {{{}, {}, {}, "
      "{}}};\ncuts() = {{}};\n",
      frame.text(reservoir.box.min), extent.x, extent.y, extent.z);
  for (const Outline& outline : surfaces) script += surface_script(outline, reservoir);
  if (!surfaces.empty()) {
    script += "BooleanFragments{Volume{1}; Delete;}{Surface{cuts()}; Delete;}\n";
  }
  // Gmsh takes facets that meet at under a tenth of a degree for overlapping ones.
  script += "Mesh.AngleToleranceFacetOverlap = 1e-9;\n";
  if (reservoir.is_remeshed) script += "Mesh.OptimizeThreshold = 0.01;\n";
  // It would place the vertices on lines to nine digits.
  return script + "Mesh.LcIntegrationPrecision = 1e-5;\n" + size_script(reservoir);
}

Mesh mesh_geometry(const Reservoir& reservoir) {
  try {
    return run_gmsh_with_retries(reservoir);
  } catch (const InputError& error) {
    const std::size_t count = fractures_that_fail(reservoir);
    if (count == 0) throw InputError(fmt::format("{}: {}", reservoir.origin, error.what()));
    throw InputError(fmt::format(
        "{}: Gmsh cannot mesh it with the fractures before it; where it almost touches another or "
        "a side, move it clear or let it cross. {}",
        reservoir.fractures[count - 1].origin, error.what()));
  }
}

}  // namespace anisotet
