#include "solver/case/rig.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "closure/catalogue.hpp"
#include "closure/fluids/saturation.hpp"
#include "elements/closures.hpp"

namespace dptrain {
namespace {

constexpr std::size_t most_segments = 200'000;

/// Runs checks one after another, and keeps what each finds.
class Checks {
 public:
  template <class Check>
  void run(Check check) {
    try {
      check();
    } catch (const InputError& error) {
      problems_.insert(problems_.end(), error.problems().begin(), error.problems().end());
    }
  }
  [[nodiscard]] bool have_passed() const { return problems_.empty(); }
  void conclude() {
    if (!problems_.empty()) throw InputError(std::move(problems_));
  }

 private:
  std::vector<Problem> problems_;
};

void check_bores(const Element& upstream, const Element& element) {
  if (abs(element.inlet_diameter / upstream.outlet_diameter - 1) < 1e-6) return;
  throw InputError(element.name,
                   fmt::format("its inlet bore, {:g} mm, differs from the {:g} mm of {}; match "
                               "them, or put an expansion, a contraction or a nozzle between them",
                               1000 * element.inlet_diameter, 1000 * upstream.outlet_diameter,
                               quote(upstream.name)));
}

/// Whether the case's own flow is of one phase.
bool is_single_phase(const Case& c) {
  const auto is_pure = [&](Condition share) {
    return c.boundary[share] == 0 || c.boundary[share] == 1;
  };
  return is_pure(Condition::quality) || is_pure(Condition::gas_fraction) ||
         is_pure(Condition::void_fraction) || !c.has_both_phases();
}

/// Notes which of the liquid's optional properties the closures use.
void find_needs(const Case& c, Rig& rig) {
  for (const Element& element : rig.elements) {
    const Closures& closures = element.closures;
    if (thermal_of(closures) == Thermal::adiabatic) rig.needs_heat_capacity = true;
    for (const Model* model : {closures.slip.model, closures.friction.model}) {
      if (model->takes("surface_tension") && rig.needs_surface_tension.empty()) {
        rig.needs_surface_tension =
            fmt::format("surface_tension is missing, and the {} {} needs it", model->name,
                        name_of(model->kind));
      }
    }
  }
  if (!rig.needs_surface_tension.empty() && !rig.liquid.named &&
      std::isnan(rig.liquid.at(atmosphere, c.boundary[Condition::temperature]).surface_tension) &&
      (!is_single_phase(c) || rig.phase_change.is_on()))
    throw InputError("fluids.liquid", rig.needs_surface_tension);
}

void place_taps(const std::vector<Element>& elements, std::vector<Tap>& taps) {
  auto tap = taps.begin();
  double position = 0;
  for (const Element& element : elements) {
    (tap++)->position = position;
    if (element.has_throat()) (tap++)->position = position + element.throat_position;
    position += element.length;
    (tap++)->position = position;
  }
}

std::vector<Tap> taps_of(const std::vector<Element>& elements) {
  std::vector<Tap> taps;
  for (std::size_t i = 0; i < elements.size(); ++i) {
    const Element& element = elements[i];
    taps.push_back({element.name + ".inlet", i});
    if (element.has_throat()) taps.push_back({element.name + ".throat", i});
    taps.push_back({element.name + ".outlet", i});
  }
  place_taps(elements, taps);
  return taps;
}

void check_size(std::size_t segments) {
  if (segments > most_segments)
    throw InputError("train",
                     fmt::format("has more than {} ducts and restrictions", most_segments));
}

Probe probe_of(const Sensor& sensor, const std::vector<Tap>& taps) {
  const auto index = [&](const std::string& name, const char* key) {
    return static_cast<std::size_t>(&require_named(taps, name, sensor.name + key, "tap") -
                                    taps.data());
  };
  Probe probe{index(sensor.from, sensor.is_absolute() ? ".at" : ".from"), {}, sensor.offset()};
  if (!sensor.is_absolute()) probe.to = index(sensor.to, ".to");
  if (probe.to == probe.from) throw InputError(sensor.name + ".to", "is the same tap as \"from\"");
  return probe;
}

}  // namespace

Rig::Rig(const Case& c) {
  Checks checks;
  if (c.gas.is_absent() && c.liquid.is_absent())
    throw InputError("fluids", "needs a gas, a liquid or both");
  // A phase that is left out never flows. Its stand-in only keeps the formulas finite.
  if (c.gas.is_absent()) {
    gas = make_gas("", {{"molar_mass", 0.004}, {"viscosity", 2e-5}});
    qualities = {0, 0};
  } else {
    checks.run([&] {
      gas = c.gas.gas_table ? tabulated_gas(c.gas.gas_table, c.gas.values)
                            : make_gas(c.gas.name, c.gas.values);
    });
  }
  if (c.liquid.is_absent()) {
    liquid = make_liquid("", {{"density", 2000}, {"viscosity", 1e-3}});
    qualities = {1, 1};
  } else {
    checks.run([&] {
      liquid = c.liquid.liquid_table ? tabulated_liquid(c.liquid.liquid_table, c.liquid.values)
                                     : make_liquid(c.liquid.name, c.liquid.values);
    });
  }
  if (c.changes_phase() && checks.have_passed()) {
    checks.run([&] {
      phase_change = PhaseChange(c.model.at(Kind::phase_change), c.gas.name,
                                 c.gas.is_absent() ? nullptr : &c.gas.values, liquid);
    });
    if (liquid.is_water()) liquid.saturation = Saturation::water();
  }
  if (c.train.empty()) throw InputError("train", "needs at least one element");
  const bool boils_alone = phase_change.boils() && c.gas.is_absent();
  elements.reserve(c.train.size());
  std::size_t segments = 0;
  for (const ElementSpec& spec : c.train) {
    checks.run([&] {
      elements.push_back(boils_alone ? build_element(spec, for_vapour_alone(*spec.type, c.model))
                                     : build_element(spec, c.model));
      segments += elements.back().segments.size();
    });
    check_size(segments);
  }
  if (elements.size() == c.train.size()) {
    for (std::size_t i = 1; i < elements.size(); ++i)
      checks.run([&] { check_bores(elements[i - 1], elements[i]); });
    insulate_short_pipes(elements);
    taps = taps_of(elements);
    lets_mist_flash = std::ranges::any_of(
        elements, [](const Element& e) { return e.closures.recommended_thermal; });
    for (const Sensor& sensor : c.sensors)
      checks.run([&] { probes.push_back(probe_of(sensor, taps)); });
  }
  checks.run([&] { find_needs(c, *this); });
  checks.conclude();
}

void Rig::resize(const Case& c, std::span<const std::size_t> changed) {
  for (const std::size_t i : changed) resize_element(c.train[i], elements[i]);
  std::size_t segments = elements.front().segments.size();
  for (std::size_t i = 1; i < elements.size(); ++i) {
    check_bores(elements[i - 1], elements[i]);
    segments += elements[i].segments.size();
  }
  check_size(segments);
  insulate_short_pipes(elements);
  place_taps(elements, taps);
}

double Rig::rise(const Probe& probe) const {
  const std::size_t to = probe.to.value_or(probe.from);
  double height = 0;
  for (std::size_t i = std::min(probe.from, to) + 1; i <= std::max(probe.from, to); ++i)
    height += elements[taps[i].element].sine * (taps[i].position - taps[i - 1].position);
  return to < probe.from ? -height : height;
}

bool is_vectorised(const Rig& rig) {
  return std::ranges::all_of(rig.elements, [](const Element& element) {
    return element.closures.slip.model->vectorised && element.closures.friction.model->vectorised;
  });
}

}  // namespace dptrain
