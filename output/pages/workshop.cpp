// The parts of a meter, and the runs that calibrate it.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "output/pages/design_pages.hpp"
#include "solver/calibration/tolerances.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain {
namespace {

/// The most that gravity may add to a reading unremarked, as a height between its taps.
constexpr double level_taps = 1e-3;

/// Of a Venturi's throat. It is 1 % in flow, a quarter of the usual tolerance of the coefficient.
constexpr double throat_tolerance = 0.005;

class PartWriter {
 public:
  PartWriter(const Appraisal& appraisal, const Display& display)
      : appraisal_(&appraisal),
        display_(&display),
        built_(with_build_tolerances(appraisal.meter)),
        rig_(built_) {}

  [[nodiscard]] std::string element(std::size_t index) const {
    const ElementSpec& spec = appraisal_->meter.train[index];
    const Element& made = rig_.elements[index];
    const ElementType& type = *spec.type;
    std::string text;
    if (type.is(Trait::crimped) && spec.has("area_ratio")) {
      text = mixer(spec, made);
    } else if (type.is(Trait::adjustable) && spec.has("kv") && spec["opening"] == 1) {
      text = fmt::format("Valve for {}: Kv {:.3g} m³/h (Cv {:.3g}){}, locked fully open",
                         stock(made.inlet_diameter), spec["kv"], spec["kv"] / kv_per_cv,
                         tolerance(spec, "kv"));
    } else if (type.is_standard(Meter::venturi)) {
      text = fmt::format(
          "Classical Venturi tube for {}: throat {} ±{} (β {:.3f}), cones of {:g}° and {:g}° "
          "included, {} long; its discharge coefficient, with that tolerance, is taken as {:.4g}{}",
          stock(made.inlet_diameter), length(spec["throat_diameter"]),
          display_->number(throat_tolerance * spec["throat_diameter"], Dimension::length, 1),
          made.beta, spec["convergent_angle"] / degree, spec["divergent_angle"] / degree,
          length(made.length), spec["discharge_coefficient"],
          tolerance(spec, "discharge_coefficient"));
    } else if (type.is_standard(Meter::cone)) {
      text = fmt::format(
          "Cone meter for {}: a cone {} across (β {:.3f}), of {:g}° and {:g}° included",
          stock(made.inlet_diameter), length(made.inlet_diameter * sqrt(1 - square(made.beta))),
          made.beta, spec["front_angle"] / degree, spec["back_angle"] / degree);
    } else if (type.is(Trait::long_run)) {
      text = fmt::format("Straight {}, {}{} from tap to tap", stock(made.inlet_diameter),
                         length(made.length), tolerance(spec, "length"));
    } else {
      text = fmt::format("{} for {}: {}", in_words(type.name), stock(made.inlet_diameter),
                         describe(spec.values, spec.type->keys, *display_));
      text[0] = static_cast<char>(std::toupper(text[0]));
    }
    if (made.sine == 0) return text;
    return text +
           (abs(made.sine) == 1
                ? fmt::format("; upright, with the flow {}", made.sine > 0 ? "rising" : "falling")
                : fmt::format("; sloping at {:.3g}°", std::asin(made.sine) / degree));
  }

  [[nodiscard]] std::string transmitter(std::size_t index) const {
    const Sensor& sensor = built_.sensors[index];
    const auto show = [&](double value) { return display_->show(value, sensor.dimension(), 3); };
    Interval span{not_a_number, not_a_number};
    for (const ForecastPoint& point : appraisal_->forecast.points) {
      if (!point.readings.empty())
        span = {std::fmin(span.low, point.readings[index]),
                std::fmax(span.high, point.readings[index])};
    }
    std::string text =
        sensor.is_absolute()
            ? "Pressure transmitter at " + parameter_text(sensor.from)
            : fmt::format("Differential transmitter, high side at {} and low side at {}",
                          parameter_text(sensor.from), parameter_text(sensor.to));
    if (std::isfinite(sensor.range())) {
      const std::string sold = range_text(sensor.range());
      const std::string unit = display_->unit(sensor.dimension()).symbol;
      text += ": 0 to " + sold + (unit.ends_with("bar") ? "" : " (" + show(sensor.range()) + ")");
    }
    if (sensor.uncertainty.stated())
      text += ", good to " + describe(sensor.uncertainty, sensor.dimension(), *display_);
    if (sensor.noise.stated())
      text += ", with a noise of " + describe(sensor.noise, sensor.dimension(), *display_);
    if (is_low_range(sensor, built_.sensors))
      return text + fmt::format(". It serves the low flows, and must stand {}", show(span.high));
    text += fmt::format(". It reads {} to {}", show(span.low), show(span.high));
    const Probe& probe = rig_.probes[index];
    const double rise = rig_.rise(probe);
    if (abs(rise) < level_taps) return text;
    return text + fmt::format(
                      ". Its taps are {} apart in height: use sealed legs, and take out their "
                      "head, so that it reads the head of what is in the pipe",
                      length(abs(rise)));
  }

