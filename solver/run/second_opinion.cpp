#include "solver/run/second_opinion.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/roots.hpp"

namespace dptrain {
namespace {

constexpr double notable_difference = 0.03;
constexpr std::string_view subject = "second opinion";

/// One result under the two models.
struct Figure {
  std::string name;
  std::string_view unit;
  double own;
  double recommended;

  [[nodiscard]] double difference() const {
    return abs(own - recommended) / (std::min(abs(own), abs(recommended)) + tiny);
  }
};

/// The case with `"model": "recommended"` added. Its elements keep the closures that they name.
Case under_recommended(Case c) {
  for (const auto& [kind, choice] : Case::recommended_model()) c.model[kind] = choice;
  return with_surface_tension(std::move(c));
}

void warn(const std::string& finding, double difference, WarningList& warnings) {
  warnings.add_weighted(
      {std::string(subject),
       fmt::format(R"({}; add "model": "recommended" to the case to use that, or )"
                   R"("model": {{"slip": "homogeneous"}} to keep the papers' model)",
                   finding)},
      difference);
}

/// Warns of the figure that differs most, if that is notable, and says whether it did.
bool compare(const std::vector<Figure>& figures, const std::string& where, WarningList& warnings) {
  if (figures.empty()) return false;
  const Figure& worst = *std::ranges::max_element(figures, {}, &Figure::difference);
  if (!(worst.difference() > notable_difference)) return false;
  warn(fmt::format("{}{} is {:.5g} {} under the default model, and {:.5g} {} under recommended",
                   where, worst.name, worst.own, worst.unit, worst.recommended, worst.unit),
       worst.difference(), warnings);
  return true;
}

std::string place_of(const Rig& rig, const Stream<double>& stream) {
  return fmt::format("at {:.5g} kg/s and a gas fraction of {:.3g}, ", stream.mass_flow,
                     conditions_of(rig, stream)[Condition::gas_fraction]);
}

/// One model passes the stated flow, and the other does not.
void compare_limits(const Rig& rig, const Rig& other, const Solution& solution,
                    const Stream<double>& other_stream, WarningList& warnings) {
  const std::optional<Limit> own =
      solution.limit ? solution.limit : Solver(rig).limit(solution.march.stream);
  const std::optional<Limit> rival = Solver(other).limit(other_stream);
  if (own && rival)
    compare({{"the largest flow that passes", "kg/s", own->mass_flow, rival->mass_flow}}, "",
            warnings);
}

}  // namespace

Case with_surface_tension(Case c) {
  if (c.liquid.name.empty() && !c.liquid.is_absent())
    c.liquid.values.try_emplace("surface_tension", assumed_surface_tension);
  return c;
}

void add_second_opinion(const Case& c, const Rig& rig, const Solution& solution,
                        WarningList& warnings) {
  if (c.names_model) return;
  const March& own = solution.march;
  const Rig other(under_recommended(c));
  March rival;
  try {
    rival = Solver(other).solve(c.boundary).march;
  } catch (const InputError&) {
    return;  // its slip cannot give the stated void
  }
  const bool solves_flow = c.boundary.has_both_pressures();
  if (!own.passed() || !rival.passed()) {
    if (!solves_flow) compare_limits(rig, other, solution, rival.stream, warnings);
    if (own.passed() == rival.passed()) return;
    const auto outcome = [](const March& march) {
      return march.passed() ? fmt::format("passes {:.5g} kg/s with a loss of {:.5g} Pa",
                                          march.stream.mass_flow, march.stop.station.drop)
                            : fmt::format("has no answer ({})", name_of(march.status));
    };
    return warn(
        fmt::format("the default model {}, and recommended {}", outcome(own), outcome(rival)),
        notable_difference, warnings);
  }
  if (solves_flow) {
    const Condition solved = solved_flow(c.boundary);
    const bool differs =
        compare({{"the " + words_for(solved), "kg/s", conditions_of(rig, own.stream)[solved],
                  conditions_of(other, rival.stream)[solved]}},
                "", warnings);
    if (differs) return;
  }
  std::vector<Figure> figures;
  figures.reserve(c.sensors.size() + 1);
  const std::vector<double> own_drops = own.drops();
  const std::vector<double> rival_drops = rival.drops();
  for (std::size_t i = 0; i < c.sensors.size(); ++i)
    figures.push_back({c.sensors[i].name, "Pa",
                       rig.probes[i].reading(own.stream.pressure, own_drops),
                       other.probes[i].reading(rival.stream.pressure, rival_drops)});
  if (figures.empty() && !solves_flow)
    figures.push_back({"the permanent loss", "Pa", own_drops.back(), rival_drops.back()});
  // A reading in which two drops cancel is left with nothing but rounding.
  std::erase_if(figures, [&](const Figure& figure) {
    return abs(figure.own - figure.recommended) < 1e-9 * own.stream.pressure;
  });
  compare(figures, place_of(rig, own.stream), warnings);
}

bool add_second_opinion_on_reading(const Case& c, WarningList& warnings) {
  // Beyond this ratio of the flows, the comparison of the readings has to serve.
  constexpr double reach = 3;
  if (c.sensors.size() != 1 || c.sensors.front().is_absolute() || c.names_model) return false;
  const Rig rig(c);
  const Rig other(under_recommended(c));
  Solver solver(other);
  const auto reading = [&](const March& march) {
    return march.passed() ? abs(rig.probes.front().reading(march.stream.pressure, march.drops()))
                          : march.stream.pressure;
  };
  const double read = reading(Solver(rig).solve(c.boundary).march);
  Boundary boundary = c.boundary;
  const auto excess = [&](double flow) {
    boundary[Condition::mass_flow] = flow;
    return reading(solver.solve(boundary).march) - read;
  };
  const double own = c.boundary[Condition::mass_flow];
  if (!(excess(own / reach) < 0 && excess(own * reach) > 0)) return false;
  const double rival = bracketed_root(excess, {own / reach, own * reach}, 1e-8);
  if (abs(excess(rival)) > 1e-3 * read) return false;
  return compare({{"the mass flow", "kg/s", own, rival}},
                 fmt::format("where {} reads {:.5g} Pa, ", c.sensors.front().name, read), warnings);
}

}  // namespace dptrain
