// Polishes a root by KINSOL's Newton method with a line search, on the same residuals and slopes as
// the descents use. It starts at a descent's end, and may not move to another state.

#include <kinsol/kinsol.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <algorithm>

#include "solver/flow/cvode/sundials.hpp"
#include "solver/inverse/search/descent.hpp"

namespace dptrain::inverse {
namespace {

/// From so near a root, Newton's method needs two or three; more means that it is lost in noise.
constexpr int most_iterations = 8;
/// The residuals sought, as a share of the readings: about as smooth as a march is.
constexpr double residual_share = 1e-11;

struct System {
  MeterModel* model;
  const Row* row;

  /// With `columns` slopes. It has not `passed` outside the bounds, or if anything is thrown.
  [[nodiscard]] Linearisation at(N_Vector unknowns, Eigen::Index columns) const noexcept {
    try {
      RowFit fit{{Eigen::Map<Eigen::VectorXd>(NV_DATA_S(unknowns), model->size())}, row, columns};
      for (Eigen::Index i = 0; i < model->size(); ++i) {
        if (!model->bounds(i).contains(fit.trial[i])) return {};
      }
      return model->linearise(model->meter(), std::vector{&fit})(0, fit);
    } catch (...) {
      return {};
    }
  }
};

int residuals(N_Vector unknowns, N_Vector values, void* data) {
  const Linearisation at = static_cast<System*>(data)->at(unknowns, 0);
  if (at.passed) std::ranges::copy(at.residuals, NV_DATA_S(values));
  return at.passed ? 0 : 1;
}

int slopes(N_Vector unknowns, N_Vector /*unused*/, SUNMatrix matrix, void* data,
           N_Vector /*unused*/, N_Vector /*unused*/) {
  const Linearisation at = static_cast<System*>(data)->at(unknowns, NV_LENGTH_S(unknowns));
  if (at.passed) std::copy_n(at.slopes.data(), at.slopes.size(), SUNDenseMatrix_Data(matrix));
  return at.passed ? 0 : 1;
}

}  // namespace

void refine_root(MeterModel& model, Guess& root) {
  using namespace sundials;
  const Eigen::Index size = model.size();
  const auto context = make_context();
  const auto unknowns = make_vector(static_cast<std::size_t>(size), context.get());
  const auto ones = make_vector(static_cast<std::size_t>(size), context.get());
  std::ranges::copy(root.unknowns, NV_DATA_S(unknowns.get()));
  N_VConst(1, ones.get());
  const auto matrix = own(SUNDenseMatrix(size, size, context.get()), SUNMatDestroy);
  const auto linear = own(SUNLinSol_Dense(unknowns.get(), matrix.get(), context.get()),
                          [](SUNLinearSolver s) { SUNLinSolFree(s); });
  const auto solver = own(KINCreate(context.get()), [](void* memory) { KINFree(&memory); });
  System system{&model, root.row};
#if SUNDIALS_VERSION_MAJOR < 7
  check(KINSetErrFile(solver.get(), nullptr));
#endif
  check(KINInit(solver.get(), residuals, unknowns.get()));
  check(KINSetUserData(solver.get(), &system));
  check(KINSetLinearSolver(solver.get(), linear.get(), matrix.get()));
  check(KINSetJacFn(solver.get(), slopes));
  check(KINSetNumMaxIters(solver.get(), most_iterations));
  check(KINSetFuncNormTol(solver.get(), residual_share * sqrt(root.row->signal()) + tiny));
  const int flag = KINSol(solver.get(), unknowns.get(), KIN_LINESEARCH, ones.get(), ones.get());
  const Eigen::Map<Eigen::VectorXd> refined(NV_DATA_S(unknowns.get()), size);
  if (flag == KIN_SUCCESS && (refined - root.unknowns).norm() < same_state_distance)
    root.unknowns = refined;
}

}  // namespace dptrain::inverse