 private:
  [[nodiscard]] std::string length(double value) const {
    return display_->show(value, Dimension::length);
  }

  [[nodiscard]] LineSize line_of(double bore) const {
    const LineSize& own = appraisal_->line;
    return !own.name.empty() && abs(own.bore / bore - 1) < 1e-3 ? own : line_with_bore(bore);
  }

  [[nodiscard]] std::string stock(double bore) const {
    const std::string name = line_of(bore).name;
    return fmt::format("{} of {} bore", name.empty() ? "tube" : name, length(bore));
  }

  /// What 95 % of builds keep within, as a share; 0 if it is not stated of this alone.
  [[nodiscard]] double reach(const ElementSpec& spec, std::string_view key) const {
    const auto* stated = find_named(built_.uncertainties, fmt::format("{}.{}", spec.name, key));
    return stated == nullptr ? 0 : interval_reach * stated->uncertainty.at(spec[key]) / spec[key];
  }

  [[nodiscard]] std::string tolerance(const ElementSpec& spec, std::string_view key) const {
    return reach(spec, key) > 0 ? " ±" + percent(reach(spec, key), 2) : "";
  }

  [[nodiscard]] std::string mixer(const ElementSpec& spec, const Element& made) const {
    const double bore = made.inlet_diameter;
    const double area = spec["area_ratio"];
    const double gap = crimp_gap(bore, area);
    const double play = gap - crimp_gap(bore, area * (1 - reach(spec, "area_ratio")));
    std::string text = fmt::format(
        "Crimped {}, {} from tap to tap: {:g} crimps at a pitch of {}, each at right angles to the "
        "last, pressed to an inside gap of {}{} ({} of the area)",
        stock(bore), length(made.length), spec["crimps"], length(spec["pitch"]),
        display_->show(gap, Dimension::length, 3),
        play > 0 ? " ±" + display_->number(play, Dimension::length, 1) : "", percent(area));
    const double wall = line_of(bore).wall;
    if (wall > 0)
      text += fmt::format(", which is {} across the flats",
                          display_->show(gap + 2 * wall, Dimension::length, 3));
    return text;
  }

  const Appraisal* appraisal_;
  const Display* display_;
  Case built_;
  Rig rig_;
};

std::string lesson_text(const std::string& teaches) {
  if (teaches == "range") return "the range's end";
  return "the " + parameter_text(teaches);
}

Page runs_page(const Appraisal& appraisal, const Display& display) {
  const Case& c = appraisal.meter;
  const Forecast& forecast = appraisal.forecast;
  if (forecast.runs.empty()) return {};
  const auto [liquid, gas] = phase_flows(c);
  TextTable table{{{"run", display.heading("liquid", key_of(liquid).dimension),
                    display.heading("gas", key_of(gas).dimension), "gas fraction"}}};
  for (const Sensor& sensor : c.sensors)
    table.rows[0].push_back(display.heading(sensor.name, sensor.dimension()));
  table.rows[0].emplace_back("teaches most about");
  std::size_t liquid_runs = 0;
  for (const CalibrationRun& run : forecast.runs) {
    liquid_runs += run.stage == Stage::liquid ? 1 : 0;
    std::vector<std::string>& row = table.rows.emplace_back(1, std::to_string(table.rows.size()));
    for (const Condition flow : {liquid, gas, Condition::gas_fraction})
      row.push_back(display.number(run.flow[flow], key_of(flow).dimension, 3));
    for (std::size_t k = 0; k < c.sensors.size(); ++k)
      row.push_back(abs(run.readings[k]) < c.sensors[k].range()
                        ? display.number(run.readings[k], c.sensors[k].dimension(), 3)
                        : "–");
    row.push_back(lesson_text(run.teaches));
  }
  return {Title{"Calibration runs"},
          Paragraph{
              fmt::format("Zero the transmitters, and make the runs with the duty's fluids, "
                          "pressure and temperature. The first {} are the liquid calibration, and "
                          "the rest complete the two-phase one. The readings are those to expect. "
                          "Log each run under the headings {} and {} and the transmitters' names, "
                          "with units, and give the table to dptrain calibrate --auto.",
                          liquid_runs, key_of(liquid).name, key_of(gas).name)},
          table};
}

}  // namespace

