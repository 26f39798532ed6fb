#pragma once

// Ownership of HDF5's handles, its lock, and its errors as exceptions.

#include <hdf5.h>

#include <mutex>
#include <stdexcept>
#include <utility>

namespace dptrain::hdf5 {

class Failure : public std::runtime_error {
 public:
  Failure() : runtime_error("HDF5 failed") {}
};

inline void check(hid_t status) {
  if (status < 0) throw Failure();
}

/// Held round every use of the library, which may have been built without locks. It also keeps the
/// library from printing errors, and from closing a failed file again at exit.
inline std::unique_lock<std::recursive_mutex> lock() {
  static std::recursive_mutex mutex;
  std::unique_lock held(mutex);
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return held;
}

class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(id) { check(id); }
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }
  void close() { check(H5Idec_ref(std::exchange(id_, -1))); }

 private:
  hid_t id_ = -1;
};

inline Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, H5T_VARIABLE));
  check(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

}  // namespace dptrain::hdf5
