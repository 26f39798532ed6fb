#include "solver/case/parameter.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "closure/catalogue.hpp"
#include "closure/fluids/gas.hpp"
#include "closure/fluids/liquid.hpp"

namespace dptrain {

/// Walks the numbers of a case, and adds to a parameter those that have the wanted name.
class Parameter::Finder {
 public:
  Finder(Parameter& parameter, std::string_view wanted)
      : parameter_(parameter), wanted_(folded(wanted)) {
    if (wanted_.starts_with("fluids.")) wanted_.erase(0, wanted_.find('.') + 1);
    if (wanted_.find('.') == std::string::npos) wanted_.insert(0, "inlet.");
  }

  void search(const Case& c) {
    const std::size_t before = parameter_.slots_.size();
    for (std::size_t i = 0; i < condition_keys().size(); ++i)
      condition("inlet", condition_keys()[i], static_cast<Condition>(i));
    condition("outlet", condition_keys().front(), Condition::outlet_pressure);
    values("gas", gas_keys(), [](auto& in) { return &in.gas.values; });
    values("liquid", liquid_keys(), [](auto& in) { return &in.liquid.values; });
    for (const auto& [kind, choice] : c.model) {
      constants(fmt::format("model.{}", name_of(kind)), choice,
                [k = kind](auto& in) { return &in.model.at(k); });
    }
    for (std::size_t i = 0; i < c.methods.size(); ++i) {
      constants(fmt::format("methods.{}", c.methods[i].model->name), c.methods[i],
                [i](auto& in) { return &in.methods[i]; });
    }
    for (std::size_t i = 0; i < c.sensors.size(); ++i)
      values(c.sensors[i].name, sensor_keys(), [i](auto& in) { return &in.sensors[i].values; });
    for (std::size_t i = 0; i < c.train.size(); ++i) element(c.train[i], i);
    if (parameter_.slots_.size() == before) {
      if (near_.empty()) near_ = owners_;
      throw InputError("", fmt::format("unknown parameter {}; {}", quote(parameter_.name_),
                                       suggestion(wanted_, near_)));
    }
  }

 private:
  void element(const ElementSpec& spec, std::size_t i) {
    const auto own_values = [i](auto& in) { return &in.train[i].values; };
    const std::size_t before = parameter_.slots_.size();
    const bool is_wildcard = wanted_.starts_with("*.");
    if (is_wildcard) {
      const Key* key = find_named(spec.type->keys, wanted_.substr(2));
      if (key != nullptr && spec.has(key->name))
        add_value(fmt::format("{}.{}", spec.name, key->name), *key, own_values);
    } else {
      values(spec.name, spec.type->keys, own_values);
    }
    parameter_.elements_.insert(parameter_.elements_.end(), parameter_.slots_.size() - before, i);
    if (is_wildcard) return;
    for (const auto& [kind, choice] : spec.choices) {
      const bool is_closure = kind != Kind::correlation && kind != Kind::characteristic;
      constants(fmt::format("{}.{}{}", spec.name, is_closure ? "model." : "", name_of(kind)),
                choice, [i, k = kind](auto& in) { return &in.train[i].choices.at(k); });
    }
  }

  /// The full name if it is the wanted one, and otherwise nothing.
  std::string match(const std::string& owner, const Key& key) {
    std::string name = fmt::format("{}.{}", owner, key.name);
    if (same_name(name, wanted_)) return name;
    const bool same_owner =
        same_name(name.substr(0, name.find('.')), wanted_.substr(0, wanted_.find('.')));
    if (same_owner) near_.push_back(name);
    if (wanted_.ends_with(key.name)) owners_.push_back(name);
    return {};
  }

  void add(std::string name, const Key& key, Slot slot) {
    if (parameter_.slots_.empty()) parameter_.key_ = key;
    if (key.dimension != parameter_.key_.dimension)
      throw InputError(parameter_.name_, "joins quantities of different dimensions");
    parameter_.targets_.push_back(std::move(name));
    parameter_.slots_.push_back(std::move(slot));
  }

  void condition(const std::string& owner, const Key& key, Condition which) {
    const std::string name = match(owner, key);
    if (name.empty()) return;
    parameter_.condition_ = which;
    add(name, key,
        {[which](const Case& in) { return in.boundary[which]; },
         [which](Case& in, double value) {
           in.boundary.make_room_for({&which, 1});
           in.boundary[which] = value;
         }});
  }

  template <class Find>
  void add_value(const std::string& name, const Key& key, Find find) {
    add(name, key,
        {[=](const Case& in) { return value_or(*find(in), key.name, key.fallback); },
         [=, stored = std::string(key.name), is_density = name == "gas.density"](Case& in,
                                                                                 double value) {
           (*find(in))[stored] = value;
           if (is_density) in.gas.values.erase("molar_mass");
         }});
  }

  template <class Find>
  void values(const std::string& owner, const Keys& keys, Find find) {
    for (const Key& key : keys) {
      if (const std::string name = match(owner, key); !name.empty()) add_value(name, key, find);
    }
  }

  template <class Find>
  void constants(const std::string& owner, const Choice& choice, Find find) {
    for (std::size_t i = 0; i < choice.model->constants.size(); ++i) {
      const Key& key = choice.model->constants[i];
      if (const std::string name = match(owner, key); !name.empty()) {
        add(name, key,
            {[=](const Case& in) { return find(in)->constants[i]; },
             [=](Case& in, double value) { find(in)->constants[i] = value; }, choice.model->kind});
      }
    }
  }

  Parameter& parameter_;
  std::string wanted_;
  std::vector<std::string> near_;    // names with the wanted owner
  std::vector<std::string> owners_;  // names with the wanted key
};

Parameter::Parameter(const Case& c, std::string_view name) : name_(name) {
  for (std::size_t start = 0; start <= name.size();) {
    const std::size_t end = std::min(name.find('+', start), name.size());
    Finder(*this, name.substr(start, end - start)).search(c);
    start = end + 1;
  }
  if (condition_ && slots_.size() > 1)
    throw InputError(name_, "an inlet or outlet condition cannot be joined to another parameter");
  if (name_.find_first_of("+*") != std::string::npos) return;
  name_ = is_flow() ? key_.name : targets_.front();
}

std::optional<Parameter> Parameter::find(const Case& c, std::string_view name) {
  try {
    return Parameter(c, name);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

const Parameter* find_parameter(const std::vector<Parameter>& parameters, std::string_view name) {
  const auto found = std::ranges::find_if(
      parameters, [&](const Parameter& p) { return same_name(p.name(), name); });
  return found == parameters.end() ? nullptr : &*found;
}

std::vector<Condition> conditions_among(const std::vector<Parameter>& parameters) {
  std::vector<Condition> conditions;
  for (const Parameter& parameter : parameters) {
    if (const auto condition = parameter.condition()) conditions.push_back(*condition);
  }
  return conditions;
}

bool Parameter::overlaps(const Parameter& other) const {
  return std::ranges::find_first_of(targets_, other.targets_) != targets_.end();
}

bool Parameter::overlaps_any(const std::vector<Parameter>& others) const {
  return std::ranges::any_of(others, [&](const Parameter& other) { return overlaps(other); });
}

double Parameter::get(const Case& c) const { return slots_.front().get(c); }

void Parameter::set(Case& c, double value) const {
  if (!key_.allowed.contains(value)) throw InputError(name_, key_.objection(value));
  for (const Slot& slot : slots_) slot.set(c, value);
}

}  // namespace dptrain
