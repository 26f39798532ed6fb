#pragma once  // Released: add to it, but remove and reshape nothing.

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace dptrain {

/// One thing wrong with the input: where it is, and what to do about it.
struct Problem {
  std::string place;
  std::string message;
};

/// Input that cannot be used. `what()` lists every problem, one to a line.
class InputError : public std::runtime_error {
 public:
  explicit InputError(std::vector<Problem> problems);
  InputError(std::string place, std::string message);
  [[nodiscard]] const std::vector<Problem>& problems() const { return problems_; }

 private:
  std::vector<Problem> problems_;
};

/// Lower case, with spaces and hyphens as underscores: the form in which names are compared.
std::string folded(std::string_view name);
bool same_name(std::string_view a, std::string_view b);

/// `text` in quotes, cut short if it is long and with control characters masked.
std::string quote(std::string_view text);

/// "did you mean …?" with the nearest of `known`, or else the list of them.
std::string suggestion(std::string_view unknown, const std::vector<std::string>& known);

/// The `name` of each item.
template <class Items>
std::vector<std::string> names_of(const Items& items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const auto& item : items) names.emplace_back(item.name);
  return names;
}

/// The item with this `name`, in any letter case, or null.
template <class Items>
auto find_named(Items& items, std::string_view name) -> decltype(&*items.begin()) {
  for (auto& item : items) {
    if (same_name(item.name, name)) return &item;
  }
  return nullptr;
}

/// As `find_named`, but an unknown name is an error at `place` that calls the item a `what`.
template <class Items>
auto& require_named(Items& items, std::string_view name, const std::string& place,
                    const std::string& what) {
  if (auto* item = find_named(items, name)) return *item;
  throw InputError(
      place, "unknown " + what + " " + quote(name) + "; " + suggestion(name, names_of(items)));
}

}  // namespace dptrain
