#pragma once

// The batch engine: many streams through trains of one form at once, in SIMD lanes.

#include "solver/flow/march_request.hpp"

namespace dptrain {

/// Requests in, and where their results go.
struct BatchWork {
  const Plan* plan = nullptr;
  std::span<const MarchRequest> requests;  ///< Their rigs are `is_vectorised`, and `has_same_form`.
  std::span<const std::size_t> varied;     ///< The elements in which the rigs may differ, in order.
  double tolerance = 0;                    ///< Of each step along a duct, relative.
  std::span<March> marches;  ///< Only how each ended is written: no stream, and no lists.
  std::span<double> drops;   ///< For each request, each tap's pressure below the inlet's.
};

void march_batch(const BatchWork& work);

/// The instruction set in use: the widest that the processor has, or the one that the environment
/// variable DPTRAIN_SIMD names ("baseline", "avx2") if that is narrower.
std::string_view batch_instruction_set();

}  // namespace dptrain
