#pragma once

#include "anisotet/mesh.hpp"

namespace anisotet {

/// Numbers the named parts of one dimension, and the tags that make them up. The first tag of a
/// part has the part's number.
class GroupTable {
 public:
  explicit GroupTable(int dimension) : dimension_(dimension) {}

  int add_group(const std::string& name) {
    groups_.push_back({dimension_, ++last_, name, {}});
    return last_;
  }

  /// A new tag, once all groups are added.
  int add_tag(const std::vector<int>& group_numbers) {
    const bool own = group_numbers.size() == 1 && groups_[group_numbers[0] - 1].tags.empty();
    const int tag = own ? group_numbers[0] : ++last_;
    for (const int number : group_numbers) groups_[number - 1].tags.push_back(tag);
    return tag;
  }

  void append_to(Mesh& mesh) const {
    for (const Group& group : groups_) {
      if (!group.tags.empty()) mesh.groups.push_back(group);
    }
  }

 private:
  int dimension_, last_ = 0;
  std::vector<Group> groups_;
};

}  // namespace anisotet
