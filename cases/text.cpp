// Turns a file's bytes into lines of UTF-8, and trims and splits text.

#include "cases/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>
#include <utility>

#include "base/error.hpp"
#include "cases/memory_files.hpp"

namespace dptrain {
namespace {

constexpr char32_t replacement = 0xFFFD;

bool is_utf8(std::string_view text) {
  for (std::size_t i = 0; i < text.size();) {
    const auto lead = static_cast<unsigned char>(text[i++]);
    if (lead < 0x80) continue;
    if (lead < 0xC2 || lead > 0xF4) return false;
    const int tail = std::countl_one(lead) - 1;
    char32_t code = lead & (0x3FU >> tail);
    for (int k = 0; k < tail; ++k, ++i) {
      if (i == text.size() || (text[i] & 0xC0) != 0x80) return false;
      code = code << 6 | (static_cast<unsigned char>(text[i]) & 0x3FU);
    }
    if (code < (1U << (5 * tail + 1)) || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
      return false;
  }
  return true;
}

}  // namespace

void append_code(std::string& text, char32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int tail = 1 + static_cast<int>(code >= 0x800) + static_cast<int>(code >= 0x10000);
  text.push_back(static_cast<char>((0xFF80U >> tail) | (code >> (6 * tail))));
  for (int i = tail - 1; i >= 0; --i)
    text.push_back(static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU)));
}

std::string_view trimmed(std::string_view text) {
  const auto blank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
  while (!text.empty() && blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && blank(text.back())) text.remove_suffix(1);
  return text;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> pieces;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    pieces.emplace_back(trimmed(text.substr(start, end - start)));
    start = end + 1;
  }
  return pieces;
}

std::string as_utf8(std::string bytes) {
  if (is_utf8(bytes)) return bytes;
  constexpr std::u32string_view from_0x80 = U"€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
  std::string text;
  for (const char c : bytes) {
    const auto byte = static_cast<unsigned char>(c);
    append_code(text, byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte);
  }
  return text;
}

std::unique_ptr<std::istream> open_input(const std::string& path) {
  if (const auto* text = MemoryFiles::find(path))
    return std::make_unique<std::istringstream>(*text);
  if (path == "-") return std::make_unique<std::istream>(std::cin.rdbuf());
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    throw InputError(path, "is a folder, not a file");
  auto file = std::make_unique<std::ifstream>(path, std::ios::binary);
  if (!*file) throw InputError(path, "cannot be read: " + std::generic_category().message(errno));
  return file;
}

LineReader::LineReader(std::unique_ptr<std::istream> input, std::string source, std::size_t longest)
    : input_(std::move(input)), source_(std::move(source)), longest_(longest) {}

void LineReader::append_utf16(std::string_view bytes) {
  if (bytes.size() % 2 != 0) throw InputError(source_, "ends in the middle of a UTF-16 character");
  for (std::size_t i = 0; i < bytes.size(); i += 2) {
    const auto byte = [&](bool second) {
      return char32_t{static_cast<unsigned char>(bytes[second ? i + 1 : i])};
    };
    const char32_t unit = byte(!big_endian_) << 8 | byte(big_endian_);
    const bool high = unit >= 0xD800 && unit < 0xDC00;
    if (unit >= 0xDC00 && unit < 0xE000) {
      append_code(buffer_, surrogate_ != 0 ? 0x10000 + ((surrogate_ - 0xD800) << 10) + unit - 0xDC00
                                           : replacement);
    } else {
      if (surrogate_ != 0) append_code(buffer_, replacement);
      if (!high) append_code(buffer_, unit);
    }
    surrogate_ = high ? unit : 0;
  }
}

bool LineReader::refill() {
  std::string block(std::size_t{1} << 16, '\0');
  input_->read(block.data(), static_cast<std::streamsize>(block.size()));
  if (input_->bad()) throw InputError(source_, "cannot be read to its end");
  std::string_view bytes(block.data(), static_cast<std::size_t>(input_->gcount()));
  if (bytes.empty()) return false;
  if (!std::exchange(started_, true) && bytes.size() >= 2) {
    const bool marked = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
    utf16_ = marked || (bytes[0] == 0) != (bytes[1] == 0);
    big_endian_ = bytes[0] == 0 || bytes[0] == '\xFE';
    if (marked) bytes.remove_prefix(2);
    if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  }
  buffer_.clear();
  start_ = 0;
  if (utf16_) {
    append_utf16(bytes);
  } else {
    buffer_ = bytes;
  }
  return true;
}

bool LineReader::next(std::string& line) {
  line.clear();
  bool ended = false;
  while (!ended && (start_ < buffer_.size() || refill())) {
    if (buffer_.empty()) continue;
    if (std::exchange(after_return_, false) && buffer_[start_] == '\n') ++start_;
    const auto first = buffer_.begin() + static_cast<std::ptrdiff_t>(start_);
    const auto end =
        std::find_if(first, buffer_.end(), [](char c) { return c == '\n' || c == '\r'; });
    line.append(first, end);
    if (line.size() > longest_)
      throw InputError(fmt::format("{}:{}", source_, line_number_ + 1),
                       fmt::format("the line is longer than {} MB", longest_ / 1'000'000));
    ended = end != buffer_.end();
    after_return_ = ended && *end == '\r';
    start_ = static_cast<std::size_t>(end - buffer_.begin()) + (ended ? 1 : 0);
  }
  if (!ended && line.empty()) return false;
  ++line_number_;
  line = as_utf8(std::move(line));
  return true;
}

}  // namespace dptrain
