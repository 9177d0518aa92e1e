#include "remesh/operators.hpp"
namespace anisotet::remeshing {
std::size_t polish(Part&) { return 0; }
}  // namespace anisotet::remeshing
