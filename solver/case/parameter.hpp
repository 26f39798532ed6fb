#pragma once  // Released: add to it, but remove and reshape nothing.

#include <functional>
#include <optional>

#include "solver/case/case.hpp"

namespace dptrain {

/// A number in a case, found by name, that can be read and set in that case or in a copy of it.
///
/// Names are `mass_flow` or `inlet.mass_flow`, `outlet.pressure`, `ELEMENT.KEY`, `SENSOR.offset`,
/// `liquid.density`, `model.slip.CONSTANT`, `ELEMENT.correlation.CONSTANT` and
/// `methods.METHOD.CONSTANT`. `*.KEY` is that key of every element that has it, and `a+b` is two
/// parameters that move together.
class Parameter {
 public:
  /// An unknown name is an `InputError` that suggests the nearest.
  Parameter(const Case& c, std::string_view name);
  static std::optional<Parameter> find(const Case& c, std::string_view name);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Key& key() const { return key_; }
  /// The boundary condition that it is, if it is one.
  [[nodiscard]] std::optional<Condition> condition() const { return condition_; }
  [[nodiscard]] bool is_composition() const {
    return condition_ && dptrain::is_composition(*condition_);
  }
  /// Whether it is a rate or a composition.
  [[nodiscard]] bool is_flow() const {
    return is_composition() || (condition_ && is_rate(*condition_));
  }
  /// Whether it sets a constant of a model of this kind.
  [[nodiscard]] bool is_constant_of(Kind kind) const {
    return std::ranges::any_of(slots_, [&](const Slot& slot) { return slot.model == kind; });
  }
  /// The kind of the model whose constant it sets first, if it sets one first.
  [[nodiscard]] std::optional<Kind> model() const { return slots_.front().model; }
  /// The full names of the numbers that it sets.
  [[nodiscard]] const std::vector<std::string>& targets() const { return targets_; }

  /// Whether it sets any number that the other does, or that one of the others does.
  [[nodiscard]] bool overlaps(const Parameter& other) const;
  [[nodiscard]] bool overlaps_any(const std::vector<Parameter>& others) const;

  /// The elements whose `values` it sets. Empty if it sets anything else.
  [[nodiscard]] std::span<const std::size_t> elements() const {
    return std::span(elements_).first(elements_.size() == slots_.size() ? slots_.size() : 0);
  }

  /// Its value, or its default; NaN if it has neither.
  [[nodiscard]] double get(const Case& c) const;
  void set(Case& c, double value) const;

 private:
  struct Slot {
    std::function<double(const Case&)> get;
    std::function<void(Case&, double)> set;
    std::optional<Kind> model = {};
  };
  class Finder;

  std::string name_;
  Key key_;
  std::optional<Condition> condition_;
  std::vector<std::string> targets_;
  std::vector<Slot> slots_;
  std::vector<std::size_t> elements_;
};

/// The one of `parameters` that has this name, or null.
const Parameter* find_parameter(const std::vector<Parameter>& parameters, std::string_view name);

std::vector<Condition> conditions_among(const std::vector<Parameter>& parameters);

/// The parameter of each item's `name`.
template <class Items>
std::vector<Parameter> parameters_of(const Case& c, const Items& items) {
  std::vector<Parameter> parameters;
  parameters.reserve(items.size());
  for (const auto& item : items) parameters.emplace_back(c, item.name);
  return parameters;
}

}  // namespace dptrain
