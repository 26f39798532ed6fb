#include "output/figures/space/fold.hpp"

#include <algorithm>

#include "solver/sensitivity/jacobian.hpp"

namespace dptrain::space {
namespace {

constexpr std::size_t mesh_rows = 56;
constexpr std::size_t columns_to_a_limit = 2;

/// A Jacobian that is a smaller share of its terms than this has the sign of rounding.
constexpr double least_jacobian = 1e-7;
/// In columns: a fold that moves further from one row to the next is taken for another.
constexpr std::size_t widest_crease_step = 8;
constexpr std::size_t fold_cuts = 200;

struct Corner {
  double x;
  double y;
};
using Triangle = std::array<Corner, 3>;

/// What the triangles cover of the upright line at `x`, from the bottom up.
std::vector<Interval> cover_at(const std::vector<Triangle>& triangles, double x) {
  std::vector<Interval> pieces;
  for (const Triangle& triangle : triangles) {
    Interval piece{infinity, -infinity};
    for (std::size_t i = 0; i < 3; ++i) {
      // In one order, so that neighbours agree on their common side.
      const auto [a, b] =
          std::ranges::minmax(triangle.at(i), triangle.at((i + 1) % 3), {}, &Corner::x);
      if (a.x > x || b.x <= x) continue;
      const double y = blend((x - a.x) / (b.x - a.x), a.y, b.y);
      piece = {std::min(piece.low, y), std::max(piece.high, y)};
    }
    if (piece.low <= piece.high) pieces.push_back(piece);
  }
  std::ranges::sort(pieces, {}, &Interval::low);
  std::vector<Interval> joined;
  for (const Interval piece : pieces) {
    if (joined.empty() || piece.low > joined.back().high) joined.push_back(piece);
    joined.back().high = std::max(joined.back().high, piece.high);
  }
  return joined;
}

std::vector<Interval> common_to(const std::vector<Interval>& some,
                                const std::vector<Interval>& others) {
  std::vector<Interval> common;
  for (const Interval a : some) {
    for (const Interval b : others) {
      const Interval both{std::max(a.low, b.low), std::min(a.high, b.high)};
      if (both.width() > 0) common.push_back(both);
    }
  }
  return common;
}

struct Cut {
  double x;
  std::vector<Interval> pieces;
};

/// One shape for each piece of each run of cuts that have the same number of them.
void add_shapes(const std::vector<Cut>& cuts, Series& area) {
  for (std::size_t first = 0, end = 0; first < cuts.size(); first = end) {
    const std::size_t count = cuts[first].pieces.size();
    while (end < cuts.size() && cuts[end].pieces.size() == count) ++end;
    for (std::size_t k = 0; k < count && end > first + 1; ++k) {
      for (std::size_t i = first; i < end; ++i) area.add(cuts[i].x, cuts[i].pieces[k].low);
      for (std::size_t i = end; i-- > first;) area.add(cuts[i].x, cuts[i].pieces[k].high);
      area.add(not_a_number, not_a_number);
    }
  }
}

}  // namespace

FoldMesh::FoldMesh(SpaceModel& model, Interval flows, const std::vector<State>& limits)
    : columns_(columns_to_a_limit * (limits.size() - 1) + 1) {
  Eigen::MatrixXd states(2, mesh_rows * columns_);
  Eigen::MatrixXd steps(2, states.cols());
  for (Eigen::Index i = 0; const double t : spread(fraction, mesh_rows)) {
    for (std::size_t column = 0; column < columns_; ++column) {
      const State& before = limits[column / columns_to_a_limit];
      const State& after = limits[(column + columns_to_a_limit - 1) / columns_to_a_limit];
      const double share = static_cast<double>(column % columns_to_a_limit) / columns_to_a_limit;
      const double limit = blend(share, before.flow, after.flow);
      const double gas = blend(share, before.gas, after.gas);
      // Short of choking, where the probes would not pass.
      const double flow = limit > flows.low
                              ? blend(limit < flows.high ? 0.98 * t : t, flows.low, limit)
                              : flows.low;
      states.col(i) << flow, gas;
      steps.col(i++) << -state_step * flow, gas < 0.5 ? state_step : -state_step;
    }
  }
  const auto readings_at = [&](const Eigen::MatrixXd& at,
                               std::span<const Eigen::Index> /*centres*/) {
    std::vector<State> tried;
    for (const auto& state : at.colwise()) tried.push_back({state[0], state[1]});
    Eigen::MatrixXd readings(2, at.cols());
    for (Eigen::Index k = 0; const Reading& r : model.at(tried))
      readings.col(k++) << r.first, r.second;
    return readings;
  };
  const Jacobians found = jacobian(readings_at, states, steps);
  for (Eigen::Index i = 0; i < states.cols(); ++i) {
    const double along = found.at(i)(0, 0) * found.at(i)(1, 1);
    const double against = found.at(i)(1, 0) * found.at(i)(0, 1);
    const double share = (against - along) / (abs(along) + abs(against));
    nodes_.push_back({{states(0, i), states(1, i)},
                      {states(0, i), found.values(0, i), found.values(1, i)},
                      abs(share) > least_jacobian ? share : not_a_number});
  }
}

std::vector<State> FoldMesh::creases() const {
  struct Crease {
    std::size_t row;
    std::size_t column;
    bool is_rising;
    std::vector<State> states = {};
  };
  std::vector<Crease> creases;
  for (std::size_t row = 0; row < mesh_rows; ++row) {
    for (std::size_t column = 1; column < columns_; ++column) {
      const Node& before = node(row, column - 1);
      const Node& after = node(row, column);
      if (!(before.jacobian * after.jacobian < 0)) continue;
      const bool is_rising = after.jacobian > 0;
      auto crease = std::ranges::find_if(creases, [&](const Crease& c) {
        return c.row + 1 == row && c.is_rising == is_rising &&
               std::max(c.column, column) - std::min(c.column, column) <= widest_crease_step;
      });
      if (crease == creases.end()) crease = creases.insert(crease, {row, column, is_rising});
      crease->row = row;
      crease->column = column;
      const double t = before.jacobian / (before.jacobian - after.jacobian);
      crease->states.push_back({blend(t, before.state.flow, after.state.flow),
                                blend(t, before.state.gas, after.state.gas)});
    }
  }
  std::vector<State> states;
  for (const Crease& crease : creases) {
    if (crease.states.size() < 2) continue;
    states.insert(states.end(), crease.states.begin(), crease.states.end());
    states.push_back({not_a_number});
  }
  return states;
}

void FoldMesh::outline(const View& view, Series& area) const {
  std::array<std::vector<Triangle>, 2> sheets;
  const auto add = [&](const Node& a, const Node& b, const Node& c) {
    const auto corner = [&](const Node& n) {
      return Corner{view.across(n.reading), view.up(n.reading)};
    };
    const Triangle triangle{corner(a), corner(b), corner(c)};
    if (!std::isfinite(triangle[0].y + triangle[1].y + triangle[2].y)) return;
    // A cell on the fold is of both sheets.
    if (a.jacobian > 0 || b.jacobian > 0 || c.jacobian > 0) sheets[0].push_back(triangle);
    if (a.jacobian < 0 || b.jacobian < 0 || c.jacobian < 0) sheets[1].push_back(triangle);
  };
  for (std::size_t row = 1; row < mesh_rows; ++row) {
    for (std::size_t column = 1; column < columns_; ++column) {
      add(node(row - 1, column - 1), node(row, column - 1), node(row, column));
      add(node(row - 1, column - 1), node(row - 1, column), node(row, column));
    }
  }
  std::vector<double> places;
  for (const Triangle& triangle : sheets.at(sheets[0].size() < sheets[1].size() ? 0 : 1))
    places.insert(places.end(), {triangle[0].x, triangle[2].x});
  if (places.empty()) return;
  // Closer together at the low end, where a logarithmic axis would show their steps.
  const Interval span = span_of(places);
  std::vector<Cut> cuts;
  for (const double t : spread(fraction, fold_cuts)) {
    const double x = blend(t * sqrt(t), span.low, span.high);
    cuts.push_back({x, common_to(cover_at(sheets[0], x), cover_at(sheets[1], x))});
  }
  add_shapes(cuts, area);
}

}  // namespace dptrain::space
