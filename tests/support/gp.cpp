#include "tests/support/gp.h"

#include <algorithm>
#include <iterator>
#include <sstream>
#include <stdexcept>

#include "test_paths.h"
#include "tests/support/program.h"

namespace cmcrt {

std::string run_gp(const std::string& script) {
  const std::string definitions = CMCRT_SOURCE_DIR "/scripts/check_curve.gp";
  const Ending outcome = Program({"gp", "-q", "-f", "-D", "parisizemax=4G", "-D", "debugmem=0",
                                  "-D", "nbthreads=1", definitions},
                                 {.input = script + "\n"})
                             .finish();
  if (outcome.status != 0 || !outcome.errors.empty()) {
    throw std::runtime_error("gp failed: " + outcome.errors);
  }
  return outcome.output;
}

std::vector<std::vector<Integer>> gp_integers(const std::string& script) {
  std::vector<std::vector<Integer>> rows;
  std::istringstream lines(run_gp(script));
  for (std::string line; std::getline(lines, line);) {
    std::ranges::replace_if(
        line, [](char c) { return c != '-' && (c < '0' || c > '9'); }, ' ');
    std::istringstream words(line);
    std::vector<Integer>& row = rows.emplace_back();
    for (std::string word; words >> word;) row.emplace_back(word);
  }
  return rows;
}

}  // namespace cmcrt
