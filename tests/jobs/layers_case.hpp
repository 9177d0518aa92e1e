#pragma once

namespace anisotet {

/// Its solution is min(1.6 z, 0.6 + 0.4 z).
inline constexpr const char* kLayers = R"(
[mesh]
box = { cells = 2 }
[[material]]
diffusion = 1
[[material]]
where = "z > 0.5"
diffusion = [1, 2, 4]
[[boundary]]
on = "zmin"
value = 0
[[boundary]]
on = "zmax"
robin = { coefficient = 2, value = 1.8 }
[[probe]]
name = "line"
from = [0.3, 0.3, 0]
to = [0.3, 0.3, 1.25]
points = 6
)";

}  // namespace anisotet
