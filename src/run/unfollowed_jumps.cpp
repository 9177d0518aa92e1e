#include "run/unfollowed_jumps.hpp"

#include "core/format.hpp"
#include "mesh/sampling.hpp"
#include "model/jumps.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// A caller's function that has shown no jump so far is sampled too, but less densely.
template <std::size_t N, class T, class Laws, class Pick>
double misplaced_share(const Mesh& mesh, const Laws& by_tag, const Pick& pick) {
  Variation all;
  for (const auto& [tag, own] : by_tag) all = all | pick(own).varies;
  if (!all.may_jump && !(all.is_opaque && all.in_space)) return 0;
  const auto suspect = [&](std::size_t element) -> const Coefficient<T>* {
    const auto found = by_tag.find((N == 4 ? mesh.regions : mesh.triangle_tags)[element]);
    if (found == by_tag.end()) return nullptr;
    const Coefficient<T>& own = pick(found->second);
    return own.varies.may_jump || own.varies.is_opaque ? &own : nullptr;
  };
  return share_across_jumps<N, T>(mesh, suspect,
                                  all.may_jump ? kUsualSamples : kSamplesOfFunctions);
}

double misplaced_area(const Mesh& mesh, const Problem& problem) {
  double share = misplaced_share<3, double>(mesh, problem.surfaces, std::mem_fn(&Surface::value));
  for (const Term<double> term : {&Law::source, &Law::exchange, &Law::ambient}) {
    share = std::max(share, misplaced_share<3, double>(
                                mesh, problem.surfaces, [&](const Surface& own) -> auto& {
                                  return own.law.*term;
                                }));
  }
  return share;
}

}  // namespace

bool warn_of_unfollowed_jumps(const Mesh& mesh, const Problem& problem,
                              std::vector<std::string>& warnings) {
  const auto warn = [&](double share, const char* what, const char* whole, const char* cure) {
    if (share == 0) return;
    warnings.push_back(fmt::format(
        "the mesh does not follow a jump in {}, so {} of the {} is misplaced; give each side a {} "
        "of its own, with their border on the starting mesh's faces",
        what, percentage(share), whole, cure));
  };
  const auto misplaces = [&]<class T>(Term<T> term) {
    const double share = misplaced_share<4, T>(mesh, problem.materials, std::mem_fn(term));
    warn(share, name_of(term), "volume", "[[material]]");
    return share > 0;
  };
  const bool in_diffusion = misplaces(&Law::diffusion), in_exchange = misplaces(&Law::exchange);
  misplaces(&Law::source);
  warn(misplaced_area(mesh, problem), "a boundary condition", "tagged area", "[[boundary]]");
  return in_diffusion || in_exchange;
}

}  // namespace anisotet
