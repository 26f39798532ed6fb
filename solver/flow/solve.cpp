#include "solver/flow/solve.hpp"

#include <functional>
#include <utility>

#include "base/roots.hpp"

namespace dptrain {
namespace {

/// Marches that differ in one number.
using Family = std::function<March(double)>;

struct Trial {
  double at = 0;
  March march;
};

/// Two members of a family next to each other, of which only the first passes.
struct Edge {
  Trial passing;
  Trial blocked;
};

Edge narrowed(const Family& family, Edge edge) {
  while (abs(edge.passing.at - edge.blocked.at) >
         1e-12 * std::max(edge.passing.at, edge.blocked.at) + tiny) {
    const double middle = 0.5 * (edge.passing.at + edge.blocked.at);
    Trial trial{middle, family(middle)};
    (trial.march.passed() ? edge.passing : edge.blocked) = std::move(trial);
  }
  return edge;
}

/// The first member, on multiplying `from` by `factor` again and again, that passes or that does
/// not.
std::optional<Trial> first_that(bool passes, const Family& family, double from, double factor,
                                int tries) {
  for (int i = 0; i < tries; ++i) {
    from *= factor;
    Trial trial{from, family(from)};
    if (trial.march.passed() == passes) return trial;
  }
  return std::nullopt;
}

/// The edge of a family in mass flow. A tall riser can fail at low flows too, so the search starts
/// from a flow that is surely too large and comes down. A liquid that only
/// gains pressure has no edge, and then both members pass.
std::optional<Edge> largest_flow(const Family& family, const Rig& rig,
                                 const Stream<double>& fluids) {
  double widest = 0;
  for (const Element& element : rig.elements)
    widest = std::max({widest, element.inlet_diameter, element.outlet_diameter});
  const double jet = circle_area(widest) * sqrt(2 * fluids.pressure * fluids.liquid_density);
  const std::optional<Trial> blocked = first_that(false, family, jet, 2, 4);
  if (!blocked) {
    const Trial fastest{16 * jet, family(16 * jet)};
    return Edge{fastest, fastest};
  }
  const std::optional<Trial> passing = first_that(true, family, blocked->at, 0.5, 50);
  if (!passing) return std::nullopt;
  return narrowed(family, {*passing, {2 * passing->at, family(2 * passing->at)}});
}

std::optional<Limit> limit_at(const March& critical, const March& blocked) {
  if (blocked.passed()) return std::nullopt;
  return Limit{blocked.status, critical.stream.mass_flow, blocked.stop.element,
               blocked.stop.position};
}

/// The member between two passing ones that ends at this pressure.
Trial matching(const Family& family, Interval bracket, double outlet_pressure) {
  const auto excess = [&](double at) {
    const March march = family(at);
    return march.passed() ? (march.stream.pressure - outlet_pressure) - march.stop.station.drop
                          : -outlet_pressure;
  };
  const double at = bracketed_root(excess, bracket, 1e-13);
  return {at, family(at)};
}

Solution solution_of(March march) {
  Solution solution;
  solution.status = march.status;
  solution.march = std::move(march);
  return solution;
}

/// A root finder also stops at a jump; only a true match is an answer.
Solution verified(Solution solution, double outlet_pressure) {
  if (solution.march.passed() &&
      abs(solution.march.outlet_pressure() / outlet_pressure - 1) > 1e-5) {
    solution.status = solution.march.status = Status::failed;
  }
  return solution;
}

}  // namespace

std::optional<Limit> Solver::limit(const Stream<double>& stream) {
  const Family family = [&, s = stream](double mass_flow) mutable {
    s.mass_flow = mass_flow;
    return marcher_.march(s);
  };
  const std::optional<Edge> edge = largest_flow(family, *rig_, stream);
  if (!edge) return std::nullopt;
  return limit_at(edge->passing.march, edge->blocked.march);
}

Solution Solver::solve(const Boundary& boundary) {
  if (boundary.has_both_pressures()) return solve_mass_flow(boundary);
  if (boundary.has(Condition::outlet_pressure)) return solve_inlet_pressure(boundary);
  return solution_of(marcher_.march(inlet_.stream(boundary)));
}

Solution Solver::solve_inlet_pressure(Boundary boundary) {
  const double target = boundary[Condition::outlet_pressure];
  const Family family = [&](double pressure) {
    boundary[Condition::pressure] = pressure;
    return marcher_.march(inlet_.stream(boundary));
  };
  const auto too_high = [&](const Trial& trial) {
    return trial.march.passed() && trial.march.outlet_pressure() >= target;
  };
  Trial low{target, family(target)};
  Trial high = low;
  while (!too_high(high)) {
    const double next = 1.5 * high.at;
    const Stream<double>& fluids = inlet_.fluids(next, boundary[Condition::temperature]);
    if (next > condition_keys().front().allowed.high ||
        fluids.gas_density >= fluids.liquid_density) {
      if (high.march.passed()) high.march.status = Status::choked;
      return solution_of(std::move(high.march));
    }
    low = std::exchange(high, {next, family(next)});
  }
  while (too_high(low)) high = std::exchange(low, {0.7 * low.at, family(0.7 * low.at)});
  if (!low.march.passed()) {
    Edge edge = narrowed(family, {high, low});
    if (too_high(edge.passing))
      return solve_beyond(edge.passing.march, std::move(edge.blocked.march), target);
    low = std::move(edge.passing);
  }
  return verified(solution_of(matching(family, {low.at, high.at}, target).march), target);
}

Solution Solver::solve_mass_flow(Boundary boundary) {
  const double target = boundary[Condition::outlet_pressure];
  const Condition unknown = solved_flow(boundary);
  const bool is_one_phase = unknown != Condition::mass_flow;
  const Family family = [&](double flow) {
    boundary[unknown] = flow;
    return marcher_.march(inlet_.stream(boundary));
  };
  std::optional<Edge> edge =
      largest_flow(family, *rig_,
                   inlet_.fluids(boundary[Condition::pressure], boundary[Condition::temperature]));
  if (!edge) return verified(solution_of(family(tiny)), target);

  // The outlet pressure need not fall as the flow rises: slip makes a riser lighter, and a diffuser
  // recovers pressure. So look along the whole range, from the top down. A little gas does much to
  // a riser, so the search for one phase's flow crowds its low end more.
  const int intervals = is_one_phase ? 64 : 24;
  const double crowding = is_one_phase ? 4 : 2;
  const auto above = [&](const March& march) {
    return march.passed() && march.outlet_pressure() >= target;
  };
  std::vector<Trial> roots;
  Trial upper = edge->passing;
  for (int i = intervals - 1; i >= 0; --i) {
    const double flow = edge->passing.at * power(static_cast<double>(i) / intervals, crowding);
    Trial lower{flow, family(flow)};
    if (above(lower.march) != above(upper.march)) {
      const bool at_rest = i == 0 && lower.march.outlet_pressure() == target;
      roots.push_back(at_rest ? lower : matching(family, {lower.at, upper.at}, target));
    }
    upper = std::move(lower);
  }
  Solution solution;
  const bool lies_beyond = above(edge->passing.march) && !edge->blocked.march.passed();
  if (lies_beyond) solution = solve_beyond(edge->passing.march, edge->blocked.march, target);
  if (!solution.march.passed() && !roots.empty()) {
    solution = verified(solution_of(std::move(roots.front().march)), target);
    roots.erase(roots.begin());
  } else if (!lies_beyond) {
    const bool only_gains = above(upper.march);
    solution = solution_of(std::move(upper.march));
    solution.status = solution.march.status = Status::reverse_flow;
    solution.only_gains = only_gains;
  }
  for (const Trial& root : roots) solution.other_mass_flows.push_back(root.march.stream.mass_flow);
  // A limit is for one composition, and this family's edge has another.
  if (!is_one_phase) solution.limit = limit_at(edge->passing.march, edge->blocked.march);
  return solution;
}

Solution Solver::solve_beyond(const March& critical, March blocked, double outlet_pressure) {
  const std::optional<Limit> limit = limit_at(critical, blocked);
  const Status reason = blocked.status;
  std::vector<Relief> reliefs;
  const Family family = [&](double amount) {
    reliefs.back().amount = amount;
    return marcher_.march(critical.stream, reliefs);
  };
  const auto choked = [&](March march) {
    const Status status = march.passed() ? reason : march.status;
    return Solution{status, std::move(march), reliefs, limit, {}};
  };
  // Each turn lowers the pressure behind one choke, until the outlet is met or the flow chokes
  // again. Cavitation limits a flow just as the speed of sound does.
  while (blocked.status == Status::choked || blocked.status == Status::cavitation) {
    if (!reliefs.empty() && reliefs.back().end == marcher_.segment_count())
      return choked(marcher_.march(critical.stream, reliefs));
    const Relief relief = marcher_.relief_behind(blocked, reliefs);
    reliefs.push_back(relief);
    const bool ends_train = relief.diffuser_end == marcher_.segment_count();
    const double most = ends_train ? 1 : 2;
    Edge edge{{relief.amount, family(relief.amount)}, {most, family(most)}};
    if (!edge.passing.march.passed()) {
      blocked = std::move(edge.passing.march);
      reliefs.back().amount = relief.amount;
      if (relief.end == marcher_.segment_count()) break;
      continue;
    }
    if (edge.passing.march.outlet_pressure() <= outlet_pressure)
      return choked(family(relief.amount));
    const bool passes_throughout = edge.blocked.march.passed();
    edge = passes_throughout ? Edge{edge.blocked, {}} : narrowed(family, std::move(edge));
    const bool flashes = edge.blocked.march.status == Status::cavitation &&
                         edge.blocked.march.next_segment <= relief.diffuser_end;
    if (flashes && edge.passing.at < 1 && edge.passing.march.outlet_pressure() > outlet_pressure) {
      reliefs.back() = marcher_.with_shock_held(relief, edge.passing.at);
      edge = narrowed(family, {{1, family(1)}, {2, family(2)}});
    }
    if (edge.passing.march.outlet_pressure() <= outlet_pressure) {
      return verified(
          choked(matching(family, {relief.amount, edge.passing.at}, outlet_pressure).march),
          outlet_pressure);
    }
    if (passes_throughout) return choked(family(relief.has_diffuser() ? 2 : 1));
    reliefs.back().amount = edge.passing.at;
    blocked = std::move(edge.blocked.march);
  }
  Solution solution = solution_of(std::move(blocked));
  solution.limit = limit;
  return solution;
}

}  // namespace dptrain
