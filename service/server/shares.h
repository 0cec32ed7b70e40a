// Keeps each worker's share of a round apart, so that a faulty one costs no more than that share.
#pragma once

#include <string>
#include <vector>

#include "coordinator/job.h"
#include "service/server/lease.h"
#include "service/store/job_file.h"

namespace cmcrt {

/// What a job that needs `bytes` sets aside, with its parts of the sums, if it may have `limit`.
uint64_t bytes_with_parts(uint64_t bytes, uint64_t limit);

/// The job and the authorship must outlive it.
class Shares {
 public:
  /// An authorship that is empty begins here, with as many parts as `spare_bytes` hold.
  Shares(Job& job, Authorship& authorship, uint64_t spare_bytes);

  /// Has the job absorb it, and returns how many primes were new.
  uint64_t absorb(const Delivery& delivery, Backend backend);

  /// Has the job withdraw the worker's primes, with those that share their part; or all, if the
  /// sums have no parts. Returns them, and tells the author of each.
  std::vector<uint64_t> withdraw(const std::string& name,
                                 const std::function<void(const std::string&)>& on_each);

  /// Empty if it is not known.
  [[nodiscard]] std::string author(uint64_t index) const;
  /// Each counted prime whose author is known, in a seeded random order.
  [[nodiscard]] std::vector<std::pair<uint64_t, Vote>> claims() const;

 private:
  Job& job_;
  Authorship& kept_;
  std::map<std::string, uint64_t> places_;  ///< In kept_.names.
};

}  // namespace cmcrt
