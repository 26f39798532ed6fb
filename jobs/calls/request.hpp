#pragma once

// No option is taken and then ignored. One that asks for another result than the command would
// give is refused; one that merely has nothing to act on gets a warning.

#include <set>

#include "jobs/jobs.hpp"

namespace dptrain {

/// Everything that a request can say, with its defaults. Each command reads its own part.
struct Request {
  using Flags = std::initializer_list<const char*>;

  bool json = false;
  bool verbose = false;
  std::vector<std::string> settings;
  std::vector<std::string> units;
  std::string engine = "auto";
  Context context;

  std::string name;  ///< The first word after the command: a case, a model or an example.
  std::vector<std::string> words;
  std::vector<std::string> readings;
  std::string output;
  std::string decimal;
  std::string size;
  std::string data;
  std::string title;
  double font_size = Canvas().font_size;
  bool markdown = false;
  TableRequest table;
  InvertRequest invert;
  SynthesizeRequest synthesize;
  CalibrateOptions calibrate;
  SizeRequest sizing;
  Duty duty;
  PlotRequest plot;
  ValidateRequest validate;

  std::vector<CaseFile> cases;  ///< Those that have been read, here or by the caller.
  std::set<std::string> given;  ///< The long flag of each option that was stated.
  bool uses_engines = true;
  /// Warnings about the request itself, which are no part of a result.
  std::vector<std::string> notes;
  /// Text for standard output that takes the report's place, such as a case or a schema.
  std::string document;

  /// Completes the `context` from the common options.
  void start(std::function<void(double)> progress);
  /// Reads a case, with the settings.
  void add_case(const std::string& path);
  /// The first of the `cases`, which is read from `name` if there are none.
  const CaseFile& load();
  /// The table that the options describe, which is then one of the command's inputs.
  TableRequest table_request();
  PlotRequest plot_request();
  [[nodiscard]] CalibrateOptions calibrate_options() const;

  /// An `InputError` if any of these was given.
  void refuse(Flags flags, const std::string& reason) const;
  /// A warning for each of these that was given.
  void note_idle(Flags flags, const std::string& reason);
  /// The same for the common options, once the command has run.
  void note_idle_common_options();
  /// For a command that prints what the program knows, and solves no case.
  void without_case();

  /// Sends a document to the output file, or else to standard output.
  Report publish(const std::string& text);
  /// Whether one of the files that the command writes is standard output.
  [[nodiscard]] bool writes_standard_output() const;
};

}  // namespace dptrain
