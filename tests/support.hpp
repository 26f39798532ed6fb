#pragma once

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#else
#include <catch2/catch.hpp>
#endif

#include <filesystem>
#include <random>

#include "base/frame.hpp"
#include "cases/case_file.hpp"

namespace dptrain::test {

/// Within a share `tolerance` of `expected`.
inline auto near(double expected, double tolerance) {
  return Catch::Matchers::WithinAbs(expected, tolerance * abs(expected));
}
inline auto within(double expected, double margin) {
  return Catch::Matchers::WithinAbs(expected, margin);
}

inline auto mentions(const std::string& part) {
  return Catch::Matchers::Predicate<std::string>(
      [part](const std::string& text) { return text.find(part) != std::string::npos; },
      "contains " + part);
}

Case example(const std::string& name, const std::vector<std::string>& settings = {});
Case parse_case(const std::string& text, const std::vector<std::string>& settings = {});

/// The message of the `InputError` that `action` throws, or nothing.
std::string refusal(const std::function<void()>& action);

const std::vector<std::string>& texts_of(const Frame& frame, std::string_view name);

/// What the case's sensors read at its own operating point, as a table of one row.
Frame readings_of(const Case& c);

/// `thorough` if DPTRAIN_THOROUGH is set. The figures in the docs come from such a run.
std::size_t sample_size(std::size_t quick, std::size_t thorough);
/// `few` under the sanitizers, which look for faults of memory and are several times slower.
std::size_t unless_sanitized(std::size_t usual, std::size_t few);
inline bool is_sanitized() { return unless_sanitized(0, 1) == 1; }
/// Prints a measured figure, in a thorough run.
void record(const std::string& name, double value);

class Random {
 public:
  explicit Random(std::uint64_t seed) : generator_(seed) {}
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(generator_() >> 11) * 0x1p-53;
  }
  double scale(double low, double high) { return exp(between(log(low), log(high))); }
  bool chance(double probability) { return between(0, 1) < probability; }
  template <class Items>
  auto pick(const Items& items) {
    return items[generator_() % items.size()];
  }
  std::mt19937_64& generator() { return generator_; }

 private:
  std::mt19937_64 generator_;
};

/// A seeded train of random elements and closures, with a random flow at its inlet.
Case random_case(Random& random);

/// A folder that lasts as long as the object.
class Folder {
 public:
  Folder();
  ~Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  std::string operator/(const std::string& name) const { return path_ / name; }
  [[nodiscard]] std::string write(const std::string& name, const std::string& contents) const;
  [[nodiscard]] std::size_t file_count() const;

 private:
  std::filesystem::path path_;
};

std::string read_file(const std::string& path);
std::string source_path(const std::string& relative);
/// A file of `../shared`, or nothing if that is absent.
std::string shared_path(const std::string& relative);

struct Outcome {
  int code = 0;
  std::string out;
  std::string err;

  [[nodiscard]] Json json() const { return Json::parse(out); }
};

Outcome command(const std::vector<std::string>& arguments);

}  // namespace dptrain::test
