#include "elements/element.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/error.hpp"
#include "elements/closures.hpp"
#include "elements/types.hpp"

namespace dptrain {
namespace {

const Key* key_of(const ElementSpec& spec, std::string_view name) {
  const auto found = std::ranges::find(spec.type->keys, name, &Key::name);
  return found == spec.type->keys.end() ? nullptr : &*found;
}

constexpr Key correlation_factor_key{
    "correlation_factor",
    1,
    "Multiplies the flow that its correlation gives for a differential",
    Dimension::none,
    {0.1, 10}};
constexpr Key wet_loss_factor_key{
    "wet_loss_factor",
    1,
    "Multiplies what its correlation adds to the loss ratio in wet gas",
    Dimension::none,
    {0.1, 10}};

std::vector<ElementType> with_correlation_keys(std::vector<ElementType> types) {
  for (ElementType& type : types) {
    if (type.meter != Meter::none) type.keys.push_back(correlation_factor_key);
    if (type.is_standard(Meter::venturi) || type.is_standard(Meter::orifice))
      type.keys.push_back(wet_loss_factor_key);
  }
  return types;
}

}  // namespace

const std::vector<ElementType>& element_types() {
  static const std::vector<ElementType> types = with_correlation_keys(
      {pipe_type(), nozzle_type(), expansion_type(), contraction_type(), valve_type(),
       fitting_type(), static_mixer_type(), venturi_type(), v_cone_type(), orifice_type()});
  return types;
}

bool ElementType::takes(Extra extra) const {
  return std::ranges::find(extras, extra) != extras.end();
}

double ElementSpec::operator[](std::string_view key) const {
  const Key& described = *key_of(*this, key);
  const auto given = values.find(key);
  if (given == values.end() && !std::isfinite(described.fallback)) refuse(key, "is missing");
  const double value = given == values.end() ? described.fallback : given->second;
  if (!described.allowed.contains(value)) refuse(key, described.objection(value));
  return value;
}

std::string_view ElementSpec::one_of(const std::vector<std::string_view>& keys) const {
  const auto given = [&](std::string_view key) { return has(key); };
  if (std::ranges::count_if(keys, given) != 1)
    throw InputError(name, fmt::format("give exactly one of {}", fmt::join(keys, ", ")));
  return *std::ranges::find_if(keys, given);
}

void ElementSpec::refuse(std::string_view key, const std::string& reason) const {
  throw InputError(fmt::format("{}.{}", name, key), reason);
}

void add_restriction(Element& element, double diameter, const Throat& throat) {
  element.segments.emplace_back(Contraction{diameter, throat});
  element.segments.emplace_back(Enlargement{diameter});
}

void add_correlation(const ElementSpec& spec, Element& element, Correlated liquid) {
  if (!spec.choices.contains(Kind::correlation)) return;
  liquid.correlation = spec.choices.at(Kind::correlation);
  const double factor = value_or(spec.values, correlation_factor_key.name, 1);
  liquid.loss_coefficient /= square(factor);
  if (auto* line = std::get_if<CalibrationLine>(&liquid.law)) {
    line->slope *= factor;
    line->intercept *= factor;
  }
  liquid.wet_loss_factor = value_or(spec.values, wet_loss_factor_key.name, 1);
  element.correlated = liquid;
}

void add_meter_correlation(const ElementSpec& spec, Element& element, double discharge,
                           double loss_ratio, const Throat& law) {
  if (element.closures.widening_jets) element.expansibility = spec.type->meter;
  add_correlation(spec, element,
                  {.correlation = {},
                   .meter = spec.type->meter,
                   .beta = element.beta,
                   .loss_coefficient = power(element.beta, -4) - 1,
                   .discharge = discharge,
                   .loss_ratio = loss_ratio,
                   .law = law});
}

Element build_element(const ElementSpec& spec, const Choices& model) {
  Element element;
  element.name = spec.name;
  element.closures = closures_of(spec, model);
  resize_element(spec, element);
  for (const Key& key : {correlation_factor_key, wet_loss_factor_key}) {
    if (spec.has(key.name) && !element.correlated) spec.refuse(key.name, "needs a correlation");
  }
  return element;
}

void resize_element(const ElementSpec& spec, Element& element) {
  const auto takes = [&](const Key& key) { return key_of(spec, key.name) != nullptr; };
  element.segments.clear();
  element = {.name = std::move(element.name),
             .closures = element.closures,
             .segments = std::move(element.segments),
             .correlated = {},
             .standard = {},
             .validity = {}};
  if (takes(bore_key)) element.inlet_diameter = element.outlet_diameter = spec["diameter"];
  if (takes(inclination_key)) element.sine = sin(spec["inclination"]);
  if (takes(roughness_key)) element.roughness = spec["roughness"];
  spec.type->build(spec, element);
  if (element.roughness >= 0.5 * std::min(element.inlet_diameter, element.outlet_diameter)) {
    spec.refuse("roughness", "fills the bore; is its unit right?");
  }
  for (const Segment& segment : element.segments) {
    if (const auto* duct = std::get_if<Duct>(&segment)) element.length += duct->length;
    if (std::holds_alternative<ThroatTap>(segment)) element.throat_position = element.length;
  }
}

}  // namespace dptrain
