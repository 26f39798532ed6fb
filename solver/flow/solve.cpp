#include "solver/flow/solve.hpp"

#include "solver/flow/boundary_search.hpp"

namespace dptrain {
namespace {

template <class Result>
Result finish(Task<Result> task, BoundarySearch& search, Marcher& marcher) {
  task.start();
  while (!task.done())
    search.resume(marcher.march(search.request().stream, search.request().reliefs));
  return task.take();
}

}  // namespace

std::optional<Limit> Solver::limit(const Stream<double>& stream) {
  BoundarySearch search(*rig_, inlet_, marcher_, {});
  return finish(search.limit(stream), search, marcher_);
}

Solution Solver::solve(const Boundary& boundary) {
  if (boundary.has(Condition::outlet_pressure)) {
    BoundarySearch search(*rig_, inlet_, marcher_, {});
    return finish(search.solve(boundary), search, marcher_);
  }
  return solution_of(marcher_.march(inlet_.stream(boundary)));
}

}  // namespace dptrain
