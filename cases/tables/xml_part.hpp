#pragma once

// The XML files inside a workbook's zip archive.

#include <expat.h>
#include <zip.h>

#include <array>
#include <functional>
#include <memory>

#include "base/error.hpp"

namespace dptrain::xlsx {

inline constexpr std::size_t most_row_bytes = 1'000'000;

inline std::string_view local_name(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

inline std::string_view attribute(const char** attributes, std::string_view name) {
  for (; *attributes != nullptr; attributes += 2) {
    if (local_name(*attributes) == name) return attributes[1];
  }
  return {};
}

/// One XML file of the archive, parsed a block at a time.
class XmlPart {
 public:
  std::function<void(std::string_view tag, const char** attributes)> on_start = [](auto, auto) {};
  /// `text` is that of the `t` and `v` elements since the handler last cleared it, without the
  /// readings that are set over Japanese text.
  std::function<void(std::string_view tag, std::string& text)> on_end = [](auto, auto&) {};

  XmlPart(zip_t* archive, const std::string& name, std::string source)
      : file_(zip_fopen(archive, name.c_str(), ZIP_FL_NOCASE), zip_fclose),
        parser_(XML_ParserCreate(nullptr), XML_ParserFree),
        source_(std::move(source)) {
    if (!file_) throw InputError(source_, "is not an Excel workbook: it has no " + name);
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* tag, const char** attributes) {
          guarded(self, [&](XmlPart& part) {
            const std::string_view opened = local_name(tag);
            part.in_reading_ = part.in_reading_ || opened == "rPh";
            part.in_text_ = !part.in_reading_ && (opened == "t" || opened == "v");
            part.on_start(opened, attributes);
          });
        },
        [](void* self, const char* tag) {
          guarded(self, [&](XmlPart& part) {
            part.in_text_ = false;
            if (local_name(tag) == "rPh") part.in_reading_ = false;
            part.on_end(local_name(tag), part.text_);
          });
        });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int length) {
      guarded(self, [&](XmlPart& part) {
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
    auto& part = *static_cast<XmlPart*>(self);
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
  bool in_reading_ = false;
  bool finished_ = false;
};

}  // namespace dptrain::xlsx
