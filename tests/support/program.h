// Runs a program as a user would, and collects what it writes.
#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

namespace cmcrt {

struct Ending {
  int status = 0;  ///< The exit status, or minus the signal that killed it.
  std::string output, errors;
};

struct Streams {
  std::string input{};
  std::string output_file{};  ///< Where standard output goes, if it is not to be collected.
  bool errors_to_terminal = false;
};

/// Kills the program if it is still running when this ends.
class Program {
 public:
  explicit Program(std::vector<std::string> words, const Streams& streams = {});
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program();

  [[nodiscard]] pid_t id() const { return id_; }
  /// Reads standard error until the text has appeared; false if the program ends first.
  bool wait_for_error_text(const std::string& text);
  Ending finish();

 private:
  pid_t id_ = 0;
  int output_ = -1;
  int errors_ = -1;
  std::string error_text_;
};

/// The words that run the cmcrt just built, on arguments that are separated by spaces.
std::vector<std::string> cmcrt_words(const std::string& arguments);

inline Ending run_cmcrt(const std::string& arguments, const Streams& streams = {}) {
  return Program(cmcrt_words(arguments), streams).finish();
}

}  // namespace cmcrt
