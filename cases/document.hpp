#pragma once  // Released: add to it, but remove and reshape nothing.

// A JSON file as people edit it, and the means to read it with errors that name file, line and key.

#include <functional>
#include <istream>
#include <nlohmann/json.hpp>
#include <optional>
#include <unordered_map>

#include "base/error.hpp"
#include "base/key.hpp"

namespace dptrain {

using Json = nlohmann::ordered_json;

struct Document {
  Json json;  ///< With every key `folded`.
  std::string source;
  std::unordered_map<std::size_t, std::size_t> lines = {};  ///< By a hash of each value's path.
  std::size_t root = 0;                                     ///< The hash of the path to `json`.
};

/// Takes comments and any of `LineReader`'s encodings; refuses duplicate keys and outsized input.
Document parse_document(std::unique_ptr<std::istream> input, const std::string& source);
Document parse_document(const std::string& text, const std::string& source);

/// A member of a document as a document, with its lines.
Document inner_document(const Document& outer, const std::string& key);

/// Gathers the problems found while a document is read, so that they are reported together.
class Reading {
 public:
  explicit Reading(const Document& document) : document_(&document) {}

  /// Runs `step`, keeps any problems that it throws, and says whether it went well.
  bool attempt(const std::function<void()>& step);
  /// Throws the problems, each with its file and line.
  void conclude() const;
  [[nodiscard]] std::size_t root() const { return document_->root; }
  void mark(const std::string& place, std::size_t path);

 private:
  const Document* document_;
  std::unordered_map<std::string, std::size_t> lines_;
  std::vector<std::pair<std::size_t, Problem>> problems_;
};

/// One value of a document. Reading a quantity from it rewrites it in SI.
class Field {
 public:
  Field(Json& json, Reading& reading) : json_(&json), reading_(&reading), path_(reading.root()) {}

  [[nodiscard]] Json& json() const { return *json_; }
  [[nodiscard]] const std::string& place() const { return place_; }
  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] Field renamed(std::string place) const;
  [[noreturn]] void refuse(const std::string& reason) const;

  [[nodiscard]] bool has(const std::string& key) const {
    return json_->is_object() && json_->contains(key);
  }
  /// A member that must be there.
  Field operator[](const std::string& key) const;
  [[nodiscard]] std::vector<Field> members() const;
  /// The items of a list, or this value alone if `or_single` and it is no list.
  [[nodiscard]] std::vector<Field> items(bool or_single = false) const;

  // Each of these keeps what goes wrong in the `Reading`, and goes on.
  bool attempt(const std::function<void()>& step) const {
    return reading_->attempt(step);
  }  // NOLINT(*-nodiscard)
  void if_present(const std::string& key, const std::function<void(const Field&)>& read) const;
  void allow_only(const std::vector<std::string>& keys) const;
  /// The members named in `keys`. Any other must be one of `others`. A key such as
  /// "calibration.slope" sits in an object of its own.
  [[nodiscard]] Values values(const Keys& keys, std::vector<std::string> others = {}) const;

  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] double quantity(const Key& key) const;
  [[nodiscard]] Interval interval(const Key& key) const;

 private:
  [[nodiscard]] Field child(Json& json, const std::string& key, std::string place) const;

  Json* json_;
  Reading* reading_;
  std::string place_;
  std::string key_;
  std::size_t path_ = 0;
};

/// A value in SI as a case file states it.
Json json_quantity(double value, const Key& key);

}  // namespace dptrain
