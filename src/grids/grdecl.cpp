#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "grids/deck_words.hpp"
#include "grids/grid_keywords.hpp"
#include "io/input.hpp"
#include "io/scanner.hpp"
#include "io/text.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

bool is_listed(std::string_view keyword, std::string_view list) {
  return (' ' + std::string(list) + ' ').find(' ' + std::string(keyword) + ' ') !=
         std::string::npos;
}

bool is_of_cells(std::string_view keyword) {
  return std::ranges::count(kCellProperties, keyword) > 0 ||
         is_listed(keyword, "ACTNUM DX DY DZ TOPS");
}

/// Each has many records, the last of which is empty.
constexpr std::string_view kUnknownLists =
    "ADDREG AQUANCON AQUCON AQUCT AQUFETP AQUNUM COPYBOX COPYREG EDITNNC EDITNNCR EQUALREG "
    "MULTIREG MULTREGP MULTREGT NNC OPERATE OPERATER THPRESFT";

/// Of the keywords that are not honoured.
bool changes_flow(std::string_view keyword) {
  return keyword.starts_with("MULT") || keyword.starts_with("TRAN") ||
         keyword.starts_with("PERM") || is_listed(keyword, kUnknownLists) ||
         is_listed(keyword,
                   "ADDZCORN CARFIN COARSEN DEPTH DEPTHZ DUALPERM DUALPORO DZNET EQLZCORN IMPORT "
                   "MINPORV MINPV "
                   "MINPVV PORV RADFIN RADFIN4");
}

class GrdeclReader {
 public:
  GridKeywords read(std::string_view text, const fs::path& path) && {
    keywords_.name = path.string();
    folder_ = path.parent_path();
    read_file(text, path, 0);
    apply_faults();
    return std::move(keywords_);
  }

 private:
  struct FaultFaces {
    std::string fault, keyword;
    CellBox box;
  };

  void read_file(std::string_view text, const fs::path& path, int depth) {
    constexpr int kDeepestInclude = 20;
    DeckWords in(text, path.string());
    while (!has_ended_ && !in.next_keyword().empty()) {
      if (in.keyword() != "INCLUDE") {
        read_keyword(in, path);
        continue;
      }
      if (depth == kDeepestInclude) in.fail("the files include each other; take this one out");
      const fs::path file = named_file(in, path, "");
      read_file(read_text(file), file, depth + 1);
    }
  }

  /// A simulator looks beside the deck, and people often mean beside the including file.
  fs::path named_file(DeckWords& in, const fs::path& including, std::string_view extension) const {
    std::string name = padded(in.record(), 1)[0];
    std::ranges::replace(name, '\\', '/');
    const std::size_t slash = std::min(name.find('/'), name.size());
    if (const auto alias = aliases_.find(name.substr(0, slash)); alias != aliases_.end())
      name.replace(0, slash, alias->second);
    if (!fs::path(name).has_extension()) name += extension;
    std::error_code ignored;
    for (const fs::path& folder : {folder_, including.parent_path()}) {
      if (fs::is_regular_file(folder / name, ignored)) return folder / name;
    }
    in.fail(fmt::format("there is no file {}; mend the name", (folder_ / name).string()));
  }

  static std::vector<std::string> padded(std::vector<std::string> record, std::size_t size) {
    record.resize(std::max(record.size(), size));
    return record;
  }

  void read_keyword(DeckWords& in, const fs::path& path) {
    const std::string& keyword = in.keyword();
    if (is_listed(keyword, "SPECGRID DIMENS")) {
      read_counts(in);
    } else if (is_of_cells(keyword)) {
      read_cells(in);
    } else if (is_listed(keyword, "COORD ZCORN DXV DYV DZV MAPAXES")) {
      keywords_.arrays[keyword] = read_numbers(in, count_of(in), 0);
    } else if (is_listed(keyword, "EQUALS COPY MULTIPLY ADD MINVALUE MAXVALUE")) {
      read_operations(in);
    } else if (is_listed(keyword, "FAULTS MULTFLT PATHS")) {
      for (auto record = in.record(); !record.empty(); record = in.record())
        read_list_item(in, padded(record, 8));
    } else if (keyword == "BOX") {
      box_ = box_in(in, padded(in.record(), 6), 0, whole(in));
    } else if (keyword == "GDFILE") {
      const fs::path file = named_file(in, path, ".EGRID");
      parse_egrid(read_bytes(file), file.string(), keywords_);
    } else {
      read_setting(in);
    }
  }

