#pragma once

// Where a measurement space folds over, so that two flows give the same readings.
//
// The sign of the readings' Jacobian is found on a mesh of flows, and the fold is where it changes.
// The cells of each sign form a sheet in the plane of the readings. Where both sheets lie, a pair
// of readings has two solutions; that region is cut out along upright lines.

#include "output/figures/space/view.hpp"

namespace dptrain::space {

class FoldMesh {
 public:
  /// The mesh spans the `flows`, as far as the choking `limits` allow.
  FoldMesh(SpaceModel& model, Interval flows, const std::vector<State>& limits);

  /// The states on the fold, with a break after each of its branches.
  [[nodiscard]] std::vector<State> creases() const;
  /// Adds the outline of the region with two solutions to an area.
  void outline(const View& view, Series& area) const;

 private:
  struct Node {
    State state;
    Reading reading;
    double jacobian = 0;
  };

  [[nodiscard]] const Node& node(std::size_t row, std::size_t column) const {
    return nodes_[row * columns_ + column];
  }

  std::size_t columns_;
  std::vector<Node> nodes_;
};

}  // namespace dptrain::space
