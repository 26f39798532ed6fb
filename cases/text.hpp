#pragma once  // Released: add to it, but remove and reshape nothing.

// Text files in the encodings that editors and spreadsheets save.

#include <istream>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace dptrain {

std::string_view trimmed(std::string_view text);

/// The trimmed pieces of `text` between separators.
std::vector<std::string> split(std::string_view text, char separator);

/// `bytes` unchanged if they are UTF-8, and otherwise read as Windows-1252.
std::string as_utf8(std::string bytes);

/// Adds one character to a text in UTF-8.
void append_code(std::string& text, char32_t code);

/// A file, or standard input for "-". One that cannot be read is an `InputError`.
std::unique_ptr<std::istream> open_input(const std::string& path);

/// Lines as UTF-8, from UTF-8, UTF-16 or Windows-1252 with any line ending.
class LineReader {
 public:
  /// `source` names the input in errors. A line of more than `longest` bytes is one.
  LineReader(std::unique_ptr<std::istream> input, std::string source, std::size_t longest);

  bool next(std::string& line);
  [[nodiscard]] std::size_t line_number() const { return line_number_; }

 private:
  bool refill();
  void append_utf16(std::string_view bytes);

  std::unique_ptr<std::istream> input_;
  std::string source_;
  std::size_t longest_;
  std::string buffer_;
  std::size_t start_ = 0;
  std::size_t line_number_ = 0;
  bool started_ = false;
  bool utf16_ = false;
  bool big_endian_ = false;
  bool after_return_ = false;
  char32_t surrogate_ = 0;
};

}  // namespace dptrain
