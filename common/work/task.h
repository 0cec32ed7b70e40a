// The unit of work that passes between a coordinator and a worker, and the interface they meet at.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "common/work/plan.h"
#include "common/work/scan.h"

namespace cmcrt {

inline constexpr uint64_t kMinCrtPrime = 257;
inline constexpr uint64_t kMaxCrtPrime = (uint64_t{1} << 62) - 1;
inline constexpr uint64_t kNoStart = UINT64_MAX;

/// A prime with 4p = t^2 - v^2 D and t, v > 0.
struct CrtPrime {
  uint64_t p = 0;
  uint64_t t = 0;
  uint32_t v = 0;
  uint64_t start = kNoStart;  ///< One value of the invariant mod p, if an earlier stage found it.
  /// For each orbit of the plan's subfield, in any order: its trace mod p, and then the k digits of
  /// its weight, lowest first.
  std::vector<uint64_t> pairs{};

  /// Of the orbit whose trace is this modulo p. A trace that is not listed shows a fault, here or
  /// in the pairs. It gets a weight that depends on p at random, so that the CRT's check will fail.
  [[nodiscard]] Integer weight_of(const Integer& trace, size_t k) const;

  bool operator==(const CrtPrime&) const = default;
};

/// Checks a prime from outside against a valid plan. Throws InputError naming the cause.
void validate(const CrtPrime& prime, const Plan& plan);

struct FoldOrder;

struct Task {
  std::vector<CrtPrime> primes;
  Interval shard{};                            ///< In place of primes, for a scan.
  std::shared_ptr<const FoldOrder> folding{};  ///< If the worker is to fold some of the primes.
};

/// Where time goes. The first and the last three are the coordinator's.
enum class Phase : uint8_t {
  kPlanning,
  kCurveSearch,
  kAxes,
  kGrid,
  kLift,
  kProducts,
  kCrt,
  kRoots,
  kSubfield
};
inline constexpr std::array kPhaseNames{"planning", "finding", "axes",  "grid",    "lift",
                                        "products", "crt",     "roots", "subfield"};

struct PhaseSeconds {
  std::array<double, kPhaseNames.size()> seconds{};

  double& operator[](Phase phase) { return seconds[static_cast<size_t>(phase)]; }
  double operator[](Phase phase) const { return seconds[static_cast<size_t>(phase)]; }
  PhaseSeconds& operator+=(const PhaseSeconds& other);
  PhaseSeconds& operator*=(double factor);
  [[nodiscard]] double total() const;
  bool operator==(const PhaseSeconds&) const = default;
};

struct Residues {
  uint64_t p = 0;
  uint64_t start = kNoStart;  ///< The value that the enumeration began at; below p.
  /// Plan::digit_count() numbers below p: the digits of each residue in turn, the lowest first.
  std::vector<uint64_t> values;
};

/// What some primes of a task add to the CRT sums; fold.h says how. It is empty if there are none.
struct Fold {
  size_t step = 0;  ///< How many digits went in as one factor.
  std::vector<uint64_t> sums;
};

struct Result {
  std::vector<Residues> primes;  ///< In the order of the task.
  PhaseSeconds times;
  ShardResult found{};  ///< Of a shard.
  Fold fold{};
};

struct Assignment {
  uint64_t ticket = 0;  ///< The source's own name for it.
  /// Workers prepare a plan once for each distinct pointer.
  std::shared_ptr<const Plan> plan;
  Task task;
  std::stop_token abandon;             ///< Lets the source call off this assignment alone.
  std::shared_ptr<const Scan> scan{};  ///< In place of a plan.
};

/// The cause with which an assignment fails for lack of memory. It is part of the work protocol.
inline constexpr const char* kWorkerOutOfMemory = "a worker ran out of memory";

/// Where worker threads get their work: a job in this process, or a coordinator elsewhere. Every
/// member may be called from several threads at once.
class WorkSource {
 public:
  virtual ~WorkSource() = default;

  /// Waits for work, best a multiple of `lanes` primes. nullopt ends the calling thread.
  virtual std::optional<Assignment> take(unsigned lanes, const std::stop_token& stop) = 0;
  virtual void give(const Assignment& assignment, Result result) = 0;
  /// The assignment cannot be done, for a reason that a user should read.
  virtual void fail(const Assignment& assignment, const std::string& cause) = 0;
  /// The worker was stopped, or the assignment called off, before it was done.
  virtual void hand_back(const Assignment& assignment) = 0;
};

}  // namespace cmcrt
