#pragma once

// The searches that turn stated pressures into a flow. Both engines run these.
//
// A march needs the inlet's pressure and flow. If either is unknown, the search first finds the
// edge of the flows that pass. A stated outlet pressure that some passing flow has is then a root
// along that family. A lower one lies beyond the edge: the flow is the critical one, and the search
// goes on in the `amount` of a relief behind the choke, until the outlet is met or a second place
// chokes, and so on down the train. Where a slip develops, a `BranchFollower` first takes the flow
// as far as those ducts can.
//
// A search never marches. It pauses with a request, and its driver resumes it with the march. So
// `Solver` can run one search by CVODE, and `BatchSolver` hundreds side by side in lanes.

#include "solver/flow/branch_follower.hpp"
#include "solver/flow/solve.hpp"

namespace dptrain {

/// Of a march that needed no relief.
Solution solution_of(March march);

class BoundarySearch {
 public:
  struct Options {
    /// The relative precision of a flow or a pressure that is searched for.
    double precision = 1e-12;
    /// Between two pressures, also find the limit and the other flows, beyond the answer itself.
    bool is_thorough = true;
  };

  BoundarySearch(const Rig& rig, Inlet& inlet, const Marcher& marcher, Options options)
      : rig_(&rig), inlet_(&inlet), marcher_(&marcher), options_(options) {}

  /// For a boundary with an outlet pressure.
  Task<Solution> solve(const Boundary& boundary);
  /// Absent if no flow at all passes, or if any does.
  Task<std::optional<Limit>> limit(Stream<double> stream);

  /// What a paused task wants marched.
  [[nodiscard]] const MarchRequest& request() const { return slot_.request(); }
  void resume(March march) { slot_.resume(std::move(march)); }

  /// How much the outlet pressure's drop changes, relatively, with the unknown of the last root.
  /// The answer's error is a march's divided by this.
  [[nodiscard]] double sensitivity() const { return sensitivity_; }

 private:
  /// Two members of a family next to each other, of which only the first passes.
  struct Edge {
    Trial passing;
    Trial blocked;
  };

  /// It stops short of the edge once the outlet pressure near it is falling, and under `enough`.
  Task<Edge> narrowed(const Family& family, Edge& edge, double enough = 0);
  Task<std::optional<Edge>> largest_flow(const Family& family, const Stream<double>& fluids,
                                         double enough);
  Task<Trial> matching(const Family& family, const Trial& first, const Trial& second, double edge);
  Task<Solution> solve_inlet_pressure(Boundary boundary);
  Task<Solution> solve_mass_flow(Boundary boundary);
  /// For the `root` of a family whose members have no reliefs.
  Task<Solution> solution_at(const Family& family, const Trial& root);
  /// `pair` starts as the two members of an edge.
  Task<Solution> relieve(Bracket& pair);
  /// Where a slip develops, `matching` can run out of digits before it meets the outlet. If it did,
  /// this makes `pair` the nearest members on either side, or else its first the true root.
  Task<bool> leaves_bracket(const Family& family, const Trial& root, Bracket& pair);

  const Rig* rig_;
  Inlet* inlet_;
  const Marcher* marcher_;
  Options options_;
  RequestSlot slot_;
  double target_ = not_a_number;  // the stated outlet pressure
  Bracket nearest_;               // of the last `matching`'s members
  double sensitivity_ = 1;
};

}  // namespace dptrain
