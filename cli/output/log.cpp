#include "cli/output/log.h"

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <string>

namespace cmcrt {

bool log_is_terminal() {
  const char* const kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

void start_logging(bool quiet) {
  spdlog::set_default_logger(spdlog::stderr_logger_mt("cmcrt"));
  spdlog::set_pattern(std::string(log_is_terminal() ? kEraseLine : "") + "%Y-%m-%d %T %l: %v");
  spdlog::set_level(quiet ? spdlog::level::err : spdlog::level::info);
}

void log_note(std::string_view text) { spdlog::info(text); }

void log_warning(std::string_view text) { spdlog::warn(text); }

void warn_of_input(const std::string& text) { write_error(("warning: " + text).c_str()); }

void write_error(const char* cause) {
  // The return goes back over the ^C that a terminal echoes.
  if (log_is_terminal()) std::fprintf(stderr, "\r%s", kEraseLine);
  std::fprintf(stderr, "cmcrt: %s\n", cause);
}

}  // namespace cmcrt
