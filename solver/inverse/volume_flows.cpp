#include "solver/inverse/volume_flows.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"

namespace dptrain {
namespace {

/// Of the gas that an oil holds by its correlation. No figure is published for crudes at large;
/// this is an assumption.
constexpr double black_oil_error = 0.15;

bool is_property_of(std::string_view fluid, const Parameter& parameter) {
  return parameter.name().starts_with(std::string(fluid) + ".");
}

bool is_uncertain(const Case& c, std::string_view fluid) {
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

  /// The case's own values stand in for any that the row lacks or that cannot be.
  Stream<double> at(std::size_t row) {
    bool has_changed = false;
    for (const auto& [parameter, values] : properties_) {
      if (!parameter.key().allowed.contains(values[row]) || values[row] == parameter.get(case_))
        continue;
      parameter.set(case_, values[row]);
      has_changed = true;
    }
    const auto value = [&](const std::vector<double>& values, Condition condition, double stated) {
      return !values.empty() && key_of(condition).allowed.contains(values[row]) ? values[row]
                                                                                : stated;
    };
    const Boundary& boundary = case_.boundary;
    try {
      if (has_changed) rig_ = std::make_unique<Rig>(case_);
      return Inlet(*rig_).fluids(
          value(pressures_, Condition::pressure, boundary.stated_pressure()),
          value(temperatures_, Condition::temperature, boundary[Condition::temperature]));
    } catch (const InputError&) {
      Stream<double> none{};  // such a row has no flows either
      none.liquid_density = none.gas_density = none.gas_constant = none.pressure = 1;
      none.temperature = standard_temperature;
      return none;
    }
  }

  [[nodiscard]] const Rig& rig() const { return *rig_; }

 private:
  Case case_;
  std::unique_ptr<Rig> rig_;
  std::vector<double> pressures_;
  std::vector<double> temperatures_;
  std::vector<std::pair<Parameter, std::vector<double>>> properties_;
};

}  // namespace

InletDensities inlet_densities(const Binding& binding, const Frame& rows, const Frame& results) {
  Frame columns = binding.observe(rows).settings;
  std::ranges::copy_if(results, std::back_inserter(columns), [](const Column& column) {
    return column.name.find('.') != std::string::npos && !column.name.ends_with("_sd");
  });
  RowFluids fluids(binding.source(), std::move(columns));
  InletDensities densities;
  for (std::size_t i = 0; i < row_count(results); ++i) {
    const Stream<double> inlet = fluids.at(i);
    densities.liquid.push_back(inlet.liquid_density);
    densities.gas.push_back(inlet.gas_density);
    densities.standard_gas.push_back(standard_density(inlet));
    const TankYield yield = tank_yield(fluids.rig(), inlet);
    densities.stock_tank.push_back(1 / yield.oil_volume);
    densities.dissolved.push_back(yield.gas);
  }
  densities.has_oil = fluids.rig().liquid.is_oil();
  densities.has_total_gas = densities.has_oil || fluids.rig().phase_change.dissolves();
  if (densities.has_oil && !binding.source().liquid.values.contains("solubility_factor"))
    densities.dissolved_error = black_oil_error;
  densities.is_liquid_uncertain = is_uncertain(binding.source(), "liquid");
  densities.is_gas_uncertain = is_uncertain(binding.source(), "gas");
  return densities;
}

Frame volume_flows(const Frame& results, const InletDensities& densities) {
  Frame volumes;
  const auto add = [&](std::string_view fluid, bool is_standard, std::string_view suffix) {
    const bool is_gas = fluid == "gas";
    const std::vector<double>& actual = is_gas ? densities.gas : densities.liquid;
    Column& column = volumes.emplace_back(
        Column{fmt::format("{}_{}volume_flow{}", fluid, is_standard ? "standard_" : "", suffix),
               is_standard ? Dimension::standard_volume_flow : Dimension::volume_flow,
               numbers_of(results, fmt::format("{}_mass_flow{}", fluid, suffix))});
    std::ranges::transform(column.numbers, is_standard ? densities.standard_gas : actual,
                           column.numbers.begin(), std::divides());
    if (!suffix.empty() && (is_gas ? densities.is_gas_uncertain : densities.is_liquid_uncertain))
      std::ranges::fill(column.numbers, not_a_number);
  };
  for (const char* suffix : {"", "_sd"}) add("gas", true, suffix);
  for (const char* suffix : {"", "_sd"}) add("liquid", false, suffix);
  add("gas", true, "_total_sd");
  add("liquid", false, "_total_sd");
  for (const char* suffix : {"", "_sd", "_total_sd"}) add("gas", false, suffix);
  return volumes;
}

double total_gas_sd(double gas, double liquid, double sum, double through_share, double share) {
  const double most = sqrt(square(gas) * square(liquid));
  const double covariance =
      between(0.5 * (square(sum) - square(gas) - square(liquid)), -most, most);
  return sqrt(square(gas) + share * (share * square(liquid) + 2 * covariance) +
              square(through_share));
}

Frame tank_flows(const Frame& results, const InletDensities& densities) {
  if (!densities.has_total_gas) return {};
  Frame oil;
  Frame gas;
  const std::vector<double>& liquid_flows = numbers_of(results, "liquid_mass_flow");
  for (const std::string suffix : {"", "_sd", "_total_sd"}) {
    const std::vector<double>& free = numbers_of(results, "gas_mass_flow" + suffix);
    const std::vector<double>& liquid = numbers_of(results, "liquid_mass_flow" + suffix);
    const std::vector<double>& sum = numbers_of(results, "mass_flow" + suffix);
    oil.push_back({"stock_tank_oil_flow" + suffix, Dimension::volume_flow});
    gas.push_back({"total_gas_standard_volume_flow" + suffix, Dimension::standard_volume_flow});
    for (std::size_t i = 0; i < liquid.size(); ++i) {
      const double share = densities.dissolved[i];
      const double unsure =
          suffix == "_total_sd" ? densities.dissolved_error * share * liquid_flows[i] : 0;
      const double mass = suffix.empty() ? free[i] + share * liquid[i]
                                         : total_gas_sd(free[i], liquid[i], sum[i], unsure, share);
      const bool has_none = !suffix.empty() && densities.is_liquid_uncertain;
      oil.back().numbers.push_back(has_none ? not_a_number : liquid[i] / densities.stock_tank[i]);
      gas.back().numbers.push_back(has_none || (!suffix.empty() && densities.is_gas_uncertain)
                                       ? not_a_number
                                       : mass / densities.standard_gas[i]);
    }
  }
  if (!densities.has_oil) oil.clear();
  std::ranges::move(gas, std::back_inserter(oil));
  return oil;
}

}  // namespace dptrain
