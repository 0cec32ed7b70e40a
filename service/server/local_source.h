// Work for threads of the coordinator's own process. They are a worker like any other.
#pragma once

#include "common/error.h"
#include "common/work/task.h"
#include "service/server/dispatcher.h"

namespace cmcrt {

class LocalSource final : public WorkSource {
 public:
  LocalSource(Dispatcher& dispatcher, const WorkerInfo& worker)
      : dispatcher_(dispatcher), session_(dispatcher.join(worker)), is_referee_(worker.referee) {}
  LocalSource(const LocalSource&) = delete;
  LocalSource& operator=(const LocalSource&) = delete;
  ~LocalSource() override { dispatcher_.leave(session_, true); }

  std::optional<Assignment> take(unsigned /*lanes*/, const std::stop_token& stop) override {
    while (!stop.stop_requested()) {
      const auto leases = dispatcher_.lease(session_, 1, std::chrono::seconds(1), stop);
      dispatcher_.news(session_);  // The leases' own tokens have told the threads.
      // The referee's thread ends between disputes, and so frees what it had prepared.
      if (leases.empty() && is_referee_) break;
      if (leases.empty()) continue;
      const Lease& lease = *leases.front();
      return Assignment{lease.id, lease.round->plan, lease.task, lease.called_off,
                        lease.round->scan};
    }
    return std::nullopt;
  }

  void give(const Assignment& assignment, Result result) override {
    const auto lease = dispatcher_.claim(session_, assignment.ticket);
    try {
      if (lease) dispatcher_.report(session_, *lease, std::move(result));
    } catch (const InputError& error) {
      fail(assignment, error.what());
    }
  }

  void fail(const Assignment& assignment, const std::string& cause) override {
    const auto lease = dispatcher_.claim(session_, assignment.ticket);
    if (lease) dispatcher_.fail(session_, *lease, cause);
  }

  // The lease was called off, or is about to go back with the whole session.
  void hand_back(const Assignment& /*assignment*/) override {}

 private:
  Dispatcher& dispatcher_;
  uint64_t session_;
  bool is_referee_;
};

}  // namespace cmcrt
