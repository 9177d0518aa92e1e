#pragma once

#include <functional>
#include <list>
#include <string>
#include <utility>

#include "io/draft.hpp"

namespace anisotet {

/// While one lives, this thread does not run Gmsh again on a file with the bytes of a recent one.
class GmshMemory {
 public:
  GmshMemory();
  GmshMemory(const GmshMemory&) = delete;
  GmshMemory& operator=(const GmshMemory&) = delete;
  ~GmshMemory();

  /// The key is only asked for if there is a memory.
  static Draft recall(const std::function<std::string()>& key, const std::function<Draft()>& make);

 private:
  std::list<std::pair<std::string, Draft>> drafts_;  ///< The latest first.
  GmshMemory* outer_;
};

}  // namespace anisotet
