#include "io/gmsh/memory.hpp"

#include <algorithm>

namespace anisotet {
namespace {

constexpr std::size_t kMostRemembered = 8;

thread_local GmshMemory* innermost_memory = nullptr;

}  // namespace

GmshMemory::GmshMemory() : outer_(std::exchange(innermost_memory, this)) {}
GmshMemory::~GmshMemory() { innermost_memory = outer_; }

Draft GmshMemory::recall(const std::function<std::string()>& key,
                         const std::function<Draft()>& make) {
  if (!innermost_memory) return make();
  auto& drafts = innermost_memory->drafts_;
  std::string wanted = key();
  const auto known = std::ranges::find(drafts, wanted, &std::pair<std::string, Draft>::first);
  if (known == drafts.end()) {
    drafts.emplace_front(std::move(wanted), make());
    if (drafts.size() > kMostRemembered) drafts.pop_back();
  } else {
    drafts.splice(drafts.begin(), drafts, known);
  }
  return drafts.front().second;
}

}  // namespace anisotet
