// A subcommand as plain data, so that only command_line.cpp needs the option parser.
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

namespace cmcrt {

struct Option {
  std::string name;        ///< "-D", "--trace", or a word such as "ID" for a positional argument.
  std::string value_name;  ///< For the help; empty for a flag.
  std::string help;
  bool required = false;
  bool repeatable = false;    ///< Its values are then joined by semicolons.
  std::string former_name{};  ///< Which is still read, as this option.
};

using Options = std::vector<Option>;

inline Options operator+(Options left, const Options& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

/// What was given on the command line, by Option::name.
struct Arguments {
  std::map<std::string, std::string> given;
  std::string command{};
  std::vector<std::string> words{};  ///< The whole command line, from the program's name on.

  [[nodiscard]] bool has(const std::string& name) const { return given.contains(name); }
  [[nodiscard]] std::optional<std::string> value(const std::string& name) const {
    return has(name) ? std::optional(given.at(name)) : std::nullopt;
  }
};

/// The grace of a command with state to save. Schedulers send SIGKILL 10 s after SIGTERM at the
/// earliest.
inline constexpr std::chrono::seconds kTimeToClose{9};

struct Command {
  std::string name;
  std::string summary;
  std::vector<std::string> examples;  ///< Each as typed after "cmcrt NAME".
  Options options;                    ///< --quiet and --help are added to these.
  /// Returns for status 0; throws InputError for 2. A signal requests the stop.
  std::function<void(const Arguments&, const std::stop_token&)> run{};
  /// How long `run` has to end after a signal, before the process ends without it.
  std::chrono::milliseconds grace{250};
};

/// The commands for one task, which the help lists together.
struct CommandGroup {
  std::string heading;
  std::vector<Command> commands;
};

}  // namespace cmcrt
