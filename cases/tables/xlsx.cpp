// Streams a worksheet's XML out of the workbook's zip archive. Each part is found by following the
// links to it, since programs name them differently.

#include "cases/tables/xlsx.hpp"

#include <algorithm>
#include <charconv>
#include <deque>
#include <filesystem>
#include <map>
#include <utility>

#include "cases/tables/number_format.hpp"
#include "cases/tables/xml_part.hpp"
#include "cases/text.hpp"
#include "cases/units.hpp"

namespace dptrain {
namespace {

using xlsx::attribute;
using xlsx::NumberFormat;
using xlsx::XmlPart;

constexpr std::size_t most_columns = 16384;
constexpr std::size_t most_shared_bytes = 200'000'000;
/// Of sheets, links or styles. Excel itself stops at about as many styles.
constexpr std::size_t most_listed = 100'000;

struct Link {
  std::string type;  ///< Its last word, such as "worksheet".
  std::string part;
};
using Links = std::map<std::string, Link, std::less<>>;

std::string part_of_type(const Links& links, std::string_view type) {
  for (const auto& [id, link] : links) {
    if (link.type == type) return link.part;
  }
  return {};
}

/// A character that XML cannot hold is written as _x000D_.
std::string unescaped(std::string text) {
  for (std::size_t at = text.find("_x"); at != std::string::npos; at = text.find("_x", at + 1)) {
    if (at + 7 > text.size() || text[at + 6] != '_') continue;
    unsigned code = 0;
    const char* const end = &text[at + 6];
    if (std::from_chars(&text[at + 2], end, code, 16).ptr != end || (code >> 11) == 0x1B) continue;
    std::string character;  // never half of a surrogate pair
    append_code(character, code);
    text.replace(at, 7, character);
  }
  return text;
}

/// The item that `text` is the index of, or null.
template <class Item>
const Item* item_at(const std::vector<Item>& items, std::string_view text) {
  const double index = parse_number(text);
  return index >= 0 && index < static_cast<double>(items.size())
             ? &items[static_cast<std::size_t>(index)]
             : nullptr;
}

}  // namespace

class Worksheet::Reader {
 public:
  explicit Reader(const std::string& path)
      : path_(path), archive_(zip_open(path.c_str(), ZIP_RDONLY, nullptr), zip_discard) {
    if (!archive_) throw InputError(path, "is not a readable Excel workbook");
    std::string workbook = part_of_type(links_from(""), "officeDocument");
    if (workbook.empty()) workbook = "xl/workbook.xml";
    const Links links = links_from(workbook);
    list_sheets(workbook, links);
    const std::string strings = part_of_type(links, "sharedStrings");
    read_shared_strings(strings.empty() ? "xl/sharedStrings.xml" : strings);
    read_styles(part_of_type(links, "styles"));
    const auto shown = std::ranges::find(names_, false, &SheetName::is_hidden);
    open(shown == names_.end() ? 0 : static_cast<std::size_t>(shown - names_.begin()));
  }

  [[nodiscard]] const std::vector<SheetName>& sheets() const { return names_; }

  void open(std::size_t sheet) {
    sheet_ = std::make_unique<XmlPart>(archive_.get(), parts_.at(sheet), path_);
    sheet_->on_start = [this](std::string_view tag, const char** attributes) {
      start(tag, attributes);
    };
    sheet_->on_end = [this](std::string_view tag, std::string& text) { end(tag, text); };
    rows_.clear();
    row_ = {};
  }

  std::size_t next(std::vector<std::string>& cells, std::vector<CellFormat>& formats) {
    while (rows_.empty() && sheet_->parse_block()) {
    }
    if (rows_.empty()) return 0;
    Row row = std::move(rows_.front());
    rows_.pop_front();
    cells.assign(row.cells.empty() ? 0 : row.cells.back().column, {});
    formats.assign(cells.size(), {});
    for (Cell& cell : row.cells) {
      cells[cell.column - 1] = std::move(cell.text);
      formats[cell.column - 1] = std::move(cell.format);
    }
    return row.number;
  }

 private:
  struct Cell {
    std::size_t column;
    std::string text = {};
    CellFormat format = {};
  };
  struct Row {
    std::size_t number = 0;
    std::vector<Cell> cells = {};
    std::size_t bytes = 0;
  };

  [[nodiscard]] bool has(const std::string& part) const {
    return !part.empty() && zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
  }

  void for_each_tag(const std::string& name,
                    const std::function<void(std::string_view, const char**)>& visit) {
    XmlPart part(archive_.get(), name, path_);
    part.on_start = visit;
    part.parse_all();
  }

  void check(bool is_sound) const {
    if (!is_sound) throw InputError(path_, "the workbook is damaged");
  }

  Links links_from(const std::filesystem::path& owner) {
    const std::string list = owner.parent_path() / "_rels" / (owner.filename().string() + ".rels");
    Links links;
    if (!has(list)) return links;
    for_each_tag(list, [&](std::string_view /*unused*/, const char** attributes) {
      const std::string_view type = attribute(attributes, "Type");
      links[std::string(attribute(attributes, "Id"))] = {
          std::string(type.substr(type.rfind('/') + 1)),
          (owner.parent_path() / attribute(attributes, "Target"))
              .lexically_normal()
              .relative_path()};
      check(links.size() < most_listed);
    });
    return links;
  }

