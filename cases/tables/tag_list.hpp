#pragma once

// A historian's export, with a line for each tag and time, as a table with a column for each tag.

#include <optional>

#include "cases/tables/rows.hpp"

namespace dptrain::tables {

/// Where such a list has its header and its columns.
struct TagLayout {
  std::size_t row = 0;
  std::size_t tag = 0;
  std::size_t value = 0;
  std::size_t tags = 0;  ///< How many wanted ones the first rows show.
};

/// It needs a column called "value" or the like, and one that holds the names of wanted tags.
std::optional<TagLayout> find_tag_list(const Rows& rows, const Table::Wanted& wanted);

/// Reads the whole list, from `rows` and then from `rest`, into temporary files. The result starts
/// with a header. It has a row for each time of the commonest tag, where each other tag gives its
/// nearest value, unless one is missing there.
RowSource gather_tags(const TagLayout& layout, Rows rows, const RowSource& rest,
                      const Table::Wanted& wanted, const std::string& source);

}  // namespace dptrain::tables
