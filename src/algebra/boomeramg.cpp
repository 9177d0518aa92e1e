#include "algebra/boomeramg.hpp"

#include <atomic>

#include "algebra/hypre_library.hpp"
#include "algebra/options.hpp"

#ifdef ANISOTET_HYPRE_FILE
#define ANISOTET_HYPRE ANISOTET_LOADED
#include "algebra/boomeramg_cycle.hpp"
#endif

namespace anisotet {
namespace {

std::atomic<bool> automatic_hypre_allowed{false};
std::atomic<BoomerAmgMaker> linked_maker{nullptr};
std::atomic<const char*> failure_to_start{nullptr};

#ifdef ANISOTET_HYPRE_FILE
constexpr bool kCanLoadHypre = true;

std::unique_ptr<BoomerAmg> make_loaded_cycle(const Laplacian& matrix) {
  if (matrix.halo.is_spread() || (failure_to_start = start_hypre()) != nullptr) return nullptr;
  return make_cycle(matrix, own_communicator());
}
#else
constexpr bool kCanLoadHypre = false;

std::unique_ptr<BoomerAmg> make_loaded_cycle(const Laplacian& /*matrix*/) { return nullptr; }
#endif

}  // namespace

void allow_automatic_hypre(bool allowed) { automatic_hypre_allowed = allowed; }

bool may_choose_hypre() { return automatic_hypre_allowed && hypre_available(); }

const char* hypre_failure() { return failure_to_start; }

void use_linked_hypre(BoomerAmgMaker maker) { linked_maker = maker; }

bool hypre_available() { return kCanLoadHypre || linked_maker != nullptr; }

std::unique_ptr<BoomerAmg> make_boomeramg(const Laplacian& matrix) {
  const BoomerAmgMaker linked = linked_maker;
  return linked ? linked(matrix) : make_loaded_cycle(matrix);
}

}  // namespace anisotet
