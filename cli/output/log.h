// Messages on standard error. They go through spdlog's default logger, and on a terminal each one
// first erases the progress bar.
#pragma once

#include <string>
#include <string_view>

namespace cmcrt {

/// Erases a terminal's line from the cursor on.
inline constexpr const char* kEraseLine = "\033[K";

/// Whether standard error is a terminal that can erase a line.
bool log_is_terminal();

/// Sets up the default logger. When quiet, it passes only errors.
void start_logging(bool quiet);

void log_note(std::string_view text);
void log_warning(std::string_view text);

/// Says that some input was left out or guessed at. --quiet does not hide this.
void warn_of_input(const std::string& text);

/// The last words of the process. Needs no logger.
void write_error(const char* cause);

}  // namespace cmcrt
