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

  /// Takes inches or millimetres, and gives the metres in one; NaN if it starts with neither.
  double take_unit() {
    if (take_inches()) return metres_per_inch;
    return take({"mm"}) ? 1e-3 : not_a_number;
  }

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

template <class Size>
const NominalPipe* pipe_of(double wanted, Size NominalPipe::*size) {
  const auto found = std::ranges::find(nominal_pipes(), wanted, size);
  return found == nominal_pipes().end() ? nullptr : &*found;
}

/// After its nominal size, which is that of `pipe` unless that is null.
LineSize read_pipe(LineName& name, const NominalPipe* pipe) {
  if (pipe == nullptr)
    name.refuse("is no nominal size from 1/8 in (DN 6) to 24 in (DN 600); give the bore in mm");
  name.take({","});
  name.take({"pipe"});
  const bool is_named = name.take({"schedule", "sched.", "sched", "sch.", "sch"});
  std::string_view schedule = name.rest().empty() && !is_named ? "40" : name.rest();
  if (folded(schedule).ends_with("_pipe"))
    schedule = trimmed(schedule.substr(0, schedule.size() - 4));
  std::vector<std::string> made;
  for (std::size_t i = 0; i < schedules().size(); ++i) {
    LineSize line = pipe_size(*pipe, i);
    if (line.bore == 0) continue;
    if (same_name(schedule, schedules()[i])) return line;
    made.push_back(schedules()[i]);
  }
  name.refuse(fmt::format("names no schedule of that size; choose from {}", fmt::join(made, ", ")));
}

/// After its outside diameter, which may have had the unit.
LineSize read_tube(LineName& name, double outside, double unit) {
  double wall = not_a_number;
  name.take({"OD"});
  if (name.take({"x", "×"})) {
    wall = name.number();
    const double own = name.take_unit();
    if (std::isnan(unit)) unit = own;
    wall *= std::isnan(own) ? unit : own;
  }
  name.take({"tubing", "tube"});
  if (std::isnan(unit) || !name.rest().empty()) name.refuse();
  LineSize line = tube_size(outside * unit, unit == metres_per_inch, wall);
  if (line.bore == 0)
    name.refuse(std::isnan(wall) ? R"(has no usual wall; give one, as in "14x1 mm tube")"
                                 : "has a wall that leaves no bore");
  return line;
}

LineSize read_line(LineName& name) {
  if (name.take({"DN"})) return read_pipe(name, pipe_of(name.number(), &NominalPipe::dn));
  const bool is_nominal = name.take({"NPS"});
  const double size = name.number();
  const NominalPipe* pipe = pipe_of(size, &NominalPipe::inches);
  if (is_nominal) {
    name.take_inches();
    return read_pipe(name, pipe);
  }
  const std::optional<Unit> length_unit =
      name.rest().empty() ? std::nullopt : find_unit(name.rest(), Dimension::length);
  const double unit = name.take_unit();
  const bool is_pipe = unit == metres_per_inch && pipe != nullptr;
  if (length_unit && !is_pipe) return {"", size * length_unit->scale};
  if (!std::isnan(unit) && (same_name(name.rest(), "ID") || same_name(name.rest(), "bore")))
    return {"", size * unit};
  const std::string rest = folded(name.rest());
  if (rest.find("tub") != std::string::npos || rest.starts_with("×") ||
      (rest.starts_with('x') && !rest.ends_with('s')))
    return read_tube(name, size, unit);
  if (unit != metres_per_inch) name.refuse();
  return read_pipe(name, pipe);
}

}  // namespace

LineSize parse_line(std::string_view text, const std::string& place) {
  LineName name(text, place);
  LineSize line = read_line(name);
  if (!line_bores.contains(line.bore)) name.refuse("needs a bore from 0.1 mm to 5 m");
  return line;
}

}  // namespace dptrain
