#include "core/memory.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <memory>

#include "anisotet/error.hpp"
#include "core/cgroup.hpp"
#include "core/parallel.hpp"
#include "core/team.hpp"

namespace anisotet {
namespace {

/// Each element takes four places in the arrays that list the elements at each vertex.
constexpr double kMostElements = 5e8;

double usable_bytes() {
  const Team& team = Team::current();
  return team.is_alone() ? memory_for_each_of(1) : team.size() * team.memory_each();
}

}  // namespace

double memory_for_each_of(int processes) {
  const double machine = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
  double bytes = std::min(machine, cgroup_memory_limit()) / processes;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      bytes = std::min(bytes, double(limit.rlim_cur));
    }
  }
  return bytes;
}

void claim_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE) && defined(MADV_POPULATE_WRITE)
  constexpr std::size_t kLargePage = 2 << 20;
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  if (bytes < kLargePage || !std::align(page, page, memory, bytes)) return;
  bytes -= bytes % page;
  // Both are only advice, so their failure does no harm.
  madvise(memory, bytes, MADV_HUGEPAGE);
  const std::size_t skew = reinterpret_cast<std::uintptr_t>(memory) % kLargePage;
  parallel_blocks(
      skew + bytes,
      [&](std::size_t begin, std::size_t end) {
        begin = std::max(begin, skew);
        madvise(static_cast<char*>(memory) + (begin - skew), end - begin, MADV_POPULATE_WRITE);
      },
      kLargePage);
#endif
}

double most_that_fit(double bytes_each) {
  return std::min(kMostElements * Team::current().size(), usable_bytes() / bytes_each);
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
