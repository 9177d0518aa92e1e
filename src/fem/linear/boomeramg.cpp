#include "fem/linear/boomeramg.hpp"

#include "fem/linear/options.hpp"

namespace anisotet {

bool hypre_available() { return false; }
std::unique_ptr<BoomerAmg> make_boomeramg(const Laplacian& /*matrix*/) { return nullptr; }

}  // namespace anisotet
