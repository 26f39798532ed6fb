#pragma once

// Owners for SUNDIALS handles, over the differences between its versions 6 and 7.

#include <nvector/nvector_serial.h>
#include <sundials/sundials_context.h>
#include <sundials/sundials_logger.h>

#include <memory>
#include <new>
#include <span>
#include <stdexcept>

namespace dptrain::sundials {

template <class Handle>
using Owner = std::unique_ptr<std::remove_pointer_t<Handle>, void (*)(Handle)>;

template <class Handle>
Owner<Handle> own(Handle handle, std::type_identity_t<void (*)(Handle)> destroy) {
  if (handle == nullptr) throw std::bad_alloc();
  return {handle, destroy};
}

/// For calls that fail only if this program misuses the library.
inline void check(int flag) {
  if (flag < 0) throw std::logic_error("SUNDIALS refused its set-up");
}

/// From version 7 on, the solvers in this context print nothing; before that each has its own
/// switch. Their flags say all that we need, and standard output may be carrying JSON.
inline Owner<SUNContext> make_context() {
  SUNContext context = nullptr;
#if SUNDIALS_VERSION_MAJOR >= 7
  check(SUNContext_Create(SUN_COMM_NULL, &context));
#else
  check(SUNContext_Create(nullptr, &context));
#endif
  auto owner = own(context, [](SUNContext c) { SUNContext_Free(&c); });
#if SUNDIALS_VERSION_MAJOR >= 7
  check(SUNContext_ClearErrHandlers(context));
  // Warnings bypass the handlers. An empty name would leave the logger's stream as it is.
  SUNLogger logger = nullptr;
  check(SUNContext_GetLogger(context, &logger));
  check(SUNLogger_SetWarningFilename(logger, "/dev/null"));
  check(SUNLogger_SetErrorFilename(logger, "/dev/null"));
#endif
  return owner;
}

inline Owner<N_Vector> make_vector(std::size_t size, SUNContext context) {
  return own(N_VNew_Serial(static_cast<sunindextype>(size), context), N_VDestroy);
}

inline std::span<double> view(N_Vector vector) {
  return {NV_DATA_S(vector), static_cast<std::size_t>(NV_LENGTH_S(vector))};
}

}  // namespace dptrain::sundials
