// The figure that compares meter correlations at a case's conditions.

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "closure/catalogue.hpp"
#include "closure/evaluate.hpp"
#include "output/figures/plots.hpp"
#include "solver/flow/solve.hpp"
#include "solver/map/map.hpp"

namespace dptrain {
namespace {

/// The inputs of a correlation, but for the composition, at the inlet of an element.
Values conditions_at(const Case& c, std::size_t index) {
  const Rig rig(c);
  const Element& element = rig.elements[index];
  const March march = Solver(rig).solve(c.boundary).march;
  const auto tap = std::ranges::find(march.taps, index, &Sample::element);
  const Stream<double>& s = march.stream;
  const Mixture<double> m = mixture_at(
      rig, element, s, s.temperature,
      tap != march.taps.end() ? tap->station
                              : Station<double>{0, s.temperature, element.inlet_diameter});
  return {{"density_ratio", m.gas_density / m.liquid_density},
          {"gas_froude", m.gas_froude()},
          {"beta", std::isnan(element.beta) ? 0.5 : element.beta},
          {"pressure", m.pressure},
          {"diameter", m.diameter},
          {"inclination", std::asin(m.sine)},
          {"apparent_mass_flow", s.mass_flow}};
}

}  // namespace

Figure correlation_figure(const Case& c, std::vector<std::string> models, bool over_reading,
                          const Display& display) {
  const auto meter = std::ranges::find_if(
      c.train, [](const ElementSpec& e) { return e.type->meter != Meter::none; });
  if (meter == c.train.end()) throw InputError("train", "has no element that takes a correlation");
  if (models.empty()) models = model_names(Kind::correlation, meter->type->meter);
  Values inputs = conditions_at(c, static_cast<std::size_t>(meter - c.train.begin()));
  const char* const across = over_reading ? "lockhart_martinelli" : "gas_fraction";
  const char* const up = over_reading ? "over_reading" : "k_l";
  const Axis axis{across, over_reading ? Interval{0.002, 0.35} : Interval{0, 0.95}, 191};
  Panel panel{{over_reading ? "Lockhart–Martinelli X" : "gas fraction"},
              {over_reading ? "over-reading" : "K_L"}};
  if (!over_reading) panel.y.label = R"($K_\mathrm{L}$)";
  bool any_outside = false;
  for (std::size_t k = 0; k < models.size(); ++k) {
    const Model& model =
        *choose(Kind::correlation, models[k], "--models",
                find_named(catalogue(),
                           models[k] + "_" + std::string(name_of(meter->type->meter))) != nullptr
                    ? meter->type->meter
                    : Meter::none)
             .model;
    // A number beside each curve ties it to the legend in grey print too.
    const std::string number = std::to_string(k + 1);
    Series inside{number + " " + std::string(model.name), "", Stroke::line, nth_ink(k)};
    Series outside{inside.legend, "", Stroke::dashed, nth_ink(k)};
    std::size_t held = 0;
    bool was_inside = false;
    for (const double x : grid_points({axis}, 0, axis.points)) {
      inputs[across] = x;
      const Evaluation evaluation = evaluate_model(model, inputs);
      const double y = find_named(evaluation.outputs, up)->value;
      const bool is_inside = evaluation.warnings.empty();
      const bool crosses = std::exchange(was_inside, is_inside) != is_inside && !inside.x.empty();
      inside.add(x, is_inside || crosses ? y : not_a_number);
      outside.add(x, !is_inside || crosses ? y : not_a_number);
      held += is_inside ? 1 : 0;
    }
    Series& longer = 2 * held > axis.points ? inside : outside;
    longer.label = number;
    longer.site = LabelSite::anywhere;
    any_outside = any_outside || held < axis.points;
    panel.series.insert(panel.series.end(), {inside, outside});
  }
  if (any_outside) panel.series.push_back({"outside its range", "", Stroke::dashed, Ink::grey});
  if (!over_reading) panel.y.range = {0, 1.25};
  return {c.name, {panel}, display};
}

}  // namespace dptrain
