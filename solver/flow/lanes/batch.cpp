#include "solver/flow/lanes/batch.hpp"

#include <cstdlib>

extern "C" {
void dptrain_march_baseline(const dptrain::BatchWork& work);
void dptrain_march_avx2(const dptrain::BatchWork& work);
void dptrain_march_avx512(const dptrain::BatchWork& work);
}

namespace dptrain {
namespace {

struct Kernel {
  std::string_view name;
  void (*march)(const BatchWork&);
};

Kernel widest_kernel() {
#ifdef DPTRAIN_WIDE_KERNELS
  const char* setting = std::getenv("DPTRAIN_SIMD");
  const std::string_view limit = setting != nullptr ? setting : "";
  if (limit != "baseline" && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    if (limit != "avx2" && __builtin_cpu_supports("avx512f"))
      return {"avx512", dptrain_march_avx512};
    return {"avx2", dptrain_march_avx2};
  }
#endif
  return {"baseline", dptrain_march_baseline};
}

const Kernel& kernel() {
  static const Kernel chosen = widest_kernel();
  return chosen;
}

}  // namespace

void march_batch(const BatchWork& work) { kernel().march(work); }

std::string_view batch_instruction_set() { return kernel().name; }

}  // namespace dptrain
