// Workers that misbehave on purpose, for bench/service.py and the tests of the service.
//
//     fleet prepare D Q FOLDER
//
// writes FOLDER/1 and FOLDER/2, with the job at the start of each stage, and no subfield.
//
//     fleet simulate SERVER PROCESSES THREADS SECONDS_PER_PRIME MOST_PRIMES MOST_SECONDS
//
// loads a coordinator as a large cluster would. Its workers are the real client, but sleep instead
// of computing. Their residues and the weights of stage 2 are made up, which costs the coordinator
// the same until the stage ends.
//
//     fleet spoil SERVER SEED all|one
//
// is a real worker named "spoiler", which spoils a tenth of its batches: in every prime, or in one
// residue of one prime. In a spoilt shard it finds nothing.
//
//     fleet crowd SERVER WORKERS WAITERS JOB...
//
// opens a connection for each worker and waiter, with the real clients. The workers compute primes,
// but only sleep over a shard, and find nothing. The waiters are shared among the jobs, and each
// prints a line when it begins to watch, and another with the end.
#include <spdlog/spdlog.h>

#include <atomic>
#include <deque>
#include <iostream>
#include <random>
#include <thread>
#include <vector>

#include "common/rpc/pause.h"
#include "common/rpc/text.h"
#include "service/client/jobs_client.h"
#include "service/store/job_file.h"
#include "service/store/job_record.h"
#include "service/store/job_spec.h"
#include "worker/client/remote_source.h"
#include "worker/pool.h"

namespace cmcrt {
namespace {

ClientOptions client_of(const std::string& server) {
  ClientOptions options;
  options.server = server;
  return options;
}

void prepare(const std::string& D, const std::string& q, const std::filesystem::path& folder) {
  v1::JobSpec spec;
  spec.mutable_curve()->set_discriminant(D);
  spec.mutable_curve()->set_q(q);
  const Problem problem = problem_of(check_spec(spec));
  v1::Job record = new_record("bench", check_spec(spec));
  JobState state = Job(problem, make_schedule(problem, {}, {.most_levels = 0})).state();
  Plan& plan = state.schedule.plan;
  const auto save = [&] {
    update_plan(record, Job(state));
    const int stage = static_cast<int>(plan.stage);
    save_job(StateFolder(folder / std::to_string(stage)).file_of("bench"), record, &state);
    std::cout << stage << ' ' << state.counted.size() << ' ' << plan.residue_count() << '\n';
  };
  save();
  if (plan.stage == Stage::kOrbitPolynomial) return;
  const size_t words = state.sums.size() / plan.residue_count();
  plan.stage = Stage::kOrbitPolynomial;
  plan.weights.assign(plan.orbit_count(), problem.crt_modulus() - 1);
  state.sums.assign(words * plan.residue_count(), 0);
  state.counted.assign(state.schedule.primes.size(), false);
  ++state.round;
  save();
}

void pretend(RemoteSource& source, double seconds_per_prime, std::atomic<uint64_t>& given,
             const std::stop_token& stop) {
  while (const std::optional<Assignment> assignment =
             source.take(lane_count(best_backend()), stop)) {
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
  std::deque<RemoteSource> sources;
  std::atomic<uint64_t> given = 0;
  std::stop_source enough;
  std::vector<std::jthread> running;
  for (unsigned i = 0; i < processes; ++i) {
    RemoteSource& source =
        sources.emplace_back(Connection(client_of(words[0])),
                             RemoteOptions{"fleet" + std::to_string(i), threads, best_backend()});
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

/// A worker with one thread, whose derived classes meddle in its work.
class Meddler : public WorkSource {
 public:
  Meddler(const std::string& server, const std::string& name)
      : source_(Connection(client_of(server)), {name, 1, best_backend()}) {}

  void run() {
    const std::jthread thread(
        [&](const std::stop_token& stop) { run_workers(*this, 1, best_backend(), stop); });
    source_.serve({});
  }

  std::optional<Assignment> take(unsigned lanes, const std::stop_token& stop) override {
    return source_.take(lanes, stop);
  }
  void give(const Assignment& assignment, Result result) override {
    source_.give(assignment, std::move(result));
  }
  void fail(const Assignment& assignment, const std::string& cause) override {
    source_.fail(assignment, cause);
  }
  void hand_back(const Assignment& assignment) override { source_.hand_back(assignment); }

 private:
  RemoteSource source_;
};

class Spoiler final : public Meddler {
 public:
  Spoiler(const std::string& server, uint64_t seed, bool spoils_all)
      : Meddler(server, "spoiler"), random_(seed), turn_(random_() % 10), spoils_all_(spoils_all) {}

  void give(const Assignment& assignment, Result result) override {
    if (++turn_ % 10 == 0) {
      result.found = {{}, 1};
      const uint64_t chosen = random_();
      for (size_t i = 0; i < result.primes.size(); ++i) {
        if (!spoils_all_ && i != chosen % result.primes.size()) continue;
        uint64_t& value = result.primes[i].values[random_() % result.primes[i].values.size()];
        value = (value + 1 + random_() % (result.primes[i].p - 1)) % result.primes[i].p;
      }
    }
    Meddler::give(assignment, std::move(result));
  }

 private:
  std::mt19937_64 random_;
  uint64_t turn_;
  bool spoils_all_;
};

class Sleeper final : public Meddler {
 public:
  using Meddler::Meddler;

  std::optional<Assignment> take(unsigned lanes, const std::stop_token& stop) override {
    std::optional<Assignment> next;
    while ((next = Meddler::take(lanes, stop)) && next->scan) {
      pause(std::chrono::seconds(2), next->abandon);
      give(*next, {});
    }
    return next;
  }
};

void crowd(const std::vector<std::string>& words) {
  const size_t workers = std::stoul(words[1]), waiters = std::stoul(words[2]);
  std::mutex printing;
  const auto print = [&](const std::string& line) {
    const std::lock_guard lock(printing);
    std::cout << line << std::endl;
  };
  std::vector<std::jthread> threads;
  threads.reserve(workers + waiters);
  for (size_t i = 0; i < workers; ++i)
    threads.emplace_back([&] { Sleeper(words[0], "worker-" + random_hex(12)).run(); });
  for (size_t i = 0; i < waiters; ++i) {
    threads.emplace_back([&, i] {
      bool is_first = true;
      const v1::Job end =
          JobsClient(client_of(words[0]), 600, {})
              .watch(words.at(3 + i % (words.size() - 3)), [&](const v1::Job& /*now*/) {
                if (std::exchange(is_first, false)) print("watching");
              });
      print(end.id() + " " + state_name(end) + " " + end.curve().j());
    });
  }
}

}  // namespace
}  // namespace cmcrt

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  spdlog::set_level(spdlog::level::off);  // The log would share the standard output.
  if (words.size() == 4 && words[0] == "prepare") {
    cmcrt::prepare(words[1], words[2], words[3]);
  } else if (words.size() == 7 && words[0] == "simulate") {
    cmcrt::simulate({words.begin() + 1, words.end()});
  } else if (words.size() == 4 && words[0] == "spoil") {
    cmcrt::Spoiler(words[1], std::stoull(words[2]), words[3] == "all").run();
  } else if (words.size() >= 5 && words[0] == "crowd") {
    cmcrt::crowd({words.begin() + 1, words.end()});
  } else {
    throw std::invalid_argument("bench/service.py runs this program");
  }
} catch (const std::exception& error) {
  std::cerr << "fleet: " << error.what() << '\n';
  return 1;
}
