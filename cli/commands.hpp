#pragma once

#include <CLI/CLI.hpp>
#include <set>

#include "jobs/jobs.hpp"

namespace dptrain::cli {

/// Everything that a command line can say. Each command reads its own part.
struct Arguments {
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

  std::set<std::string> given;  ///< The long name of each flag on the line.
  std::vector<std::string>
      notes;  ///< Warnings about the line itself, which are no part of a result.
  bool uses_engines = true;

  /// Text for standard output that takes the report's place, such as a case or a schema.
  std::string document;
  /// The command that was chosen.
  std::function<Report()> action;
};

void add_commands(CLI::App& app, Arguments& arguments);

}  // namespace dptrain::cli
