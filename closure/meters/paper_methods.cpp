#include "closure/meters/paper_methods.hpp"

#include <algorithm>
#include <span>

#include "closure/catalogue.hpp"
#include "closure/constants.hpp"
#include "closure/meters/correlation.hpp"

namespace dptrain {
namespace {

Keys renamed(Keys keys, const std::vector<std::string_view>& names) {
  for (std::size_t i = 0; i < keys.size(); ++i) keys[i].name = names[i];
  return keys;
}

Keys joined(Keys first, const Keys& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Model fluctuation_method(std::string_view name, std::string_view source,
                         const std::array<double, 13>& published, double inclination) {
  constexpr std::array names{"a00", "a01", "a02", "a03", "a04", "a05", "a0",
                             "a1",  "a2",  "a3",  "a4",  "a5",  "a6"};
  Keys constants(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) constants[i] = {names[i], published[i]};
  return {
      .name = name,
      .equation =
          "Gas fraction = a00 + a01 x + a02 y + a03 x² + a04 y² + a05 x³; volume flow = ξ C ε (π "
          "d²/4) (1 − β⁴)^beta_exponent √(2 Δp/ρ), ξ = a0 + a1 x + a2 y + a3 x² + a4 y² + a5 x³ + "
          "a6 y³. Here x is the differential's standard deviation over its mean, y the recovery "
          "over the differential, and ρ has Zivi's slip",
      .source = source,
      .constants = joined(constants, {{"beta_exponent", -0.25}}),
      .validity = {{"beta", {0.495, 0.505}},
                   {"diameter", {0.0395, 0.0405}},
                   {"inclination", {inclination, inclination}}},
      .notes =
          "The second differential is the positive pressure recovery. Eq. 2 prints the exponent "
          "−0.25 for −0.5; it stays with the printed constants, and `calibrate` sets −0.5. The "
          "denominator of τ is the throat pressure plus the differential. The level a05 may belong "
          "to y³; it is used as printed, and a gas fraction outside 0 to 1 is flagged.",
      // Water is reported to 8 % and air to 13 %, which this gas fraction makes up at a half.
      .flow_error = 0.08,
      .gas_fraction_error = 0.025};
}

}  // namespace

void describe_methods(std::vector<Model>& catalogue) {
  const Keys lines = joined(
      renamed(correlation::MixerUpstream::describe().constants, {"up_a", "up_b", "up_c", "up_d"}),
      renamed(correlation::MixerDownstream::describe().constants,
              {"down_a", "down_b", "down_c", "down_d"}));
  const Keys regression{{"g0", -0.313},   {"g1", 1.948e-5},  {"g2", -4.182e-11},
                        {"g3", 1.065e-4}, {"g4", -3.322e-4}, {"g5", 5.967e-9},
                        {"g6", -1.229},   {"g7", -0.561},    {"g8", 2.162}};
  const Model pan = correlation::PanQuality::describe();
  const Model iso = correlation::IsoVenturi::describe();
  constexpr double thesis_flow_error = 5.0 / 65;  // kg/h, in the middle of its flows
  std::vector<Model> methods{
      {.name = "thesis_root",
       .equation =
           "The gas fraction at which mixer_upstream and mixer_downstream give the same mass flow",
       .source = "Nagabathula, Eqs. 4.13–4.17 and 4.20",
       .constants = lines,
       .validity = correlation::mixer_tests(),
       .notes = "The thesis reports ±0.3 in gas fraction.",
       .flow_error = thesis_flow_error,
       .gas_fraction_error = 0.3},
      {.name = "thesis_polynomial",
       .equation = "Gas fraction = g0 + g1 p₂ + g2 p₂² + g3 Δp_U + g4 Δp_D + g5 Δp_D² + g6 r + g7 "
                   "r² + g8 ρ_gU/ρ_gD, with r = Δp_U/Δp_D, in Pa; mass flow by mixer_polynomial, "
                   "averaged over the two mixers",
       .source = "Nagabathula, Eqs. 4.18–4.20",
       .constants = joined(regression, correlation::MixerPolynomial::describe().constants),
       .validity = correlation::mixer_tests(),
       .notes = "As printed, Eq. 4.19 gives a gas fraction of about 0.8 for plain water. Its form "
                "is offered for refitting, and the printed constants draw a warning.",
       .flow_error = thesis_flow_error,
       .gas_fraction_error = 0.1},
      {.name = "thesis_hybrid",
       .equation = "Gas fraction as thesis_polynomial; mass flow by mixer_upstream and "
                   "mixer_downstream, averaged",
       .source = "Nagabathula, section 4.7",
       .constants = joined(regression, lines),
       .validity = correlation::mixer_tests(),
       .notes = "The warning of thesis_polynomial applies.",
       .flow_error = thesis_flow_error,
       .gas_fraction_error = 0.1},
      {.name = "pan_quality",
       .equation =
           "Gas flow = apparent gas flow/OR, with the pan_quality correlation at a known quality",
       .source = pan.source,
       .constants = pan.constants,
       .validity = pan.validity},
      {.name = "loss_ratio",
       .equation = "X from the permanent loss over the differential; then the gas flow by "
                   "iso_11583 or iso_11583_orifice",
       .source = "ISO/TR 11583",
       .constants = iso.constants,
       .notes = "For a Venturi it holds while Y/Y_max < 0.65, Fr/β^2.5 > 4, Fr/h ≤ 5.5 and 1/R ≤ "
                "0.09; for an orifice, while β is 0.5 to 0.68, X < 0.45 R^−0.46 and 1/R ≤ 0.21 β − "
                "0.09. Past the first limit on wetness the status is unobservable."},
      fluctuation_method(
          "fluctuation_level", "He, van der Geld, Alimonti and Passos, Eqs. 2–7, Tables 1 and 2",
          {0.44, 0.25, -0.77, -0.037, -0.46, 0.897, 1.50, 0.33, -2.26, 0, 2.86, 0.1, -1.08}, 0),
      fluctuation_method(
          "fluctuation_vertical", "He, van der Geld, Alimonti and Passos, Eqs. 2–7, Tables 4 and 5",
          {0.373, 0.517, -0.185, -0.261, -0.248, 0.057, 1.413, 0.3129, -0.578, 0, 0, 0, 0},
          90 * degree),
  };
  int index = 0;
  for (Model& method : methods) {
    method.kind = Kind::method;
    method.index = index++;
    catalogue.push_back(method);
  }
}

Constants constants_from(const Choice& method, std::string_view first) {
  Constants rest{};
  std::ranges::copy(std::span(method.constants).subspan(constant_index(*method.model, first, {})),
                    rest.begin());
  return rest;
}

double polynomial_gas_fraction(double middle_pressure, double upstream_drop, double downstream_drop,
                               double expansion, const Constants& constants) {
  const auto [g0, g1, g2, g3, g4, g5, g6, g7, g8] = leading<9>(constants);
  const double ratio = upstream_drop / downstream_drop;
  return g0 + middle_pressure * (g1 + g2 * middle_pressure) + g3 * upstream_drop +
         downstream_drop * (g4 + g5 * downstream_drop) + ratio * (g6 + g7 * ratio) + g8 * expansion;
}

double fluctuation_gas_fraction(double x, double y, const Constants& constants) {
  const auto [a00, a01, a02, a03, a04, a05] = leading<6>(constants);
  return a00 + x * (a01 + x * (a03 + x * a05)) + y * (a02 + y * a04);
}

double fluctuation_correction(double x, double y, const Constants& constants) {
  const auto [a0, a1, a2, a3, a4, a5, a6] = leading<7>(constants);
  return a0 + x * (a1 + x * (a3 + x * a5)) + y * (a2 + y * a4) + a6 * y * y * y;
}

}  // namespace dptrain
