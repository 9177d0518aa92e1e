#pragma once

#include <functional>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// Hands `work` the elements at the free vertices as a mesh of their own, and puts its result in
/// their place. All that lies between other vertices is required in that mesh, and they keep their
/// tags and fields. `work` must give new vertices their fields. The whole requires nothing.
void change_part(Mesh& mesh, const std::vector<std::uint8_t>& is_free,
                 const std::function<void(Mesh&)>& work);

}  // namespace anisotet
