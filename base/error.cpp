#include "base/error.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

namespace dptrain {
namespace {

std::string listed(const std::vector<Problem>& problems) {
  std::string text;
  for (const auto& [place, message] : problems) {
    if (!text.empty()) text += '\n';
    text += place.empty() ? message : fmt::format("{}: {}", place, message);
  }
  return text;
}

char fold(char c) {
  if (c == ' ' || c == '-') return '_';
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (fold(letter) == fold(b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

constexpr std::size_t longest_quote = 60;

}  // namespace

InputError::InputError(std::vector<Problem> problems)
    : std::runtime_error(listed(problems)), problems_(std::move(problems)) {}

InputError::InputError(std::string place, std::string message)
    : InputError(std::vector<Problem>{{std::move(place), std::move(message)}}) {}

std::string folded(std::string_view name) {
  std::string result(name);
  std::ranges::transform(result, result.begin(), fold);
  return result;
}

bool same_name(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, fold, fold);
}

std::string quote(std::string_view text) {
  std::size_t length = std::min(text.size(), longest_quote);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(
      shown, [](char c) { return static_cast<unsigned char>(c) < ' '; }, '?');
  return fmt::format("\"{}{}\"", shown, length < text.size() ? "…" : "");
}

std::string suggestion(std::string_view unknown, const std::vector<std::string>& known) {
  constexpr std::size_t most_compared = 200;
  constexpr std::size_t most_listed = 24;
  if (known.empty()) return "there are none here";
  unknown = unknown.substr(0, longest_quote);
  const std::string* nearest = nullptr;
  std::size_t least = std::max<std::size_t>(2, unknown.size() / 3) + 1;
  for (std::size_t i = 0; i < std::min(known.size(), most_compared); ++i) {
    const std::size_t distance = edit_distance(unknown, known[i].substr(0, longest_quote));
    if (distance < least && distance < unknown.size()) {
      least = distance;
      nearest = &known[i];
    }
  }
  if (nearest != nullptr) return fmt::format("did you mean {}?", quote(*nearest));
  const auto shown = static_cast<std::ptrdiff_t>(std::min(known.size(), most_listed));
  return fmt::format("choose from {}{}", fmt::join(known.begin(), known.begin() + shown, ", "),
                     known.size() > most_listed ? ", …" : "");
}

}  // namespace dptrain
