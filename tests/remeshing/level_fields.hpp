#pragma once

#include <functional>

#include "anisotet/remesh.hpp"

namespace anisotet::samples {

inline Mesh with_level_field(Mesh mesh, const std::function<double(const Vec3&)>& function) {
  Field& field = mesh.point_fields.emplace_back(Field{"phi", 1, {}});
  for (const Vec3& p : mesh.points) field.values.push_back(function(p));
  return mesh;
}

inline RemeshOptions cut_at(double level) {
  RemeshOptions options;
  options.level_set = LevelSet{"phi", level};
  return options;
}

inline double from_centre(const Vec3& p) { return norm(p - Vec3{0.5, 0.5, 0.5}); }

}  // namespace anisotet::samples
