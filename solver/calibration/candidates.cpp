#include "solver/calibration/candidates.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/error.hpp"
#include "closure/catalogue.hpp"
#include "closure/meters/valve_characteristic.hpp"
#include "solver/calibration/tolerances.hpp"
#include "solver/uncertainty/model_error.hpp"

namespace dptrain {
namespace {

/// Butterworth's form, as ln S = level + trend · ln(j_g/j_l) + swell · ln(ρ_l/ρ_g) about the middle
/// of the runs. The level starts halfway between Chisholm's and Simpson's.
constexpr double first_trend = 0.15;
constexpr double first_swell = 0.1;
constexpr double level_sd = 0.7;
constexpr double trend_sd = 0.3;
constexpr double swell_sd = 0.15;
constexpr std::string_view butterworth = "thom";

const std::vector<SlipFamily>& slip_families() {
  static const std::vector<SlipFamily> families{
      {"homogeneous"},
      {"chisholm"},
      {"simpson"},
      {"smith"},
      {"armand"},
      {"zivi"},
      {"drift_flux"},
      {"rouhani_axelsson"},
      {"recommended"},
      {"woldesemayat_ghajar"},
      {"fixed", {{"ratio", 0.7}}},
      {"simpson", {{"exponent", 0.08}}},
      {"smith", {{"entrainment", 0.3}}},
      {"drift_flux", {{"distribution", 0.15}, {"drift_coefficient", 1}}},
      {butterworth, {{"a", 0}, {"p", 0}, {"q", 0}}}};  // their prior is joint
  return families;
}

/// These are slow to march, or seldom the best.
const std::vector<SlipFamily>& rare_slip_families() {
  static const std::vector<SlipFamily> families{
      {"premoli"}, {"developing"}, {"lockhart_martinelli"}, {"beggs_brill"}};
  return families;
}

constexpr std::array<std::string_view, 5> frictions{"homogeneous", "davis", "lockhart_martinelli",
                                                    "friedel", "muller_steinhagen_heck"};

bool is_pipe(const ElementSpec& element) { return element.type->is(Trait::long_run); }

/// Whether the case's fluids have every property that the closure needs.
bool can_run(const Case& c, const Choice& closure) {
  return !closure.model->takes("surface_tension") || !c.liquid.name.empty() ||
         c.liquid.values.contains("surface_tension");
}

/// The means of ln(j_g/j_l) and ln(ρ_l/ρ_g) over the two-phase runs.
std::array<double, 2> middle_of(const ReferenceFlows& flows) {
  std::array<double, 2> means{};
  const auto count = static_cast<double>(flows.two_phase.size());
  for (const std::size_t row : flows.two_phase) {
    const double gas = flows.states[row][output::gas_fraction];
    means[0] += log(gas / (1 - gas)) / count;
    means[1] -= log(density_ratio_of(flows.states[row])) / count;
  }
  return means;
}

/// Turns a level, a trend and a swell into ln a, p − 1 and q − 1.
Eigen::Matrix3d butterworth_form(const ReferenceFlows& flows) {
  const auto [volumes, densities] = middle_of(flows);
  return Eigen::Matrix3d{{1, -volumes, -densities}, {0, -1, 0}, {0, -1, -1}};
}

Choice first_choice(const SlipFamily& family, const ReferenceFlows& flows) {
  Choice choice = choose(Kind::slip, family.name);
  if (family.name != butterworth) return choice;
  const auto [volumes, densities] = middle_of(flows);
  const double chisholm = 0.5 * log((1 + exp(volumes)) / (1 + exp(volumes - densities)));
  const Eigen::Vector3d form =
      butterworth_form(flows) *
      Eigen::Vector3d(0.5 * (chisholm + densities / 6), first_trend, first_swell);
  choice.constants = {exp(form[0]), 1 + form[1], 1 + form[2], 0};
  return choice;
}

/// `owners` are the paths of the closure's copies, which move together.
void add_constants(const SlipFamily& family, const std::vector<std::string>& owners,
                   const ReferenceFlows& flows, Prior& prior) {
  std::vector<Parameter> constants;
  for (const auto& [name, sd] : family.fitted) {
    std::vector<std::string> names = owners;
    for (std::string& owner : names) owner += name;
    prior.add(constants.emplace_back(prior.start(), fmt::format("{}", fmt::join(names, "+"))), sd);
  }
  if (family.name != butterworth) return;
  Eigen::Matrix3d deviations =
      butterworth_form(flows) * Eigen::Vector3d(level_sd, trend_sd, swell_sd).asDiagonal();
  deviations.row(0) *= constants[0].get(prior.start());
  prior.add(constants, deviations * deviations.transpose());
}

}  // namespace

std::size_t Candidate::constants() const {
  return (slip != nullptr ? slip->fitted.size() : 0) +
         (pipe_slip != nullptr ? pipe_slip->fitted.size() : 0);
}

Candidates::Candidates(const Runs& runs, const ReferenceFlows& flows,
                       const std::vector<std::string>& named)
    : runs_(&runs),
      flows_(&flows),
      parameters_(runs, !flows.two_phase.empty(), named),
      case_(without_model_error(runs.source())) {
  std::vector<Parameter> in_use = runs.settings();
  for (const std::string& name : named) {
    const auto [parameter, value] = named_to_fit(case_, runs, name);
    parameter.set(case_, value);
    in_use.push_back(parameter);
  }
  for (const auto& names :
       {names_of(case_.unknowns), names_of(case_.map), names_of(case_.sizing.vary)}) {
    for (const std::string& name : names) {
      if (const auto parameter = Parameter::find(case_, name)) in_use.push_back(*parameter);
    }
  }
  for (const Parameter& parameter : in_use) {
    if (is_closure_constant(parameter)) pinned_by_ = parameter.name();
  }
  state_loss_ratios(case_);
}

std::vector<Candidate> Candidates::around(const Candidate& held, Aspect aspect) const {
  std::vector<Candidate> found;
  if (aspect == Aspect::curves) {
    const bool has_own_curve = std::ranges::any_of(case_.train, [&](const ElementSpec& e) {
      return is_moved(e, *runs_) &&
             e.choices.at(Kind::characteristic).model->name != "log_quadratic";
    });
    if (has_own_curve && pinned_by_.empty())
      found.emplace_back(held).frees_curves = !held.frees_curves;
    return found;
  }
  if (flows_->two_phase.empty() || !pinned_by_.empty()) return found;
  if (aspect == Aspect::jets) {
    const bool is_already = case_.model.at(Kind::thermal).model->name == "recommended" &&
                            case_.model.at(Kind::jet).model->name == "widening";
    if (is_already || !can_run(case_, choose(Kind::slip, "recommended"))) return found;
    found.emplace_back(held).is_recommended = !held.is_recommended;
    if (!held.is_recommended)
      found.push_back({.frees_curves = held.frees_curves, .is_recommended = true});
    return found;
  }
  if (aspect == Aspect::pipes) {
    for (const Candidate& rubbed : around(held, Aspect::friction)) {
      std::ranges::copy_if(
          around(rubbed, Aspect::pipe_slip), std::back_inserter(found),
          [](const Candidate& c) { return c.pipe_slip == nullptr || c.pipe_slip->fitted.empty(); });
    }
    return found;
  }
  if (aspect == Aspect::friction) {
    if (!held.friction.empty()) found.emplace_back(held).friction = {};
    for (const std::string_view name : frictions) {
      const Choice friction = choose(Kind::friction, name);
      if (can_run(case_, friction) && would_change(case_, friction))
        found.emplace_back(held).friction = name;
    }
    return found;
  }
  const bool is_mixed = std::ranges::any_of(case_.train, is_pipe) &&
                        std::ranges::any_of(case_.train, [](const ElementSpec& e) {
                          return !is_pipe(e) && is_marched(e);
                        });
  if (aspect == Aspect::pipe_slip ? !is_mixed : std::ranges::none_of(case_.train, is_marched))
    return found;
  for (const SlipFamily& family :
       aspect == Aspect::rare_slip ? rare_slip_families() : slip_families()) {
    const Choice slip = choose(Kind::slip, family.name);
    if (!can_run(case_, slip)) continue;
    if (aspect == Aspect::pipe_slip) {
      // Pipes that take the slip of the rest have none of their own.
      found.emplace_back(held).pipe_slip =
          &family != held.slip || !family.fitted.empty() ? &family : nullptr;
    } else if (aspect == Aspect::rare_slip && held.pipe_slip != nullptr) {
      // What the pipes were given may only have made up for the lack of this one.
      found.push_back({.slip = &family, .frees_curves = held.frees_curves});
    } else {
      found.emplace_back(held).slip =
          family.fitted.empty() && !held.is_recommended && !would_change(case_, slip) ? nullptr
                                                                                      : &family;
    }
  }
  return found;
}

std::string Candidates::name_of(const Candidate& candidate) const {
  const auto words = [](const SlipFamily& family) {
    if (family.name == "recommended") return std::string("recommended slip");
    return fmt::format("{}{}", family.fitted.empty() ? "" : "fitted ",
                       family.name == butterworth ? "butterworth" : family.name);
  };
  const Choice& own = case_.model.at(Kind::slip);
  std::string name = "the case's own";
  if (candidate.slip != nullptr) {
    name = words(*candidate.slip) + (candidate.is_recommended ? ", the rest recommended" : "");
  } else if (candidate.is_recommended) {
    name = "recommended";
  } else if (std::ranges::any_of(case_.train, is_marched) && !would_change(case_, own)) {
    name = fmt::format("the case's {}", own.model->name);
  }
  if (candidate.pipe_slip != nullptr)
    name += fmt::format(", {} in pipes", words(*candidate.pipe_slip));
  if (!candidate.friction.empty()) name += fmt::format(", {} friction", candidate.friction);
  return candidate.frees_curves ? name + ", log_quadratic valve" : name;
}

/// The new curve has the old one's capacity, slope and bend at the runs' middle opening.
void Candidates::free_curves(Case& c) const {
  constexpr double step = 0.01;
  for (ElementSpec& valve : c.train) {
    if (!is_moved(valve, *runs_)) continue;
    Choice& curve = valve.choices.at(Kind::characteristic);
    const double middle =
        log(root_mean_square(numbers_of(runs_->observed().settings, valve.name + ".opening")));
    const auto at = [&](double shift) { return log(capacity_share(curve, exp(middle + shift))); };
    const double bend = (at(step) - 2 * at(0) + at(-step)) / (2 * square(step));
    const double slope = (at(step) - at(-step)) / (2 * step) - 2 * bend * middle;
    const double gain = exp(at(0) - (slope + bend * middle) * middle);
    for (const auto& [key, exponent] : {std::pair("kv", 1), {"cv", 1}, {"loss_coefficient", -2}}) {
      if (valve.has(key)) valve.values[key] *= power(gain, exponent);
    }
    curve = {choose(Kind::characteristic, "log_quadratic").model, {slope, bend}};
  }
}

Prior Candidates::prior_of(const Candidate& candidate) const {
  Case c = case_;
  if (candidate.frees_curves) free_curves(c);
  if (candidate.is_recommended) c = with_recommended(std::move(c));
  if (candidate.slip != nullptr)
    c = with_closure(std::move(c), first_choice(*candidate.slip, *flows_));
  if (!candidate.friction.empty())
    c = with_closure(std::move(c), choose(Kind::friction, candidate.friction));
  std::vector<std::string> pipes;
  for (ElementSpec& element : c.train) {
    if (candidate.pipe_slip == nullptr || !is_pipe(element)) continue;
    element.choices[Kind::slip] = first_choice(*candidate.pipe_slip, *flows_);
    pipes.push_back(element.name + ".model.slip.");
  }
  Prior prior(std::move(c));
  if (candidate.slip != nullptr) add_constants(*candidate.slip, {"model.slip."}, *flows_, prior);
  if (candidate.pipe_slip != nullptr) add_constants(*candidate.pipe_slip, pipes, *flows_, prior);
  parameters_.add_to(prior, !candidate.frees_curves);
  return prior;
}

}  // namespace dptrain
