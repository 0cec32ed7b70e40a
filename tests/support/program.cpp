#include "tests/support/program.h"

#include <fcntl.h>
#include <pty.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <sstream>
#include <system_error>

#include "test_paths.h"

namespace cmcrt {
namespace {

template <class Number>
Number or_throw(Number result) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), "cannot run a program");
  return result;
}

// False at the end, which a terminal reports as an error.
bool read_more(int file, std::string& text) {
  std::array<char, 4096> buffer{};
  const ssize_t count = read(file, buffer.data(), buffer.size());
  if (count > 0) text.append(buffer.data(), count);
  return count > 0;
}

}  // namespace

Program::Program(std::vector<std::string> words, const Streams& streams) {
  const int input = or_throw(memfd_create("input", MFD_CLOEXEC));
  or_throw(pwrite(input, streams.input.data(), streams.input.size(), 0));
  output_ = or_throw(streams.output_file.empty()
                         ? memfd_create("output", MFD_CLOEXEC)
                         : open(streams.output_file.c_str(), O_WRONLY | O_CLOEXEC));
  std::array<int, 2> ends{};
  or_throw(streams.errors_to_terminal ? openpty(&ends[0], &ends[1], nullptr, nullptr, nullptr)
                                      : pipe2(ends.data(), O_CLOEXEC));
  errors_ = ends[0];

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output_, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
  std::vector<char*> argv(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();
  const int error = posix_spawnp(&id_, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(input);
  close(ends[1]);
  if (error != 0) throw std::system_error(error, std::generic_category(), words[0]);
}

Program::~Program() {
  if (id_ != 0) {
    kill(id_, SIGKILL);
    waitpid(id_, nullptr, 0);
  }
  close(output_);
  close(errors_);
}

bool Program::wait_for_error_text(const std::string& text) {
  while (error_text_.find(text) == std::string::npos) {
    if (!read_more(errors_, error_text_)) return false;
  }
  return true;
}

Ending Program::finish() {
  while (read_more(errors_, error_text_)) {
  }
  int status = 0;
  or_throw(waitpid(id_, &status, 0));
  id_ = 0;
  Ending outcome{WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), "", error_text_};
  lseek(output_, 0, SEEK_SET);
  while (read_more(output_, outcome.output)) {
  }
  return outcome;
}

std::vector<std::string> cmcrt_words(const std::string& arguments) {
  std::vector<std::string> words{CMCRT_PROGRAM};
  std::istringstream stream(arguments);
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

}  // namespace cmcrt
