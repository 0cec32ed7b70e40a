#include <dlfcn.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <vector>

#include "cli/service/run.h"
#include "common/error.h"

namespace cmcrt {

namespace {

std::filesystem::path own_program() {
  std::error_code absent;
  std::filesystem::path path = std::filesystem::read_symlink("/proc/self/exe", absent);
  Dl_info image{};
  if (absent && dladdr(reinterpret_cast<void*>(&own_program), &image) != 0)
    path = std::filesystem::weakly_canonical(image.dli_fname);
  return path;
}

[[noreturn]] void become_service(const Arguments& arguments, const std::stop_token& stop) {
  const std::filesystem::path here = own_program().parent_path();
  std::filesystem::path program = here / "cmcrt-service";  // As it was built.
  if (!std::filesystem::exists(program)) program = here / CMCRT_SERVICE_FROM_BIN / "cmcrt-service";

  std::vector<std::string> words = arguments.words;
  std::vector<char*> argv(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();

  // The signals that stop a command stay blocked across this, so a later one waits for the new
  // program.
  throw_if_stopped(stop);
  execv(program.c_str(), argv.data());
  throw std::system_error(
      errno, std::generic_category(),
      "`cmcrt " + arguments.command + "` needs " + program.lexically_normal().string());
}

}  // namespace

void run_service_command(const Arguments& arguments, const std::stop_token& stop) {
  become_service(arguments, stop);
}

RunnerMaker runner_elsewhere(const Arguments& arguments, bool /*is_batch*/,
                             const std::stop_token& stop) {
  become_service(arguments, stop);
}

}  // namespace cmcrt