  void list_sheets(const std::string& workbook, const Links& links) {
    for_each_tag(workbook, [&](std::string_view tag, const char** attributes) {
      const std::string_view epoch = attribute(attributes, "date1904");
      if (tag == "workbookPr" && (epoch == "1" || epoch == "true")) counts_from_1904_ = true;
      const auto link = links.find(attribute(attributes, "id"));
      if (tag != "sheet" || link == links.end() || link->second.type == "chartsheet") return;
      names_.push_back({unescaped(std::string(attribute(attributes, "name"))),
                        attribute(attributes, "state").ends_with("idden")});
      parts_.push_back(link->second.part);
      check(parts_.size() < most_listed);
    });
    if (parts_.empty()) throw InputError(path_, "the workbook has no sheet of cells");
  }

  void read_shared_strings(const std::string& name) {
    if (!has(name)) return;
    XmlPart strings(archive_.get(), name, path_);
    std::size_t bytes = 0;
    strings.on_end = [&](std::string_view tag, std::string& text) {
      if (tag != "si") return;
      bytes += text.size() + sizeof(std::string);
      if (bytes > most_shared_bytes)
        throw InputError(path_, "holds more than 200 MB of text; save it as CSV");
      shared_.push_back(unescaped(std::exchange(text, {})));
    };
    strings.parse_all();
  }

  void read_styles(const std::string& name) {
    if (!has(name)) return;
    std::map<double, NumberFormat> coded;
    bool in_cell_styles = false;
    for_each_tag(name, [&](std::string_view tag, const char** attributes) {
      if (tag.ends_with("Xfs")) in_cell_styles = tag == "cellXfs";
      const double stated = parse_number(attribute(attributes, "numFmtId"));
      const double id = stated >= 0 && stated < 1e6 ? stated : 0;
      if (tag == "numFmt")
        coded[id] = NumberFormat::of_code(attribute(attributes, "formatCode").substr(0, 255));
      if (tag == "xf" && in_cell_styles)
        styles_.push_back(coded.contains(id) ? coded[id]
                                             : NumberFormat::built_in(static_cast<int>(id)));
      check(styles_.size() + coded.size() < most_listed);
    });
  }

  void start(std::string_view tag, const char** attributes) {
    if (tag == "row") {
      const double stated = parse_number(attribute(attributes, "r"));
      row_ = {stated >= 1 && stated < 1e9 ? static_cast<std::size_t>(stated) : row_.number + 1};
    }
    has_formula_ = tag == "f" || (has_formula_ && tag != "c");
    if (tag != "c") return;
    type_ = attribute(attributes, "t");
    style_ = item_at(styles_, attribute(attributes, "s"));
    std::size_t column = 0;
    for (const char c : attribute(attributes, "r").substr(0, 4)) {
      if (c >= 'A' && c <= 'Z') column = 26 * column + static_cast<std::size_t>(c - 'A' + 1);
    }
    column = std::max(column, row_.cells.empty() ? 1 : row_.cells.back().column + 1);
    check(column <= most_columns);
    row_.cells.push_back({column});
  }

  void end(std::string_view tag, std::string& text) {
    if (tag == "row" && row_.number > 0) rows_.push_back(std::exchange(row_, {row_.number}));
    if (tag != "c" || row_.cells.empty()) return;
    fill(row_.cells.back(), std::exchange(text, {}));
    row_.bytes += row_.cells.back().text.size();
    if (row_.bytes > xlsx::most_row_bytes) throw InputError(path_, "a row is longer than 1 MB");
  }

  void fill(Cell& cell, std::string text) const {
    if (type_ == "s" && !text.empty()) {
      const std::string* shared = item_at(shared_, text);
      check(shared != nullptr);
      cell.text = *shared;
      return;
    }
    const double number = type_.empty() || type_ == "n" ? parse_number(text) : not_a_number;
    if (std::isnan(number)) {
      cell.text = text.empty() && has_formula_ && type_ != "str" ? unsaved_formula
                                                                 : unescaped(std::move(text));
      return;
    }
    if (style_ != nullptr && style_->is_time())
      cell.text = style_->time_text(number, counts_from_1904_);
    if (!cell.text.empty()) return;
    cell.text = std::move(text);
    cell.format = {true, style_ != nullptr && style_->kind == NumberFormat::Kind::percent,
                   style_ != nullptr ? style_->literal : ""};
  }

  std::string path_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_;
  std::vector<SheetName> names_;
  std::vector<std::string> parts_;
  std::vector<std::string> shared_;
  std::vector<NumberFormat> styles_;
  bool counts_from_1904_ = false;

  std::unique_ptr<XmlPart> sheet_;
  std::deque<Row> rows_;
  Row row_;
  // Of the cell that is being read.
  std::string type_;
  const NumberFormat* style_ = nullptr;
  bool has_formula_ = false;
};

Worksheet::Worksheet(const std::string& path) : reader_(std::make_unique<Reader>(path)) {}
Worksheet::~Worksheet() = default;
const std::vector<SheetName>& Worksheet::sheets() const { return reader_->sheets(); }
void Worksheet::open(std::size_t sheet) { reader_->open(sheet); }

std::size_t Worksheet::next(std::vector<std::string>& cells) {
  std::vector<CellFormat> ignored;
  return reader_->next(cells, ignored);
}

std::size_t Worksheet::next(std::vector<std::string>& cells, std::vector<CellFormat>& formats) {
  return reader_->next(cells, formats);
}

}  // namespace dptrain
