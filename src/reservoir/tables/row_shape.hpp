#pragma once

#include "reservoir/tables/listed_columns.hpp"

namespace anisotet {

/// The one that turns most of a text's cells into numbers.
char separator_of(const TextLines& lines);

/// What a record holds. That of most records tells what a row looks like.
struct RowShape {
  RowShape() = default;
  explicit RowShape(const CsvLine& record);

  long numbers = 0, words = 0;
  std::size_t width = 0;          ///< Without blank cells at the end.
  bool starts_with_word = false;  ///< And not with a number, or with what stands for a missing one.

  bool is_like(const RowShape& usual) const {
    return numbers >= usual.numbers && (words <= usual.words || !starts_with_word);
  }
  auto operator<=>(const RowShape&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Nothing if no record has two numbers.
std::optional<RowShape> usual_shape(const std::vector<RowShape>& shapes);

/// Makes sure that each row has its cells under the headings, or throws InputError. Between blanks,
/// a row that lacks a cell gets an empty one if it is in line with a whole row.
void align_rows(const TextLines& lines, std::size_t usual_width, Table& table);

}  // namespace anisotet
