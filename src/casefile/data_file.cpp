#include "casefile/data_file.hpp"

#include "io/text.hpp"

namespace anisotet {

DataFile::DataFile(const Entry& entry, const Document& document, const Units& units)
    : meaning{units} {
  const bool is_table = entry.is(Entry::Kind::table);
  if (is_table) entry.allow({"file", "depths"});
  if (entry["depths"]) meaning.depths = entry["depths"].boolean();
  const std::filesystem::path path =
      (is_table ? entry.require("file", "\"top.zmap\"") : entry).file(document.folder);
  name = path.string();
  text = read_text(path);
}

}  // namespace anisotet
