// Builds the JSON Schema from the tables of keys and the catalogue.

#include "cases/schema.hpp"

#include <fmt/format.h>

#include "cases/case_file.hpp"
#include "cases/text.hpp"
#include "closure/catalogue.hpp"
#include "closure/fluids/gas.hpp"
#include "closure/fluids/liquid.hpp"

namespace dptrain {
namespace {

Json typed(const char* type) { return {{"type", type}}; }
Json any_of(const std::vector<Json>& forms) { return {{"anyOf", forms}}; }
Json list_of(const Json& item) { return {{"type", "array"}, {"items", item}}; }
Json map_of(const Json& value) { return {{"type", "object"}, {"additionalProperties", value}}; }
Json reference(std::string_view name) { return {{"$ref", fmt::format("#/definitions/{}", name)}}; }

Json pair_of(const Json& item) {
  Json pair = list_of(item);
  pair["minItems"] = pair["maxItems"] = 2;
  return pair;
}

Json quantity(const Key& key = {}) {
  Json schema{
      {"type", {"number", "string"}}, {"minimum", key.allowed.low}, {"maximum", key.allowed.high}};
  if (!key.help.empty())
    schema["description"] = key.dimension == Dimension::none
                                ? std::string(key.help)
                                : fmt::format("{} [{}]", key.help, base_unit(key.dimension));
  if (std::isfinite(key.fallback)) schema["default"] = json_quantity(key.fallback, key);
  return schema;
}

Json object(const Keys& keys, const Json& others = Json::object(),
            std::vector<std::string> needed = {}) {
  Json schema{{"type", "object"}, {"properties", others}, {"additionalProperties", false}};
  for (const Key& key : keys) {
    const std::vector<std::string> path = split(key.name, '.');
    Json& property = schema["properties"][path[0]];
    if (path.size() > 1 && property.is_null())
      property = {{"type", "object"}, {"additionalProperties", false}};
    (path.size() > 1 ? property["properties"][path[1]] : property) = quantity(key);
    if (key.fallback == required) needed.emplace_back(key.name);
  }
  if (!needed.empty()) schema["required"] = needed;
  return schema;
}

Json choice(Kind kind) {
  std::vector<Json> forms;
  std::vector<std::string> all;
  for (const Model& model : catalogue()) {
    if (model.kind != kind) continue;
    std::vector<std::string> names{std::string(model.name)};
    const std::string suffix = fmt::format("_{}", name_of(model.meter));
    if (model.name.ends_with(suffix))
      names.emplace_back(model.name.substr(0, model.name.size() - suffix.size()));
    for (const std::string& name : names) {
      if (std::ranges::find(all, name) == all.end()) all.push_back(name);
    }
    forms.push_back(object(model.constants, {{"name", {{"enum", names}}}}));
    forms.back()["description"] = model.equation;
  }
  forms.insert(forms.begin(), Json{{"enum", all}});
  return any_of(forms);
}

Json element(const ElementType& type) {
  Json others{
      {"type", {{"const", type.name}}}, {"name", typed("string")}, {"model", reference("model")}};
  if (type.meter != Meter::none) others["correlation"] = reference("correlation");
  if (type.takes(Extra::characteristic)) others["characteristic"] = choice(Kind::characteristic);
  if (type.takes(Extra::profile)) others["profile"] = list_of(pair_of(quantity()));
  if (type.takes(Extra::tapping)) others["tapping"] = {{"enum", {"corner", "flange", "radius"}}};
  Json schema = object(type.keys, others, {"type"});
  schema["description"] = type.summary;
  return schema;
}

Json fluid(Kind kind, const Keys& keys) {
  const Json name{{"enum", model_names(kind)}};
  return any_of(
      {name, object(keys, {{"name", name}, {"table", {{"type", {"string", "object"}}}}})});
}

}  // namespace

Json case_schema() {
  std::vector<Json> elements;
  for (const ElementType& type : element_types()) elements.push_back(element(type));
  Json methods = Json::object();
  for (const Choice& method : Case::default_methods())
    methods[std::string(method.model->name)] = object(method.model->constants);
  const Json text = typed("string");
  const Json uncertainty = any_of({quantity(), list_of(quantity())});
  const Json listed =
      any_of({list_of(quantity()), object({}, {{"values", list_of(quantity())}}, {"values"})});
  const Json spread = object({},
                             {{"from", quantity()},
                              {"to", quantity()},
                              {"points", {{"type", "integer"}, {"minimum", 1}}},
                              {"spacing", {{"enum", {"linear", "log"}}}}},
                             {"from", "to"});
  const Json limits =
      object(limit_keys(), {{"no_fold", typed("boolean")}, {"sensor_range", typed("boolean")}});
  Json closures = object({}, {{"name", {{"const", "recommended"}}}});
  for (const Kind kind : closure_kinds)
    closures["properties"][std::string(name_of(kind))] = choice(kind);
  const auto rivals = [](Kind kind) {
    return any_of({typed("boolean"), choice(kind), list_of(choice(kind))});
  };
  const Json model_error = object({}, {{"slip", rivals(Kind::slip)},
                                       {"friction", rivals(Kind::friction)},
                                       {"published", typed("boolean")},
                                       {"phase_change", typed("boolean")},
                                       {"mass_flow", uncertainty},
                                       {"gas_fraction", uncertainty}});
  const Json calibration = object({},
                                  {{"fingerprint", text},
                                   {"two_phase", typed("boolean")},
                                   {"range", map_of(pair_of(quantity()))},
                                   {"scatter", map_of(quantity())},
                                   {"parameters", list_of(text)},
                                   {"covariance", list_of(list_of(typed("number")))}},
                                  {"fingerprint"});

  Json schema{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "dptrain case"}};
  schema.update(object({},
                       {{"$schema", text},
                        {"format", {{"const", case_format}}},
                        {"name", text},
                        {"description", text},
                        {"fluids", object({}, {{"gas", fluid(Kind::gas, gas_keys())},
                                               {"liquid", fluid(Kind::liquid, liquid_keys())}})},
                        {"model", reference("model")},
                        {"inlet", object(condition_keys())},
                        {"outlet", object({condition_keys().front()})},
                        {"train", list_of(any_of(elements))},
                        {"sensors", list_of(object(sensor_keys(),
                                                   {{"name", text},
                                                    {"from", text},
                                                    {"to", text},
                                                    {"at", text},
                                                    {"uncertainty", uncertainty},
                                                    {"noise", uncertainty}},
                                                   {"name"}))},
                        {"envelope", map_of(pair_of(quantity()))},
                        {"map", map_of(any_of({spread, listed}))},
                        {"uncertainty", map_of(uncertainty)},
                        {"model_error", any_of({typed("boolean"), model_error})},
                        {"calibration", calibration},
                        {"unknowns", map_of(pair_of(quantity()))},
                        {"methods", object({}, methods)},
                        {"sizing", object({}, {{"vary", map_of(listed)},
                                               {"limits", limits},
                                               {"target", object(target_keys())},
                                               {"calibration", {{"enum", stage_names}}},
                                               {"reference", object(reference_keys())},
                                               {"minimize", {{"enum", names_of(limit_keys())}}}})}},
                       {"fluids", "inlet", "train"}));
  schema["definitions"] = {{"model", any_of({Json{{"const", "recommended"}}, closures})},
                           {"correlation", choice(Kind::correlation)}};
  return schema;
}

}  // namespace dptrain
