#include "jobs/layouts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/map/envelope.hpp"

namespace dptrain {

struct Hardware {
  Json train;
  std::vector<std::array<const char*, 3>> sensors;  ///< The name and the taps of each.
  Json vary;
};

/// What a layout is made to fit.
struct Site {
  double bore = 0;
  Parts parts = Parts::any;
  bool is_wet_gas = false;

  /// What `sizing.vary` holds for one parameter.
  [[nodiscard]] Json choice(const Json& range, const Json& list) const {
    return parts == Parts::any ? range : Json{{"values", list}};
  }
};

namespace {

/// ISO 5167-4's for a machined convergent, and ISO/TR 11583's.
constexpr Interval venturi_betas{0.4, 0.75};
/// The wettest gas of ISO/TR 11583, as Lockhart and Martinelli's parameter.
constexpr double wettest_gas = 0.3;
/// A valve of the line's size takes from so many velocity heads to so many, by its trim.
constexpr Interval valve_losses{1, 3e5};
/// A riser is at least this many bores long, for its flow to settle.
constexpr double shortest_riser = 20;
/// A meter of standard parts keeps this far from choking, so that one built a little tight passes.
constexpr double standard_critical_fraction = 0.8;
/// An error that is a share of the range needs one. No reading reaches this, until it is fitted.
constexpr const char* unfitted_range = "10000 bar";

std::string millimetres(double length, int figures = 3) {
  return fmt::format("{:g} mm", rounded(1000 * length, figures));
}
std::string bore_text(double bore, const Site& site) {
  return millimetres(bore, site.parts == Parts::standard ? 5 : 3);
}
Json length_range(double low, double high) {
  return Json::array({millimetres(low), millimetres(high)});
}

/// A valve that takes `loss_coefficient` velocity heads.
double kv_of(double bore, double loss_coefficient) {
  return rounded(3600 * circle_area(bore) * sqrt(200 / loss_coefficient));
}

/// An element of the line's bore, with these further keys.
Json element(const char* type, const char* name, const Site& site, const Json& keys) {
  Json json{{"type", type}, {"name", name}, {"diameter", bore_text(site.bore, site)}};
  json.update(keys);
  return json;
}

Json valve(const Site& site, double kv) { return element("valve", "valve", site, {{"kv", kv}}); }

Json valve_choice(const Site& site, double kv) {
  return site.choice(
      {rounded(0.25 * kv), rounded(10 * kv)},
      catalogue_kvs({kv_of(site.bore, valve_losses.high), kv_of(site.bore, valve_losses.low)}));
}

Json venturi(const char* name, const Site& site) {
  return element("venturi", name, site, {{"throat_diameter", millimetres(0.55 * site.bore)}});
}

/// Listed, they are round sizes about `step` apart in β.
Json throat_choice(const Site& site, double step) {
  // Half a millimetre from bores of 20 mm to 200 mm, and in proportion beyond.
  const double grain = 5 * power(10, std::floor(std::log10(site.bore / 200)));
  const Interval grains{std::ceil(venturi_betas.low * site.bore / grain),
                        std::floor(venturi_betas.high * site.bore / grain)};
  Json list = Json::array();
  for (long i = 0; i <= std::lround(venturi_betas.width() / step); ++i) {
    const double beta = venturi_betas.low + step * static_cast<double>(i);
    const std::string throat = millimetres(
        grain * between(std::round(beta * site.bore / grain), grains.low, grains.high), 5);
    if (list.empty() || list.back() != throat) list.push_back(throat);
  }
  return site.choice(length_range(venturi_betas.low * site.bore, venturi_betas.high * site.bore),
                     list);
}

/// The proportions are those of Nagabathula's rig.
Hardware dpde(const Site& site) {
  const auto mixer = [&](const char* name) {
    const std::string pitch = millimetres(2.2 * site.bore, site.parts == Parts::standard ? 2 : 3);
    return element("static_mixer", name, site,
                   {{"crimps", 4}, {"pitch", pitch}, {"area_ratio", 0.4}});
  };
  const double kv = kv_of(site.bore, 10);
  const Json crimps = site.choice({3, 10}, {3, 4, 6, 8});
  Hardware hardware{{mixer("upstream"), valve(site, kv), mixer("downstream")},
                    {{"dp1", "upstream.inlet", "upstream.outlet"},
                     {"dp2", "downstream.inlet", "downstream.outlet"}},
                    {{"valve.kv", valve_choice(site, kv)},
                     {"upstream.crimps", crimps},
                     {"downstream.crimps", crimps}}};
  if (site.parts == Parts::standard)
    hardware.vary["upstream.area_ratio+downstream.area_ratio"]["values"] = {0.3, 0.4, 0.5, 0.6};
  return hardware;
}

/// And these are Davis and Wang's.
Hardware contraction_pipe(const Site& site) {
  const Interval bores{0.45 * site.bore, 0.85 * site.bore};
  const double pipe = site.bore / 1.5;
  Json standard = Json::array();
  for (const LineSize& line : usual_lines()) {
    if (bores.contains(line.bore)) standard.push_back(bore_text(line.bore, site));
  }
  if (standard.empty()) standard.push_back(millimetres(pipe));
  Json lengths = Json::array();
  for (const double diameters : {20, 35, 60, 100})
    lengths.push_back(millimetres(diameters * pipe, 2));
  return {{{{"type", "nozzle"},
            {"name", "nozzle"},
            {"inlet_diameter", bore_text(site.bore, site)},
            {"outlet_diameter", millimetres(pipe)},
            {"length", millimetres(0.8 * site.bore)}},
           {{"type", "pipe"},
            {"name", "pipe"},
            {"diameter", millimetres(pipe)},
            {"length", millimetres(108 * pipe)}}},
          {{"dp1", "nozzle.inlet", "nozzle.outlet"}, {"dp2", "pipe.inlet", "pipe.outlet"}},
          {{"nozzle.outlet_diameter+pipe.diameter",
            site.choice(length_range(bores.low, bores.high), standard)},
           {"pipe.length", site.choice(length_range(20 * pipe, 400 * pipe), lengths)}}};
}

Hardware venturi_pair(const Site& site) {
  const double kv = kv_of(site.bore, 20);
  const Json throats = throat_choice(site, 0.07);
  return {{venturi("first", site), valve(site, kv), venturi("second", site)},
          {{"dp1", "first.inlet", "first.throat"}, {"dp2", "second.inlet", "second.throat"}},
          {{"valve.kv", valve_choice(site, kv)},
           {"first.throat_diameter", throats},
           {"second.throat_diameter", throats}}};
}

Hardware cone_venturi(const Site& site) {
  return {{element("v_cone", "cone", site, {{"beta", 0.55}}), venturi("venturi", site)},
          {{"dp1", "cone.inlet", "cone.throat"}, {"dp2", "venturi.inlet", "venturi.throat"}},
          {{"cone.beta", site.choice({0.45, 0.75}, {0.45, 0.55, 0.65, 0.75})},
           {"venturi.throat_diameter", throat_choice(site, 0.07)}}};
}

/// The riser weighs the mixture, and the Venturi above it gives the flow.
Hardware riser_venturi(const Site& site) {
  Json lengths = Json::array();
  const double shortest = shortest_riser * site.bore;
  for (const double length : {0.5, 1.0, 1.5, 2.0, 3.0}) {
    if (length >= shortest) lengths.push_back(fmt::format("{:g} m", length));
  }
  if (lengths.empty()) lengths.push_back(fmt::format("{:g} m", std::ceil(shortest)));
  Json upright = venturi("venturi", site);
  upright["inclination"] = "90 deg";
  return {{element("pipe", "riser", site, {{"length", lengths.front()}, {"inclination", "90 deg"}}),
           upright},
          {{"dp1", "riser.inlet", "riser.outlet"}, {"dp2", "venturi.inlet", "venturi.throat"}},
          {{"riser.length", site.choice(Json::array({lengths.front(), lengths.back()}), lengths)},
           {"venturi.throat_diameter", throat_choice(site, 0.025)}}};
}

Hardware lone_venturi(const Site& site) {
  Hardware hardware{Json::array({venturi("venturi", site)}),
                    {{"dp1", "venturi.inlet", "venturi.throat"}},
                    {{"venturi.throat_diameter", throat_choice(site, 0.025)}}};
  if (site.is_wet_gas) hardware.train[0]["correlation"] = "iso_11583";
  return hardware;
}

/// The wetness comes from the permanent loss, by ISO/TR 11583.
Hardware wet_gas_venturi(const Site& site) {
  Hardware hardware = lone_venturi({site.bore, site.parts, true});
  hardware.sensors.push_back({"dp2", "venturi.inlet", "venturi.outlet"});
  return hardware;
}

bool is_of_range(const Json& transmitter) {
  return std::ranges::any_of(transmitter, [](const Json& error) {
    return uncertainty_of(error, Dimension::pressure_difference).of_range > 0;
  });
}

/// Whether this part of a parameter's name is an element or a sensor of the hardware.
bool has_owner(const Hardware& hardware, const std::string& owner) {
  return std::ranges::any_of(hardware.train, [&](const Json& e) { return e["name"] == owner; }) ||
         std::ranges::any_of(hardware.sensors, [&](const auto& s) { return s[0] == owner; });
}

}  // namespace

const std::vector<Layout>& layouts() {
  static const std::vector<Layout> all{
      {"dpde", "Mixer, valve and mixer", dpde},
      {"contraction_pipe", "Contraction and pipe", contraction_pipe},
      {"venturi_pair", "Two Venturis and a valve", venturi_pair},
      {"cone_venturi", "Cone and Venturi", cone_venturi},
      {"riser_venturi", "Riser and Venturi", riser_venturi},
      {"wet_gas_venturi", "Wet-gas Venturi", wet_gas_venturi},
      {"venturi", "Venturi with a known ratio", lone_venturi, true}};
  return all;
}

std::vector<std::string> layout_names() { return names_of(layouts()); }

bool is_wet_gas(const DesignBasis& basis) {
  return std::ranges::none_of(envelope_corners(plain_case(basis).value), [](const Boundary& flow) {
    return flow[Condition::lockhart_martinelli] > wettest_gas;
  });
}

Json layout_case(const Layout& layout, const DesignBasis& basis, double bore, Parts parts) {
  const Site site{bore, parts, layout.needs_known_ratio && is_wet_gas(basis)};
  const Hardware hardware = layout.make(site);
  Json json{{"format", case_format}, {"name", layout.title}, {"fluids", {}},
            {"model", {}},           {"inlet", {}},          {"train", hardware.train}};
  for (const auto& [name, from, to] : hardware.sensors) {
    Json& sensor = json["sensors"].emplace_back(Json{{"name", name}, {"from", from}, {"to", to}});
    sensor.update(basis.transmitter);
    if (is_of_range(basis.transmitter)) sensor["range"] = unfitted_range;
  }
  json.update(basis.base);
  Json sizing{{"vary", hardware.vary}};
  sizing.update(json["sizing"]);
  if (parts == Parts::standard)
    sizing["limits"].emplace("critical_fraction", standard_critical_fraction);
  json["sizing"] = sizing;
  // A tolerance on a part of another layout does not apply to this one.
  const Json errors = basis.base.value("uncertainty", Json::object());
  for (const auto& item : errors.items()) {
    const std::string owner = item.key().substr(0, item.key().find('.'));
    const auto has_it = [&](const Layout& other) { return has_owner(other.make(site), owner); };
    if (!has_owner(hardware, owner) && std::ranges::any_of(layouts(), has_it))
      json["uncertainty"].erase(item.key());
  }
  return json;
}

void write_transmitters(const Case& fitted, Json& json) {
  const Json first = json["sensors"].front();
  json["sensors"].clear();
  for (const Sensor& sensor : fitted.sensors) {
    json["sensors"].emplace_back(first).update({{"name", sensor.name},
                                                {"from", sensor.from},
                                                {"to", sensor.to},
                                                {"range", range_text(sensor.range())}});
  }
}

}  // namespace dptrain