  void read_setting(DeckWords& in) {
    const std::string& keyword = in.keyword();
    if (is_listed(keyword, "GRIDUNIT MAPUNITS")) {
      const auto record = padded(in.record(), 2);
      if (const auto fault = keywords_.set_unit(keyword, record[0])) in.fail(*fault);
      keywords_.is_on_map |= upper_case(record[1]) == "MAP";
    } else if (is_listed(keyword, "RUNSPEC METRIC FIELD LAB")) {
      keywords_.set_unit("GRIDUNIT", keyword == "RUNSPEC" ? "METRIC" : keyword);
    } else if (keyword == "PINCH") {
      const std::string threshold = padded(in.record(), 1)[0];
      keywords_.pinch = threshold.empty() ? 0.001 : in.number(threshold);
    } else if (is_listed(keyword, "ENDBOX GRID EDIT")) {
      box_.reset();
      is_editing_ |= keyword == "EDIT";
    } else if (is_listed(keyword, "PROPS REGIONS SOLUTION SUMMARY SCHEDULE END")) {
      has_ended_ = true;
    } else if (is_listed(keyword, "RADIAL SPIDER")) {
      in.fail("a radial grid cannot be read; describe the well in a box");
    } else {
      pass_over(in);
    }
  }

  void pass_over(DeckWords& in) {
    const std::string keyword = in.keyword();
    note_unknown(in, keyword);
    if (keyword == "TITLE") in.skip_line();
    if (is_listed(keyword, kUnknownLists)) {
      while (!in.record().empty()) continue;
    } else if (is_listed(keyword, "SKIP CARFIN RADFIN RADFIN4")) {
      do in.skip_data();
      while (!in.next_keyword().empty() && !is_listed(in.keyword(), "ENDSKIP ENDFIN"));
    } else {
      in.skip_data();
    }
  }

  void note_unknown(const DeckWords& in, const std::string& keyword) {
    if (changes_flow(keyword) && warned_.insert(keyword).second)
      keywords_.warnings.push_back(
          in.at_keyword(fmt::format("{} would change the flow, but is not honoured",
                                    keyword == in.keyword() ? "it" : excerpt(keyword))));
  }

  void read_counts(DeckWords& in) {
    const auto record = padded(in.record(), 5);
    if (const auto fault = keywords_.set_counts(
            {in.number(record[0]), in.number(record[1]), in.number(record[2])}))
      in.fail(*fault);
    if (upper_case(record[4]) == "T")
      in.fail("a radial grid cannot be read; describe the well in a box");
    if (!record[3].empty() && in.number(record[3]) != 1)
      in.fail("it has several reservoirs; export one of them");
  }

  CellBox whole(const DeckWords& in) const {
    if (keywords_.all().size() == 0)
      in.fail("the size of the grid is not known yet; put SPECGRID or DIMENS before it");
    return keywords_.all();
  }

  std::size_t count_of(const DeckWords& in) const {
    const std::string& keyword = in.keyword();
    if (keyword == "MAPAXES") return 6;
    const CellPlace counts = whole(in).end;
    if (keyword == "COORD") return 6 * std::size_t(counts[0] + 1) * (counts[1] + 1);
    return keyword == "ZCORN" ? 8 * whole(in).size() : counts[keyword[1] - 'X'];
  }

  /// It may have `fewer` in place of `count`. Defaults are NaN.
  static std::vector<double> read_numbers(DeckWords& in, std::size_t count, std::size_t fewer) {
    std::vector<double> values;
    double given = 0;
    while (const auto item = in.next_item()) {
      const double value = item->text.empty() ? std::nan("") : in.number(item->text);
      given += double(item->count);
      if (given <= double(count)) values.insert(values.end(), item->count, value);
    }
    if (given != double(count) && (given == 0 || given != double(fewer)))
      in.fail(
          fmt::format("it has {:.0f} values, and needs {}; check the size of the grid, and any BOX",
                      given, count));
    return values;
  }

  std::vector<double>& cells_of(const std::string& keyword) {
    const double usual =
        keyword.starts_with("MULT") || is_listed(keyword, "ACTNUM NTG") ? 1 : std::nan("");
    return keywords_.arrays.try_emplace(keyword, keywords_.all().size(), usual).first->second;
  }

  Index cell_at(const CellPlace& at) const {
    return (at[2] * keywords_.counts[1] + at[1]) * keywords_.counts[0] + at[0];
  }

  void read_cells(DeckWords& in) {
    const CellBox box = box_.value_or(whole(in));
    const bool may_be_one_layer = is_listed(in.keyword(), "DX DY DZ TOPS");
    const std::vector<double> values = read_numbers(
        in, box.size(), may_be_one_layer ? box.size() / (box.end[2] - box.first[2]) : 0);
    const bool multiplies = is_editing_ && in.keyword().starts_with("MULT");
    std::vector<double>& cells = cells_of(in.keyword());
    for (std::size_t n = 0; n < values.size(); ++n) {
      double& own = cells[cell_at(box[n])];
      if (!std::isnan(values[n])) own = multiplies ? own * values[n] : values[n];
    }
  }

