#include "core/memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>

#include "anisotet/error.hpp"
#include "core/cgroup.hpp"

namespace anisotet {
namespace {

/// Each element takes four places in the arrays that list the elements at each vertex.
constexpr double kMostElements = 5e8;

double usable_bytes() {
  double bytes = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      bytes = std::min(bytes, double(limit.rlim_cur));
    }
  }
  return std::min(bytes, cgroup_memory_limit());
}

}  // namespace

double most_that_fit(double bytes_each) {
  return std::min(kMostElements, usable_bytes() / bytes_each);
}

void release_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void require_memory_for(double elements, double bytes_per_element) {
  const double most = most_that_fit(bytes_per_element);
  if (elements <= most) return;
  throw InputError(fmt::format(
      "{:.3g} elements need about {:.3g} GB, and the {:.3g} GB of memory here hold at most {:.3g}; "
      "ask for fewer elements or larger sizes",
      elements, elements * bytes_per_element / 1e9, usable_bytes() / 1e9, most));
}

}  // namespace anisotet
