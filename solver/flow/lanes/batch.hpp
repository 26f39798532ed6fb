#pragma once

// The batch engine: many streams through one train at once, in SIMD lanes.

#include "solver/flow/status.hpp"
#include "solver/flow/stream.hpp"

namespace dptrain {

/// Streams in, and where their results go.
struct BatchWork {
  const Rig* rig;
  std::span<const Stream<double>> streams;
  std::span<Status>
      statuses;             ///< `failed` for a stream so close to choking that CVODE must decide.
  std::span<double> drops;  ///< For each stream, each tap's pressure below the inlet's.
  std::span<double> highest_mach;
};

/// The rig must be `is_vectorised`.
void march_batch(const BatchWork& work);

/// The instruction set in use: the widest that the processor has, or the one that the environment
/// variable DPTRAIN_SIMD names ("baseline", "avx2") if that is narrower.
std::string_view batch_instruction_set();

}  // namespace dptrain
