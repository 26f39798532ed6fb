// The reference pages of the models and of a case's keys.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/error.hpp"
#include "closure/catalogue.hpp"
#include "closure/fluids/gas.hpp"
#include "closure/fluids/liquid.hpp"
#include "output/pages/results.hpp"

namespace dptrain {
namespace {

std::string group_of(const Model& model) {
  return model.meter == Meter::none ? std::string(name_of(model.kind))
                                    : fmt::format("{} correlation", name_of(model.meter));
}

/// The catalogue's groups, in their order.
std::vector<std::pair<std::string, std::vector<const Model*>>> groups() {
  std::vector<std::pair<std::string, std::vector<const Model*>>> result;
  for (const Model& model : catalogue()) {
    if (result.empty() || result.back().first != group_of(model))
      result.push_back({group_of(model), {}});
    result.back().second.push_back(&model);
  }
  return result;
}

TextTable key_table(const Keys& keys) {
  const Display display;
  TextTable table{{{"key", "unit of a bare number", "default", "meaning"}}};
  for (const Key& key : keys) {
    std::string fallback = key.fallback == required ? "required" : "";
    if (std::isfinite(key.fallback))
      fallback = key.dimension == Dimension::angle ? display.show(key.fallback, key.dimension)
                                                   : fmt::format("{:g}", key.fallback);
    const bool has_unit = key.dimension != Dimension::none && key.dimension != Dimension::angle;
    table.rows.push_back({fmt::format("`{}`", key.name),
                          has_unit ? std::string(base_unit(key.dimension)) : "", fallback,
                          std::string(key.help)});
  }
  return table;
}

}  // namespace

Page model_list(std::string_view kind) {
  Page page;
  for (const auto& [group, models] : groups()) {
    if (!kind.empty() && !same_name(kind, name_of(models.front()->kind))) continue;
    TextTable table{{{"", ""}}};
    for (const Model* model : models)
      table.rows.push_back({std::string(model->name), std::string(model->source)});
    append(page, {Title{group}, table});
  }
  return page;
}

Page page_of(const Model& model) {
  std::vector<std::string> constants;
  std::vector<std::string> ranges;
  constants.reserve(model.constants.size());
  ranges.reserve(model.validity.size() + model.provisos.size());
  for (const Key& key : model.constants)
    constants.push_back(fmt::format("{} = {:.8g}", key.name, key.fallback));
  for (const Validity& validity : model.validity)
    ranges.push_back(fmt::format("{} {}", validity.quantity, describe_range(validity)));
  for (const Proviso& proviso : model.provisos)
    ranges.push_back(fmt::format("{} {}", proviso.limit.quantity, describe_proviso(proviso)));
  TextTable table{{{"", ""}}};
  const auto add = [&](const char* label, auto text) {
    if (std::string cell = fmt::format("{}", std::move(text)); !cell.empty())
      table.rows.push_back({label, std::move(cell)});
  };
  add("equation", model.equation);
  add("constants", fmt::join(constants, ", "));
  add("source", model.source);
  add("needs", fmt::join(model.inputs, ", "));
  add("range", fmt::join(ranges, "; "));
  if (model.flow_error > 0) {
    add("published error",
        percent(model.flow_error, 2) + " of the flow" +
            (model.gas_fraction_error > 0
                 ? fmt::format(", and {} in gas fraction", model.gas_fraction_error)
                 : ""));
  }
  add("notes", model.notes);
  add("not exact in liquid", model.misses_liquid);
  add("not exact in gas", model.misses_gas);
  add("engine", model.vectorised ? "" : "CVODE only");
  return {Title{std::string(model.name), 3}, table};
}

Page model_reference() {
  Page page{
      Title{"Models", 1},
      Paragraph{
          "`dptrain models --markdown` writes this page from the catalogue. `dptrain models NAME` "
          "shows one entry, and `dptrain eval NAME key=value…` evaluates it. A case overrides a "
          "constant with an object, as in `{\"name\": \"zivi\", \"exponent\": 0.3}`."},
      Paragraph{"x is the quality, α the void fraction, S the slip ratio, R = ρ_l/ρ_g, G the mass "
                "flux, j a superficial velocity, X the Lockhart–Martinelli parameter, Fr the gas "
                "densimetric Froude number, F the friction gradient and f Darcy's factor. "
                "OR is the over-reading, and K_L the mass flow over the liquid flow that would "
                "give the same differential. [Terms](terms.md) explains these."},
      Paragraph{"`slip` models give the gas's velocity over the liquid's, `friction` the two-phase "
                "friction, `wall` the single-phase friction factor, `thermal` the temperature, "
                "`jet` the area of the stream behind a restriction, and `phase_change` the gas "
                "that leaves the liquid. A `correlation` gives a whole "
                "meter's differential, a `characteristic` a valve's Kv against its opening, and a "
                "`method` is a paper's own way from readings to flows."},
      Paragraph{"A use outside a range draws a warning. So does a result that is not physically "
                "possible, wherever it arises: for a correlation, an over-reading under 0.9 of "
                "that of either phase alone, or over twice that of homogeneous flow."},
      Paragraph{
          "The five papers named in the [theory](theory.md#sources) were read. Other sources are "
          "given for credit; their formulas came from those papers or from open packages. The ISO "
          "formulas were not read from the standards, and no conformity is claimed."}};
  for (const auto& [group, models] : groups()) {
    page.emplace_back(Title{group});
    for (const Model* model : models) append(page, page_of(*model));
  }
  append(page, {Title{"Inputs of eval, and quantities in ranges"}, key_table(quantity_keys())});
  return page;
}

Page key_reference() {
  Page page{
      Title{"Keys of a case", 1},
      Paragraph{
          "`dptrain schema --markdown` writes this page. [Cases](cases.md) explains the file."}};
  for (const ElementType& type : element_types())
    append(page, {Title{std::string(type.name)}, Paragraph{std::string(type.summary)},
                  key_table(type.keys)});
  append(page,
         {Title{"inlet"}, key_table(condition_keys()), Title{"gas"}, key_table(gas_keys()),
          Title{"liquid"}, key_table(liquid_keys()), Title{"sensor"}, key_table(sensor_keys()),
          Title{"sizing limits and goals"}, key_table(limit_keys()), Title{"sizing target"},
          key_table(target_keys()), Title{"sizing reference"}, key_table(reference_keys())});
  return page;
}

}  // namespace dptrain
