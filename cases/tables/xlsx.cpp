// Streams a worksheet's XML out of the workbook's zip archive.

#include "cases/tables/xlsx.hpp"

#include <expat.h>
#include <zip.h>

#include <array>
#include <deque>
#include <functional>
#include <utility>

#include "base/error.hpp"
#include "cases/units.hpp"

namespace dptrain {
namespace {

constexpr std::size_t most_columns = 16384;
constexpr std::size_t most_row_bytes = 1'000'000;
constexpr std::size_t most_shared_bytes = 200'000'000;

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

std::string_view attribute(const char** attributes, std::string_view name) {
  for (; *attributes != nullptr; attributes += 2) {
    if (local_name(*attributes) == name) return attributes[1];
  }
  return {};
}

/// One XML file of the archive, parsed a block at a time.
class Part {
 public:
  std::function<void(std::string_view tag, const char** attributes)> on_start = [](auto, auto) {};
  /// `text` is that of the `t` and `v` elements since the handler last cleared it.
  std::function<void(std::string_view tag, std::string& text)> on_end = [](auto, auto&) {};

  Part(zip_t* archive, const std::string& name, std::string source)
      : file_(zip_fopen(archive, name.c_str(), 0), zip_fclose),
        parser_(XML_ParserCreate(nullptr), XML_ParserFree),
        source_(std::move(source)) {
    if (!file_) throw InputError(source_, "is not an Excel workbook: it has no " + name);
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* tag, const char** attributes) {
          guarded(self, [&](Part& part) {
            const std::string_view opened = local_name(tag);
            part.in_text_ = opened == "t" || opened == "v";
            part.on_start(opened, attributes);
          });
        },
        [](void* self, const char* tag) {
          guarded(self, [&](Part& part) {
            part.in_text_ = false;
            part.on_end(local_name(tag), part.text_);
          });
        });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int length) {
      guarded(self, [&](Part& part) {
        if (part.in_text_) part.text_.append(text, static_cast<std::size_t>(length));
        if (part.text_.size() > most_row_bytes)
          throw InputError(part.source_, "a cell is longer than 1 MB");
      });
    });
  }

  bool parse_block() {
    if (finished_) return false;
    std::array<char, 16384> block{};
    const zip_int64_t count = zip_fread(file_.get(), block.data(), block.size());
    finished_ = count == 0;
    const bool parsed =
        count >= 0 && XML_Parse(parser_.get(), block.data(), static_cast<int>(count),
                                finished_ ? 1 : 0) == XML_STATUS_OK;
    if (failure_) std::rethrow_exception(failure_);
    if (!parsed) throw InputError(source_, "the workbook is damaged");
    return true;
  }

  void parse_all() {
    while (parse_block()) {
    }
  }

 private:
  /// No exception may cross the parser.
  template <class Step>
  static void guarded(void* self, Step step) {
    auto& part = *static_cast<Part*>(self);
    try {
      if (!part.failure_) step(part);
    } catch (...) {
      part.failure_ = std::current_exception();
    }
  }

  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::string source_;
  std::string text_;
  std::exception_ptr failure_;
  bool in_text_ = false;
  bool finished_ = false;
};

}  // namespace

class Worksheet::Reader {
 public:
  explicit Reader(const std::string& path)
      : path_(path), archive_(zip_open(path.c_str(), ZIP_RDONLY, nullptr), zip_discard) {
    if (!archive_) throw InputError(path, "is not a readable Excel workbook");
    read_shared_strings();
    sheet_ = std::make_unique<Part>(archive_.get(), first_sheet(), path);
    sheet_->on_start = [this](std::string_view tag, const char** attributes) {
      start(tag, attributes);
    };
    sheet_->on_end = [this](std::string_view tag, std::string& text) { end(tag, text); };
  }

  std::size_t next(std::vector<std::string>& cells) {
    while (rows_.empty() && sheet_->parse_block()) {
    }
    if (rows_.empty()) return 0;
    const std::size_t number = rows_.front().first;
    cells = std::move(rows_.front().second);
    rows_.pop_front();
    return number;
  }

 private:
  std::string first_sheet() {
    std::string id;
    std::string target;
    Part workbook(archive_.get(), "xl/workbook.xml", path_);
    workbook.on_start = [&](std::string_view tag, const char** attributes) {
      if (tag == "sheet" && id.empty()) id = attribute(attributes, "id");
    };
    workbook.parse_all();
    Part links(archive_.get(), "xl/_rels/workbook.xml.rels", path_);
    links.on_start = [&](std::string_view /*unused*/, const char** attributes) {
      if (attribute(attributes, "Id") == id) target = attribute(attributes, "Target");
    };
    links.parse_all();
    return target.starts_with('/') ? target.substr(1) : "xl/" + target;
  }

  void read_shared_strings() {
    const std::string name = "xl/sharedStrings.xml";
    if (zip_name_locate(archive_.get(), name.c_str(), 0) < 0) return;
    Part strings(archive_.get(), name, path_);
    std::size_t bytes = 0;
    strings.on_end = [&](std::string_view tag, std::string& text) {
      if (tag != "si") return;
      bytes += text.size() + sizeof(std::string);
      if (bytes > most_shared_bytes)
        throw InputError(path_, "holds more than 200 MB of text; save it as CSV");
      shared_.push_back(std::exchange(text, {}));
    };
    strings.parse_all();
  }

  void start(std::string_view tag, const char** attributes) {
    if (tag == "row") {
      const double stated = parse_number(attribute(attributes, "r"));
      number_ = stated >= 1 && stated < 1e9 ? static_cast<std::size_t>(stated) : number_ + 1;
    }
    if (tag != "c") return;
    is_shared_ = attribute(attributes, "t") == "s";
    std::size_t column = 0;
    for (const char c : attribute(attributes, "r").substr(0, 4)) {
      if (c >= 'A' && c <= 'Z') column = 26 * column + static_cast<std::size_t>(c - 'A' + 1);
    }
    column = std::max(column, row_.size() + 1);
    if (column > most_columns) throw InputError(path_, "the workbook is damaged");
    row_.resize(column);
  }

  void end(std::string_view tag, std::string& text) {
    if (tag == "row") {
      rows_.emplace_back(number_, std::exchange(row_, {}));
      row_bytes_ = 0;
    }
    if (tag != "c" || row_.empty()) return;
    const double index = is_shared_ ? parse_number(text) : not_a_number;
    row_.back() = index >= 0 && index < static_cast<double>(shared_.size())
                      ? shared_[static_cast<std::size_t>(index)]
                      : text;
    text.clear();
    row_bytes_ += row_.back().size();
    if (row_bytes_ > most_row_bytes) throw InputError(path_, "a row is longer than 1 MB");
  }

  std::string path_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_;
  std::unique_ptr<Part> sheet_;
  std::vector<std::string> shared_;
  std::deque<std::pair<std::size_t, std::vector<std::string>>> rows_;
  std::vector<std::string> row_;
  std::size_t number_ = 0;
  std::size_t row_bytes_ = 0;
  bool is_shared_ = false;
};

Worksheet::Worksheet(const std::string& path) : reader_(std::make_unique<Reader>(path)) {}
Worksheet::~Worksheet() = default;
std::size_t Worksheet::next(std::vector<std::string>& cells) { return reader_->next(cells); }

}  // namespace dptrain