  /// From six items of a record. Those that are left out are as in `usual`.
  CellBox box_in(const DeckWords& in, const std::vector<std::string>& record, std::size_t first,
                 CellBox usual) const {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const std::string &low = record[first + 2 * axis], &high = record[first + 2 * axis + 1];
      const double from = low.empty() ? usual.first[axis] + 1 : in.number(low),
                   to = high.empty() ? usual.end[axis] : in.number(high);
      if (from < 1 || to < from || to > keywords_.counts[axis])
        in.fail(fmt::format(
            "the range of {} from {:g} to {:g} is not within the grid's {} cells; mend it",
            "ijk"[axis], from, to, keywords_.counts[axis]));
      usual.first[axis] = int(from) - 1;
      usual.end[axis] = int(to);
    }
    return usual;
  }

  void read_operations(DeckWords& in) {
    CellBox box = box_.value_or(whole(in));
    const std::string& operation = in.keyword();
    for (auto record = in.record(); !record.empty(); record = in.record()) {
      box = box_in(in, record = padded(record, 8), 2, box);
      const std::string first = upper_case(record[0]),
                        target = operation == "COPY" ? upper_case(record[1]) : first;
      if (!is_of_cells(target)) {
        note_unknown(in, target);
        continue;
      }
      const bool has_default = first.starts_with("MULT") || is_listed(first, "ACTNUM NTG");
      if (operation != "EQUALS" && !has_default &&
          !(is_of_cells(first) && keywords_.arrays.contains(first)))
        in.fail(fmt::format("{} has no values yet, or is not read; give it before this",
                            excerpt(first)));
      const double given = operation == "COPY" ? 0 : in.number(record[1]);
      const std::vector<double>& from = cells_of(first);
      std::vector<double>& to = cells_of(target);
      const auto result = operation_of(operation);
      for (std::size_t n = 0; n < box.size(); ++n)
        to[cell_at(box[n])] = result(from[cell_at(box[n])], given);
    }
  }

  static auto operation_of(std::string_view name) -> double (*)(double, double) {
    if (name == "EQUALS") return [](double, double given) { return given; };
    if (name == "MULTIPLY") return [](double own, double given) { return own * given; };
    if (name == "MINVALUE") return [](double own, double given) { return std::max(own, given); };
    if (name == "MAXVALUE") return [](double own, double given) { return std::min(own, given); };
    return [](double own, double given) { return own + given; };
  }

  void read_list_item(const DeckWords& in, const std::vector<std::string>& record) {
    if (in.keyword() == "PATHS") {
      aliases_["$" + record[0]] = record[1];
    } else if (in.keyword() == "MULTFLT") {
      read_multiplier(in, record[0], record[1].empty() ? 1 : in.number(record[1]));
    } else {
      const std::string face = upper_case(record[7]);
      const std::size_t axis = face.empty() ? face.npos : std::string_view("XYZIJK").find(face[0]);
      if (axis == face.npos || !is_listed(face.substr(1) + '.', ". -. +."))
        in.fail(fmt::format(
            "the face \"{}\" is not known; give X, Y or Z, with a minus for the near one",
            excerpt(face)));
      faults_.push_back({record[0],
                         fmt::format("MULT{}{}", "XYZ"[axis % 3], face.ends_with('-') ? "-" : ""),
                         box_in(in, record, 1, whole(in))});
    }
  }

  void read_multiplier(const DeckWords& in, std::string_view name, double factor) {
    std::set<std::string> meant;
    for (const FaultFaces& faces : faults_) {
      if (name.ends_with('*') ? faces.fault.starts_with(name.substr(0, name.size() - 1))
                              : faces.fault == name)
        meant.insert(faces.fault);
    }
    if (meant.empty())
      in.fail(fmt::format("there is no fault \"{}\"; give it in FAULTS first", excerpt(name)));
    for (const std::string& fault : meant) {
      double& own = multipliers_.try_emplace(fault, 1).first->second;
      own = is_editing_ ? own * factor : factor;
    }
  }

  void apply_faults() {
    for (const FaultFaces& faces : faults_) {
      const auto factor = multipliers_.find(faces.fault);
      if (factor == multipliers_.end()) continue;
      std::vector<double>& cells = cells_of(faces.keyword);
      for (std::size_t n = 0; n < faces.box.size(); ++n)
        cells[cell_at(faces.box[n])] *= factor->second;
    }
  }

  GridKeywords keywords_;
  fs::path folder_;
  std::optional<CellBox> box_;
  bool has_ended_ = false, is_editing_ = false;
  std::map<std::string, std::string> aliases_;
  std::vector<FaultFaces> faults_;
  std::map<std::string, double> multipliers_;
  std::set<std::string> warned_;
};

}  // namespace

GridKeywords parse_grdecl(std::string_view text, const std::filesystem::path& path) {
  return GrdeclReader().read(text, path);
}

}  // namespace anisotet
