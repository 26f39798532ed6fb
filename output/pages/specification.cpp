// The hardware, the duty and the models of a case, as tables.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "closure/catalogue.hpp"
#include "closure/fluids/gas.hpp"
#include "closure/fluids/liquid.hpp"
#include "output/pages/design_pages.hpp"
#include "solver/calibration/tolerances.hpp"

namespace dptrain {
namespace {

using enum Dimension;

std::string describe(const Choices& choices) {
  std::vector<std::string> parts;
  for (const auto& [kind, choice] : choices)
    parts.push_back(fmt::format("{} {}", name_of(kind), in_words(choice.model->name)));
  return fmt::format("{}", fmt::join(parts, ", "));
}

TextTable basis_of(const Case& c, const Display& display) {
  TextTable basis{
      {{"", ""},
       {"gas", in_words(c.gas.name) + " " + describe(c.gas.values, gas_keys(), display)},
       {"liquid",
        in_words(c.liquid.name) + " " + describe(c.liquid.values, liquid_keys(), display)},
       {"models", describe(c.model)},
       {"temperature", display.show(c.boundary[Condition::temperature], temperature, 5)}}};
  if (c.boundary.has(Condition::pressure))
    basis.rows.push_back(
        {"inlet pressure", display.show(c.boundary[Condition::pressure], pressure)});
  if (c.boundary.has(Condition::outlet_pressure))
    basis.rows.push_back(
        {"outlet pressure", display.show(c.boundary[Condition::outlet_pressure], pressure)});
  for (const auto& [name, range] : c.envelope) {
    const Dimension dimension = Parameter(c, name).key().dimension;
    basis.rows.push_back({parameter_text(name), display.show_range(range, dimension)});
  }
  for (const Sensor& s : c.sensors) {
    basis.rows.push_back(
        {s.name, fmt::format("{}{}; {}", parameter_text(s.from),
                             s.is_absolute() ? "" : " less " + parameter_text(s.to),
                             s.states_error() && !s.uncertainty.stated()
                                 ? "no bias"
                                 : describe(s.uncertainty, pressure, display))});
    if (s.noise.stated())
      basis.rows.back().back() += "; noise " + describe(s.noise, pressure, display);
  }
  for (const auto& [name, uncertainty] : c.uncertainties)
    basis.rows.push_back(
        {parameter_text(name),
         "uncertain by " + (uncertainty.absolute > 0
                                ? describe(uncertainty, Parameter(c, name).key().dimension, display)
                                : percent(uncertainty.of_reading))});
  return basis;
}

}  // namespace

std::string describe(const Values& values, const Keys& keys, Display display) {
  display.chosen.try_emplace(length, DisplayUnit{"mm", 1e-3});
  std::vector<std::string> parts;
  for (const Key& key : keys) {
    if (values.contains(key.name))
      parts.push_back(fmt::format("{} {}", in_words(key.name),
                                  display.show(value_or(values, key.name), key.dimension)));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string describe(const Uncertainty& uncertainty, Dimension dimension, const Display& display) {
  std::vector<std::string> parts;
  if (uncertainty.absolute > 0)
    parts.push_back(display.show(uncertainty.absolute, difference_of(dimension)));
  if (uncertainty.of_reading > 0) parts.push_back(percent(uncertainty.of_reading) + " of reading");
  if (uncertainty.of_range > 0) parts.push_back(percent(uncertainty.of_range) + " of range");
  return parts.empty() ? "taken as exact" : fmt::format("{}", fmt::join(parts, " and "));
}

Page specification_of(const Case& c, const Display& display) {
  TextTable train{{{"element", "type", "dimensions", "own models"}}};
  for (const ElementSpec& e : c.train)
    train.rows.push_back({e.name, in_words(e.type->name), describe(e.values, e.type->keys, display),
                          describe(e.choices)});
  return {
      Title{"Dimensions"}, train, Title{"Assumptions"}, basis_of(c, display),
      Paragraph{"The flow is steady and one-dimensional, with no change of phase. "
                "Uncertainties are one standard deviation, from the sensors and parameters "
                "above. Only the total ones add the error of the models and of any calibration."}};
}

Page assumptions_of(const Appraisal& appraisal, const Display& display) {
  const Case& c = appraisal.meter;
  const Forecast& forecast = appraisal.forecast;
  const bool is_done = forecast.is_calibrated && forecast.stages.size() == 1;
  TextTable basis = basis_of(forecast.is_calibrated ? c : with_build_tolerances(c), display);
  for (const ElementSpec& element : c.train) {
    basis.rows.push_back({element.name, describe(element.values, element.type->keys, display)});
    if (!element.choices.empty()) basis.rows.back().back() += "; " + describe(element.choices);
  }
  const PhaseErrors shared = reference_errors(c.sizing);
  basis.rows.push_back(
      {"test loop", fmt::format("its flows are uncertain by {} in liquid and {} in gas",
                                percent(shared.liquid), percent(shared.gas))});
  Page page{
      Title{"Assumptions"}, basis,
      Paragraph{"These uncertainties are one standard deviation, and whatever is not listed is "
                "taken as exact: the fluids' densities, the pressure and the temperature too. The "
                "flow is steady and one-dimensional, with no change of phase."}};
  if (!is_done)
    page.emplace_back(
        Paragraph{"The errors after a two-phase calibration are the best to hope for: they take "
                  "the real flow to follow one of the closures. The one real rig on the scoreboard "
                  "kept an error of 2.5 % rms."});
  return page;
}

}  // namespace dptrain
