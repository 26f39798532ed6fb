#include "solver/uncertainty/sources.hpp"

#include "base/error.hpp"
#include "closure/catalogue.hpp"
#include "solver/case/calibration_record.hpp"
#include "solver/run/second_opinion.hpp"

namespace dptrain {
namespace {

/// No slip; Simpson's, the largest plausible where there is little gas; and Chisholm's, the largest
/// where there is much.
constexpr std::array<std::string_view, 3> usual_slips{"homogeneous", "chisholm", "simpson"};
constexpr std::array<std::string_view, 3> usual_frictions{"homogeneous", "lockhart_martinelli",
                                                          "friedel"};

/// A parameter is taken to follow from those before it if they leave less than this of its
/// variance.
constexpr double least_variance_left = 1e-12;

/// Splits the covariance into independent errors, by Cholesky's method. The model's parameters come
/// first and the zeros last, so that an error that several share is put down to the first of them.
void add_recorded(const Case& c, const RecordedErrors& recorded, std::vector<Source>& sources) {
  Eigen::MatrixXd left = recorded.covariance;
  for (const Cause cause : {Cause::model, Cause::hardware, Cause::bias}) {
    for (Eigen::Index i = 0; i < left.cols(); ++i) {
      const Parameter& pivot = recorded.parameters[static_cast<std::size_t>(i)];
      if (cause_of(c, pivot) != cause ||
          !(left(i, i) > least_variance_left * recorded.covariance(i, i)))
        continue;
      const Eigen::VectorXd deviations = left.col(i) / sqrt(left(i, i));
      left -= deviations * deviations.transpose();
      sources.push_back(
          {Source::Origin::calibrated, cause, pivot.name(), recorded.parameters, deviations});
    }
  }
}

}  // namespace

std::vector<Source> sources_of(const Case& c, const std::vector<Parameter>& given) {
  std::vector<Source> sources;
  if (is_calibrated(c)) add_recorded(c, recorded_errors(c, c.calibration, given), sources);
  std::vector<Parameter> taken = given;
  const auto add = [&](Source::Origin origin, const ParameterUncertainty& error) {
    const std::optional<Parameter> parameter = Parameter::find(c, error.name);
    if (!parameter || parameter->is_flow() || parameter->overlaps_any(taken)) return;
    taken.push_back(*parameter);
    if (const double sd = error.uncertainty.at(parameter->get(c)); sd > 0)
      sources.push_back({origin,
                         cause_of(c, *parameter),
                         error.name,
                         {*parameter},
                         Eigen::VectorXd::Constant(1, sd)});
  };
  for (const ParameterUncertainty& error : c.uncertainties) add(Source::Origin::stated, error);
  for (const ParameterUncertainty& error : correlation_errors(c)) {
    if (c.model_error.published) add(Source::Origin::published, error);
  }
  if (const auto degree = degree_error(c); degree && c.model_error.phase_change)
    add(Source::Origin::published, *degree);
  return sources;
}

std::vector<Choice> usual_rivals(Kind kind) {
  std::vector<Choice> usual(usual_slips.size());
  std::ranges::transform(kind == Kind::slip ? usual_slips : usual_frictions, usual.begin(),
                         [&](std::string_view name) { return choose(kind, name); });
  return usual;
}

std::vector<Rival> rivals_of(const Case& c) {
  if (!c.has_both_phases()) return {};
  std::vector<Rival> rivals;
  const auto add = [&](const Choice& closure) -> Case& {
    rivals.push_back({closure.model->kind, with_closure(with_surface_tension(c), closure)});
    return rivals.back().meter;
  };
  // A riser's bubbles drift by their buoyancy, so its slip may be large where that of the other
  // elements is small, or the other way round.
  const auto is_riser = [&](const ElementSpec& element) {
    return element.type->is(Trait::long_run) && build_element(element, c.model).sine > 0;
  };
  if (!c.model_error.slip && std::ranges::any_of(c.train, is_riser)) {
    for (const auto& [rising, other] :
         {std::pair("woldesemayat_ghajar", "homogeneous"), {"homogeneous", "simpson"}}) {
      for (ElementSpec& element : add(choose(Kind::slip, other)).train) {
        if (is_riser(element)) element.choices[Kind::slip] = choose(Kind::slip, rising);
      }
    }
  }
  for (const Kind kind : {Kind::slip, Kind::friction}) {
    const auto& listed = kind == Kind::slip ? c.model_error.slip : c.model_error.friction;
    for (const Choice& closure : listed.value_or(usual_rivals(kind))) {
      if (would_change(c, closure)) add(closure);
    }
  }
  // A closure that is solved for is no assumption.
  for (const Parameter& unknown : parameters_of(c, c.unknowns))
    std::erase_if(rivals, [&](const Rival& rival) { return unknown.is_constant_of(rival.kind); });
  return rivals;
}

RecordedErrors recorded_errors(const Case& c, const CalibrationRecord& record,
                               const std::vector<Parameter>& known) {
  RecordedErrors found;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < record.parameters.size(); ++i) {
    const std::optional<Parameter> parameter = Parameter::find(c, record.parameters[i]);
    if (!parameter || parameter->overlaps_any(known)) continue;
    found.parameters.push_back(*parameter);
    places.push_back(i);
  }
  found.covariance = Eigen::MatrixXd::NullaryExpr(
      std::ssize(places), std::ssize(places), [&](Eigen::Index i, Eigen::Index k) {
        return record.covariance.at(places[static_cast<std::size_t>(i)])
            .at(places[static_cast<std::size_t>(k)]);
      });
  return found;
}

std::optional<Case> moved_case(Case c, const std::vector<Parameter>& parameters,
                               const Eigen::VectorXd& values) try {
  for (std::size_t i = 0; i < parameters.size(); ++i)
    parameters[i].set(c, values[static_cast<Eigen::Index>(i)]);
  static_cast<void>(Rig(c));
  return c;
} catch (const InputError&) {
  return std::nullopt;
}

}  // namespace dptrain