std::array<Condition, 2> phase_flows(const Case& c) {
  const auto has = [&](std::string_view name) { return find_named(c.envelope, name) != nullptr; };
  const bool by_volume = has("liquid_volume_flow");
  return {by_volume ? Condition::liquid_volume_flow : Condition::liquid_mass_flow,
          has("gas_standard_volume_flow") || (by_volume && !has("gas_mass_flow"))
              ? Condition::gas_standard_volume_flow
              : Condition::gas_mass_flow};
}

TextTable parts_list(const Appraisal& appraisal, const Display& display) {
  const Case& c = appraisal.meter;
  const PartWriter writer(appraisal, display);
  TextTable table{{{"item", "name", "to make or order"}}};
  const auto add = [&](const std::string& name, const std::string& text) {
    table.rows.push_back({std::to_string(table.rows.size()), name, text});
  };
  for (std::size_t i = 0; i < c.train.size(); ++i) add(c.train[i].name, writer.element(i));
  for (std::size_t i = 0; i < c.sensors.size(); ++i) add(c.sensors[i].name, writer.transmitter(i));
  add("line", std::ranges::any_of(c.sensors, &Sensor::is_absolute)
                  ? "A thermometer at the inlet"
                  : "A pressure transmitter and a thermometer at the inlet");
  return table;
}

Page parts_page(const Appraisal& appraisal, const Display& display) {
  constexpr std::size_t widest = 78;
  TextTable parts = parts_list(appraisal, display);
  TextTable table;
  for (std::vector<std::string>& row : parts.rows) {
    std::string rest = std::move(row.back());
    for (std::size_t end = 0;
         rest.size() > widest && (end = rest.rfind(' ', widest)) < widest + 1;) {
      table.rows.push_back(
          {std::exchange(row[0], ""), std::exchange(row[1], ""), rest.substr(0, end)});
      rest.erase(0, end + 1);
    }
    table.rows.push_back({row[0], row[1], rest});
  }
  return {Title{"Parts"}, table};
}

Page workshop_page(const Appraisal& appraisal, const Display& display) {
  Page page;
  if (std::string drawing = train_drawing(appraisal.meter, display); !drawing.empty())
    page = {Title{"Drawing"},
            Picture{std::move(drawing),
                    fmt::format(
                        "Inside dimensions in {}; lengths are not to scale, and any crimps are "
                        "turned into one plane. H and L are a transmitter's high and low sides.",
                        display.unit(Dimension::length).symbol),
                    true}};
  append(
      page,
      {Title{"Parts"}, parts_list(appraisal, display),
       Paragraph{
           "Tolerances hold 95 % of builds, and a transmitter's error is one standard deviation. "
           "The model takes the flow to have recovered at each outlet tap; a calibration takes "
           "up the difference. Pressure ratings and materials have not been checked."},
       Title{"Errors over the envelope"},
       Picture{envelope_map(appraisal, display),
               fmt::format("The 95 % error of each phase's flow in per cent, {}.",
                           stage_text(appraisal.forecast, appraisal.forecast.planned)),
               true}});
  append(page, runs_page(appraisal, display));
  return page;
}

}  // namespace dptrain
