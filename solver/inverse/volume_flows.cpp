#include "solver/inverse/volume_flows.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"

namespace dptrain {
namespace {

bool is_property_of(std::string_view fluid, const Parameter& parameter) {
  return parameter.name().starts_with(std::string(fluid) + ".");
}

bool is_in_doubt(const Case& c, std::string_view fluid) {
  std::vector<std::string> names = names_of(c.uncertainties);
  std::ranges::move(names_of(c.unknowns), std::back_inserter(names));
  return std::ranges::any_of(names, [&](const std::string& name) {
    const std::optional<Parameter> parameter = Parameter::find(c, name);
    return parameter && is_property_of(fluid, *parameter);
  });
}

/// The fluids at the inlet, with what one row of `columns` says of them.
class RowFluids {
 public:
  RowFluids(const Case& c, Frame columns) : case_(c), rig_(std::make_unique<Rig>(c)) {
    for (Column& column : columns) {
      const std::optional<Parameter> parameter = Parameter::find(c, column.name);
      if (!parameter) continue;
      if (parameter->condition() == Condition::pressure) pressures_ = column.numbers;
      if (parameter->condition() == Condition::temperature) temperatures_ = column.numbers;
      if (is_property_of("gas", *parameter) || is_property_of("liquid", *parameter))
        properties_.emplace_back(*parameter, std::move(column.numbers));
    }
  }

  Stream<double> at(std::size_t row) {
    for (const auto& [parameter, values] : properties_) parameter.set(case_, values[row]);
    if (!properties_.empty()) rig_ = std::make_unique<Rig>(case_);
    const auto value = [&](const std::vector<double>& values, Condition condition) {
      return values.empty() || std::isnan(values[row]) ? case_.boundary[condition] : values[row];
    };
    return Inlet(*rig_).fluids(value(pressures_, Condition::pressure),
                               value(temperatures_, Condition::temperature));
  }

 private:
  Case case_;
  std::unique_ptr<Rig> rig_;
  std::vector<double> pressures_;
  std::vector<double> temperatures_;
  std::vector<std::pair<Parameter, std::vector<double>>> properties_;
};

}  // namespace

Frame volume_flows(const Case& c, const Frame& rows, const Frame& results) {
  const Binding binding(c, names_of(rows), false);
  Frame columns = binding.observe(rows).settings;
  std::ranges::copy_if(results, std::back_inserter(columns), [](const Column& column) {
    return column.name.find('.') != std::string::npos;
  });
  RowFluids fluids(c, std::move(columns));
  Frame volumes;
  for (const char* suffix : {"", "_sd", "_total_sd"}) {
    for (const auto& [fluid, name, dimension] :
         {std::tuple("gas", "gas_standard_volume_flow", Dimension::standard_volume_flow),
          {"liquid", "liquid_volume_flow", Dimension::volume_flow}}) {
      Column& column = volumes.emplace_back(
          Column{std::string(name) + suffix, dimension,
                 numbers_of(results, fmt::format("{}_mass_flow{}", fluid, suffix))});
      if (column.name != name && is_in_doubt(binding.source(), fluid))
        std::ranges::fill(column.numbers, not_a_number);
    }
  }
  std::swap(volumes[1], volumes[2]);  // a flow is followed by its deviation
  for (std::size_t i = 0; i < row_count(volumes); ++i) {
    if (std::isnan(volumes[0].numbers[i]) && std::isnan(volumes[2].numbers[i])) continue;
    const Stream<double> inlet = fluids.at(i);
    const double standard_density = atmosphere / (inlet.gas_constant * standard_temperature);
    for (Column& column : volumes)
      column.numbers[i] /=
          column.dimension == Dimension::volume_flow ? inlet.liquid_density : standard_density;
  }
  return volumes;
}

}  // namespace dptrain
