#include "solver/design/folds.hpp"

#include <algorithm>

namespace dptrain {
namespace {

using Triangle = std::array<std::size_t, 3>;

double turn_of(const Eigen::Vector2d& a, const Eigen::Vector2d& b) {
  return a[0] * b[1] - a[1] * b[0];
}

/// Whether the readings answer to the two flows one way round at some points, and the other at
/// others.
bool folds(const Response& response, const std::vector<Eigen::Index>& rows) {
  std::array<bool, 2> seen{};
  for (const PointResponse& point : response.points) {
    if (point.obstacle != Obstacle::none) continue;
    const Eigen::MatrixXd& slopes = point.closures.front().slopes;
    seen.at(turn_of(slopes(rows, 0), slopes(rows, 1)) > 0 ? 1 : 0) = true;
  }
  return seen[0] && seen[1];
}

/// The readings as a size and a direction, in which a cell's sides are nearly straight however thin
/// the measurement space is. NaN where there are none to go by.
std::vector<Eigen::Vector2d> places_of(const Response& response,
                                       const std::vector<Eigen::Index>& rows) {
  Eigen::Vector2d largest = Eigen::Vector2d::Constant(tiny);
  for (const PointResponse& point : response.points) {
    if (point.passes())
      largest = largest.cwiseMax(point.closures.front().readings(rows).cwiseAbs());
  }
  std::vector<Eigen::Vector2d> places(response.points.size(),
                                      Eigen::Vector2d::Constant(not_a_number));
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (response.points[i].obstacle != Obstacle::none) continue;
    const Eigen::Vector2d scaled =
        response.points[i].closures.front().readings(rows).cwiseQuotient(largest);
    places[i] = {log(scaled.norm()), std::atan2(scaled[1], scaled[0])};
  }
  return places;
}

bool holds(const std::vector<Eigen::Vector2d>& places, const Triangle& corners, std::size_t point) {
  const auto turn = [&](std::size_t from, std::size_t to) {
    return turn_of(places[corners.at(from)] - places[point],
                   places[corners.at(to)] - places[point]);
  };
  return turn(0, 1) * turn(1, 2) > 0 && turn(1, 2) * turn(2, 0) > 0;
}

}  // namespace

void mark_folds(Response& response) {
  std::vector<Eigen::Index> rows;
  for (const Sensor& sensor : response.sensors) {
    if (!sensor.is_absolute() && !is_low_range(sensor, response.sensors))
      rows.push_back(response.row_of(sensor));
  }
  if (rows.size() != 2 || !folds(response, rows)) return;
  const std::vector<Eigen::Vector2d> places = places_of(response, rows);
  const std::size_t columns = response.axes[1].points;
  for (std::size_t first = 0; first + columns + 1 < places.size(); ++first) {
    if ((first + 1) % columns == 0) continue;
    for (const std::size_t side : {first + 1, first + columns}) {
      for (std::size_t i = 0; i < places.size(); ++i) {
        if (holds(places, {first, side, first + columns + 1}, i))
          response.points[i].obstacle = Obstacle::ambiguous;
      }
    }
  }
}

}  // namespace dptrain
