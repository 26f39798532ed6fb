#include "cases/line_size.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/error.hpp"
#include "cases/text.hpp"
#include "cases/units.hpp"

namespace dptrain {
namespace {

constexpr Interval line_bores{1e-4, 5};

/// Takes words and numbers from the front of a line's name.
class LineName {
 public:
  LineName(std::string_view text, const std::string& place)
      : text_(text), place_(&place), rest_(trimmed(text)) {}

  [[nodiscard]] std::string_view rest() const { return rest_; }

  /// Whether it starts with any of these, the first of which is then taken.
  bool take(std::initializer_list<std::string_view> words) {
    const auto* found = std::ranges::find_if(words, [&](std::string_view word) {
      return same_name(rest_.substr(0, word.size()), word);
    });
    if (found != words.end()) rest_ = trimmed(rest_.substr(found->size()));
    return found != words.end();
  }

  bool take_inches() { return take({"inches", "inch", "in.", "in", "\"", "″"}); }

  /// As a decimal, "3/4", "1 1/2" or "1-1/2".
  double number() {
    const double first = decimal();
    if (take({"/"})) return first / decimal();
    if (rest_.starts_with('-')) rest_.remove_prefix(1);
    const auto [above, after] = split_quantity(rest_);
    if (std::isnan(above) || !after.starts_with('/')) return first;
    rest_ = after.substr(1);
    return first + above / decimal();
  }

  [[noreturn]] void refuse(const std::string& reason = {}) const {
    throw InputError(
        *place_,
        fmt::format(
            "{} {}", quote(text_),
            reason.empty()
                ? R"(is no line size; write it as in "2 in sch 40", "DN 50", "1/4 in tube" or "12x1 mm tube", or give the bore, as in "52.5 mm")"
                : reason));
  }

 private:
  double decimal() {
    const auto [value, after] = split_quantity(rest_);
    if (!(value > 0)) refuse();
    rest_ = after;
    return value;
  }

  std::string_view text_;
  const std::string* place_;
  std::string_view rest_;
};

LineSize read_schedule(LineName& name, const NominalPipe& pipe) {
  name.take({","});
  name.take({"pipe"});
  const bool is_named = name.take({"schedule", "sched.", "sched", "sch.", "sch"});
  std::string_view schedule = name.rest().empty() && !is_named ? "40" : name.rest();
  if (folded(schedule).ends_with("_pipe"))
    schedule = trimmed(schedule.substr(0, schedule.size() - 4));
  std::vector<std::string> made;
  for (std::size_t i = 0; i < schedules().size(); ++i) {
    LineSize line = pipe_size(pipe, i);
    if (line.bore == 0) continue;
    if (same_name(schedule, schedules()[i])) return line;
    made.push_back(schedules()[i]);
  }
  name.refuse(fmt::format("names no schedule of that size; choose from {}", fmt::join(made, ", ")));
}

template <class Size>
const NominalPipe* pipe_of(double wanted, Size NominalPipe::*size) {
  const auto found = std::ranges::find(nominal_pipes(), wanted, size);
  return found == nominal_pipes().end() ? nullptr : &*found;
}

template <class Size>
LineSize read_pipe(LineName& name, double wanted, Size NominalPipe::*size) {
  if (const NominalPipe* pipe = pipe_of(wanted, size)) return read_schedule(name, *pipe);
  name.refuse("is no nominal size from 1/8 in (DN 6) to 24 in (DN 600); give the bore in mm");
}

/// After its outside diameter, which may have had the unit.
LineSize read_tube(LineName& name, double outside, std::optional<bool> in_inches) {
  const auto take_unit = [&]() -> std::optional<bool> {
    if (name.take_inches()) return true;
    return name.take({"mm"}) ? std::optional(false) : std::nullopt;
  };
  const auto metres = [](bool inches) { return inches ? metres_per_inch : 1e-3; };
  double wall = not_a_number;
  name.take({"OD"});
  if (name.take({"x", "×"})) {
    wall = name.number();
    const std::optional<bool> own = take_unit();
    if (!in_inches) in_inches = own;
    wall *= metres(own.value_or(in_inches.value_or(false)));
  }
  name.take({"tubing", "tube"});
  if (!in_inches || !name.rest().empty()) name.refuse();
  LineSize line =
      tube_size(outside * metres(in_inches.value_or(false)), in_inches.value_or(false), wall);
  if (line.bore == 0)
    name.refuse(std::isnan(wall) ? R"(has no usual wall; give one, as in "14x1 mm tube")"
                                 : "has a wall that leaves no bore");
  return line;
}

LineSize read_line(LineName& name) {
  if (name.take({"DN"})) return read_pipe(name, name.number(), &NominalPipe::dn);
  const bool is_nominal = name.take({"NPS"});
  const double size = name.number();
  const std::optional<Unit> unit = find_unit(name.rest(), Dimension::length);
  const bool is_length = unit && !name.rest().empty();
  const double length = size * unit.value_or(Unit{}).scale;
  std::optional<bool> in_inches;
  if (name.take_inches()) in_inches = true;
  if (is_nominal) return read_pipe(name, size, &NominalPipe::inches);
  if (!in_inches && name.take({"mm"})) in_inches = false;
  const bool is_pipe = in_inches == true && pipe_of(size, &NominalPipe::inches) != nullptr;
  if (is_length && !is_pipe) return {"", length};
  if (in_inches && (same_name(name.rest(), "ID") || same_name(name.rest(), "bore")))
    return {"", size * (in_inches == true ? metres_per_inch : 1e-3)};
  const std::string rest = folded(name.rest());
  if (rest.find("tub") != std::string::npos || rest.starts_with("×") ||
      (rest.starts_with('x') && !rest.ends_with('s')))
    return read_tube(name, size, in_inches);
  if (in_inches != true) name.refuse();
  return read_pipe(name, size, &NominalPipe::inches);
}

}  // namespace

LineSize parse_line(std::string_view text, const std::string& place) {
  LineName name(text, place);
  LineSize line = read_line(name);
  if (!line_bores.contains(line.bore)) name.refuse("needs a bore from 0.1 mm to 5 m");
  return line;
}

}  // namespace dptrain
