// Loads a real coordinator as a large cluster would, for `bench/service.py capacity`.
//
//   fleet prepare D Q FOLDER   writes FOLDER/1 and FOLDER/2, with the job at the start of each
//   stage fleet simulate SERVER PROCESSES THREADS SECONDS_PER_PRIME MOST_PRIMES MOST_SECONDS
//
// The simulated workers are the real client, but sleep instead of computing. Their residues and
// the weights of stage 2 are made up, which costs the coordinator the same until the stage ends.
#include <spdlog/spdlog.h>

#include <atomic>
#include <deque>
#include <iostream>
#include <thread>
#include <vector>

#include "common/rpc/pause.h"
#include "service/store/job_file.h"
#include "service/store/job_record.h"
#include "service/store/job_spec.h"
#include "worker/client/remote_source.h"

namespace cmcrt {
namespace {

constexpr unsigned kSimulatedLanes = lane_count(Backend::kAvx512);

void prepare(const std::string& D, const std::string& q, const std::filesystem::path& folder) {
  v1::JobSpec spec;
  spec.mutable_curve()->set_discriminant(D);
  spec.mutable_curve()->set_q(q);
  const Problem problem = problem_of(check_spec(spec));
  v1::Job record = new_record("bench", check_spec(spec));
  JobState state = Job(problem, make_schedule(problem)).state();
  Plan& plan = state.schedule.plan;
  const auto save = [&] {
    update_plan(record, Job(state));
    const int stage = static_cast<int>(plan.stage);
    save_job(StateFolder(folder / std::to_string(stage)).file_of("bench"), record, &state);
    std::cout << stage << ' ' << state.counted.size() << ' ' << plan.residue_count() << '\n';
  };
  save();
  if (plan.stage == Stage::kOrbitRows) return;
  const size_t words = state.sums.size() / plan.residue_count();
  plan.stage = Stage::kOrbitRows;
  plan.weights.assign(plan.orbit_count(), problem.crt_modulus() - 1);
  state.sums.assign(words * plan.residue_count(), 0);
  state.counted.assign(state.schedule.primes.size(), false);
  ++state.round;
  save();
}

void pretend(RemoteSource& source, double seconds_per_prime, std::atomic<uint64_t>& given,
             const std::stop_token& stop) {
  while (const std::optional<Assignment> assignment = source.take(kSimulatedLanes, stop)) {
    const std::vector<CrtPrime>& primes = assignment->task.primes;
    const double seconds = seconds_per_prime * static_cast<double>(primes.size());
    if (!pause(std::chrono::milliseconds(static_cast<int64_t>(1000 * seconds)), stop)) return;
    Result result;
    for (const CrtPrime& prime : primes) {
      result.primes.push_back(
          {prime.p, prime.p / 2, std::vector(assignment->plan->digit_count(), prime.p / 3)});
    }
    source.give(*assignment, std::move(result));
    given += primes.size();
  }
}

/// Prints a line when it has stopped reporting, and stays connected until its input ends.
void simulate(const std::vector<std::string>& words) {
  const unsigned processes = std::stoul(words[1]), threads = std::stoul(words[2]);
  const double seconds_per_prime = std::stod(words[3]);
  spdlog::set_level(spdlog::level::off);  // The log would share the standard output.
  std::deque<RemoteSource> sources;
  std::atomic<uint64_t> given = 0;
  std::stop_source enough;
  std::vector<std::jthread> running;
  for (unsigned i = 0; i < processes; ++i) {
    ClientOptions options;
    options.server = words[0];
    RemoteSource& source = sources.emplace_back(
        Connection(options), RemoteOptions{"fleet" + std::to_string(i), threads, kSimulatedLanes});
    running.emplace_back([&source](const std::stop_token& stop) { source.serve(stop); });
    for (unsigned j = 0; j < threads; ++j) {
      running.emplace_back([&] { pretend(source, seconds_per_prime, given, enough.get_token()); });
    }
  }
  const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(std::stoul(words[5]));
  while (given < std::stoull(words[4]) && std::chrono::steady_clock::now() < end) {
    pause(std::chrono::milliseconds(5), {});
  }
  enough.request_stop();
  std::cout << given << std::endl;
  std::cin.get();
}

}  // namespace
}  // namespace cmcrt

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() == 4 && words[0] == "prepare") {
    cmcrt::prepare(words[1], words[2], words[3]);
  } else if (words.size() == 7 && words[0] == "simulate") {
    cmcrt::simulate({words.begin() + 1, words.end()});
  } else {
    throw std::invalid_argument("bench/service.py runs this program");
  }
} catch (const std::exception& error) {
  std::cerr << "fleet: " << error.what() << '\n';
  return 1;
}
