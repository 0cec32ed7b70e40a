#include "worker/client/remote_source.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <thread>
#include <vector>

#include "common/error.h"
#include "common/rpc/convert.h"
#include "common/rpc/text.h"
#include "common/text/message_text.h"
#include "common/work/fold.h"
#include "common/work/stopwatch.h"

namespace cmcrt {

using namespace std::chrono_literals;

namespace {

constexpr size_t kCachedPlans = 16;

/// Keepalive notices a dead peer sooner. This only bounds the transfer of something huge.
constexpr std::chrono::seconds kTransferTimeout = 1h;

Task task_of(const v1::Batch& batch) {
  if (batch.has_scan()) return {{}, from_proto(batch.shard())};
  if (batch.primes().empty()) throw InputError("the batch has no primes");
  Task task;
  for (const v1::Batch::Prime& prime : batch.primes()) {
    task.primes.push_back({prime.p(),
                           prime.t(),
                           prime.v(),
                           prime.has_start() ? prime.start() : kNoStart,
                           {prime.pairs().begin(), prime.pairs().end()}});
  }
  if (!batch.has_folding()) return task;
  const v1::Batch::Folding& asked = batch.folding();
  FoldOrder order{
      {from_bytes(asked.q()), from_bytes(asked.product()), asked.power(), asked.prime_bits()}, {}};
  for (const v1::Batch::Prime& prime : batch.primes())
    order.inverses.push_back(from_bytes(prime.inverse()));
  task.folding = std::make_shared<const FoldOrder>(std::move(order));
  return task;
}

}  // namespace

RemoteSource::RemoteSource(Connection connection, RemoteOptions options)
    : connection_(std::move(connection)), options_(std::move(options)) {}

void RemoteSource::serve(const std::stop_token& stop) {
  do {
    const grpc::Status status = attend(stop);
    if (stop.stop_requested()) return;
    const grpc::StatusCode code = status.error_code();
    if (code == grpc::UNAUTHENTICATED || code == grpc::PERMISSION_DENIED ||
        code == grpc::FAILED_PRECONDITION || code == grpc::INVALID_ARGUMENT ||
        code == grpc::UNIMPLEMENTED || is_distrust(status)) {
      connection_.raise(status);
    }
    const std::string outage = connection_.explain_outage(status);
    const std::lock_guard lock(mutex_);
    if (is_drained_) return spdlog::info("the coordinator has drained this worker");
    if (idle_too_long()) {
      if (!has_joined_) throw std::runtime_error(outage);
      return spdlog::info("no work for {} s; leaving", options_.idle_seconds);
    }
    // The words for one cause vary from attempt to attempt.
    const auto now = std::chrono::steady_clock::now();
    if (last_outage_.empty() || (outage != last_outage_ && now > warned_at_ + 10min)) {
      spdlog::warn("{}; waiting for it", last_outage_ = outage);
      warned_at_ = now;
    }
  } while (connection_.await_return(stop));
}

// One session. Any failed call ends it, since the two ends may then disagree on who holds what.
grpc::Status RemoteSource::attend(const std::stop_token& stop) {
  v1::JoinRequest request;
  request.set_protocol(kWorkProtocol);
  request.set_version(CMCRT_VERSION);
  request.set_name(options_.name);
  request.set_threads(options_.threads);
  request.set_lanes(lane_count(options_.backend));
  request.set_scans(true);
  request.set_folds(true);
  request.set_host(options_.host);
  request.set_backend(to_string(options_.backend));
  request.set_memory_bytes(options_.memory_bytes);
  stub_ = v1::Work::NewStub(connection_.channel());

  std::stop_source ended;
  Call call(connection_, std::nullopt, ended.get_token());
  std::unique_ptr<grpc::ClientReader<v1::Notice>> notices;
  v1::Notice first;
  {
    const std::stop_callback give_up(stop, [&] { ended.request_stop(); });
    notices = stub_->Join(call.context(), request);
    if (!notices->Read(&first)) return notices->Finish();
  }
  spdlog::info("joined {} as {}", connection_.server(), options_.name);
  last_outage_.clear();
  has_joined_ = true;
  {
    std::vector<std::jthread> threads;
    threads.emplace_back([&] {
      for (v1::Notice notice; notices->Read(&notice);) {
        const std::lock_guard lock(mutex_);
        for (const uint64_t lease : notice.called_off()) call_off(lease);
        is_drained_ |= notice.drained();
        changed_.notify_all();
      }
      note_broken(notices->Finish());
    });
    threads.emplace_back([&] { fetch(first.session(), ended.get_token()); });
    // A report takes a round trip, so many computing threads need several senders.
    for (unsigned i = 0; i <= options_.threads / 4; ++i) {
      threads.emplace_back([&] { send_outcomes(first.session(), ended.get_token()); });
    }
    work_until_end(first.session(), ended.get_token(), stop);
    ended.request_stop();
  }
  const std::lock_guard lock(mutex_);
  while (!held_.empty()) call_off(held_.begin()->first);
  outbox_.clear();
  return std::exchange(broken_, std::nullopt).value_or(grpc::Status::OK);
}

void RemoteSource::work_until_end(uint64_t session, const std::stop_token& ended,
                                  const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (!broken_ && !is_drained_ && !stop.stop_requested() && !idle_too_long()) {
    changed_.wait_for(lock, stop, 500ms, [&] { return broken_ || is_drained_; });
  }
  changed_.wait_for(lock, 3s, [&] { return broken_ || (outbox_.empty() && sending_ == 0); });
  if (broken_) return;
  lock.unlock();
  v1::LeaveRequest request;
  request.set_session(session);
  v1::LeaveResponse response;
  if (stub_->Leave(Call(connection_, 3s, ended).context(), request, &response).ok()) {
    spdlog::info("left {}; unfinished batches were handed back", connection_.server());
  }
}

void RemoteSource::fetch(uint64_t session, const std::stop_token& ended) {
  const size_t wanted = options_.threads + (options_.threads + 3) / 4;
  grpc::Status status;
  while (status.ok()) {
    v1::LeaseRequest request;
    request.set_session(session);
    {
      std::unique_lock lock(mutex_);
      if (!changed_.wait(lock, ended, [&] { return held_.size() < wanted; })) return;
      request.set_batches(wanted - held_.size());
    }
    v1::LeaseResponse response;
    status = stub_->Lease(Call(connection_, 60s, ended).context(), request, &response);
    for (const v1::Batch& batch : response.batches()) {
      if (status.ok()) status = admit(batch, ended);
    }
  }
  note_broken(status);
}

grpc::Status RemoteSource::admit(const v1::Batch& batch, const std::stop_token& ended) {
  Assignment assignment;
  assignment.ticket = batch.lease();
  {
    const std::lock_guard lock(mutex_);
    assignment.abandon = held_[batch.lease()].get_token();
  }
  try {
    assignment.task = task_of(batch);
    if (batch.has_scan()) assignment.scan = std::make_shared<const Scan>(from_proto(batch.scan()));
    grpc::Status status =
        batch.has_scan() ? grpc::Status::OK : load_plan(batch.plan_id(), assignment.plan, ended);
    if (!status.ok()) {
      hand_back(assignment);
      // NOT_FOUND means that the job has moved on, and the lease with it.
      return status.error_code() == grpc::NOT_FOUND ? grpc::Status::OK : status;
    }
    if (assignment.task.folding)
      validate(*assignment.task.folding, *assignment.plan, assignment.task);
  } catch (const InputError& error) {
    fail(assignment, error.what());
    return grpc::Status::OK;
  }
  const std::lock_guard lock(mutex_);
  if (!assignment.abandon.stop_requested()) ready_.push_back(std::move(assignment));
  changed_.notify_all();
  return grpc::Status::OK;
}

grpc::Status RemoteSource::load_plan(uint64_t id, std::shared_ptr<const Plan>& plan,
                                     const std::stop_token& ended) {
  const auto cached = std::ranges::find(plans_, id, [](const auto& entry) { return entry.first; });
  if (cached != plans_.end()) {
    plan = cached->second;
    plans_.erase(cached);
  } else {
    v1::GetPlanRequest request;
    request.set_plan_id(id);
    Call call(connection_, kTransferTimeout, ended);
    const auto chunks = stub_->GetPlan(call.context(), request);
    std::string bytes;
    for (v1::PlanChunk chunk; chunks->Read(&chunk);) {
      bytes += chunk.data();
      if (bytes.size() > kMaxPlanBytes) throw InputError("the plan is past the limit of 1 GiB");
    }
    if (grpc::Status status = chunks->Finish(); !status.ok()) return status;
    if (digest(bytes) != id) throw InputError("the plan does not match its checksum");
    plan = std::make_shared<const Plan>(parse_plan(bytes));
    validate(*plan);
    spdlog::info("working on stage {} of D = {}", plan->stage_number(), plan->D);
    if (plans_.size() == kCachedPlans) plans_.pop_back();
  }
  plans_.emplace_front(id, plan);
  return grpc::Status::OK;
}

void RemoteSource::send_outcomes(uint64_t session, const std::stop_token& ended) {
  std::unique_lock lock(mutex_);
  while (changed_.wait(lock, ended, [&] { return !outbox_.empty(); }) && !ended.stop_requested()) {
    const Outcome outcome = std::move(outbox_.front());
    outbox_.pop_front();
    ++sending_;
    lock.unlock();
    const grpc::Status status = send(session, outcome, ended);
    if (status.error_code() == grpc::INVALID_ARGUMENT) {
      spdlog::warn("the coordinator refused a result: {}", printable(status.error_message(), 500));
    } else if (!status.ok()) {
      note_broken(status);
    }
    lock.lock();
    --sending_;
    changed_.notify_all();
  }
}

grpc::Status RemoteSource::send(uint64_t session, const Outcome& outcome,
                                const std::stop_token& ended) {
  v1::ReportPart part;
  part.set_session(session);
  part.set_lease(outcome.lease);
  part.set_failure(outcome.failure);
  *part.mutable_times() = to_proto(outcome.result.times);
  const ShardResult& found = outcome.result.found;
  part.mutable_hits()->Add(found.hits.begin(), found.hits.end());
  part.set_tally(found.tally);
  part.set_fold_step(outcome.result.fold.step);

  v1::ReportResponse response;
  Call call(connection_, kTransferTimeout, ended);
  const auto stream = stub_->Report(call.context(), &response);
  constexpr size_t kPartValues = kChunkBytes / sizeof(uint64_t);
  // A large report opens with a short part, on which the coordinator can make the rest wait.
  size_t total = outcome.result.fold.sums.size();
  for (const Residues& residues : outcome.result.primes) total += residues.values.size();
  size_t room = total > kSmallReportBytes / sizeof(uint64_t) ? 0 : kPartValues;
  const auto in_pieces = [&](std::span<const uint64_t> rest, const auto& field) {
    while (!rest.empty()) {
      if (room == 0) {
        if (!stream->Write(part)) return false;
        part.Clear();
        room = kPartValues;
      }
      const std::span piece = rest.first(std::min(room, rest.size()));
      field()->Add(piece.data(), piece.data() + piece.size());
      rest = rest.subspan(piece.size());
      room -= piece.size();
    }
    return true;
  };
  for (const Residues& residues : outcome.result.primes) {
    const auto next_entry = [&] {
      v1::ReportPart::Residues& out = *part.add_primes();
      out.set_p(residues.p);
      out.set_start(residues.start);
      return out.mutable_values();
    };
    if (!in_pieces(residues.values, next_entry)) return stream->Finish();
  }
  if (!in_pieces(outcome.result.fold.sums, [&] { return part.mutable_fold(); }))
    return stream->Finish();
  stream->WriteLast(part, {});
  return stream->Finish();
}

std::optional<Assignment> RemoteSource::take(unsigned /*lanes*/, const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  if (!changed_.wait(lock, stop, [&] { return !ready_.empty(); })) return std::nullopt;
  Assignment assignment = std::move(ready_.front());
  ready_.pop_front();
  return assignment;
}

void RemoteSource::give(const Assignment& assignment, Result result) {
  try {
    Stopwatch watch(result.times);
    if (assignment.task.folding) fold(result, *assignment.task.folding, options_.backend);
    watch.charge(Phase::kCrt);
  } catch (const std::bad_alloc&) {
    return fail(assignment, kWorkerOutOfMemory);
  }
  finish(assignment, Outcome{assignment.ticket, std::move(result), ""});
}

void RemoteSource::fail(const Assignment& assignment, const std::string& cause) {
  spdlog::warn("a batch failed: {}", cause);
  finish(assignment, Outcome{assignment.ticket, {}, cause.empty() ? "?" : printable(cause, 500)});
}

// The lease was called off, or is about to go back with the whole session.
void RemoteSource::hand_back(const Assignment& assignment) { finish(assignment, std::nullopt); }

void RemoteSource::finish(const Assignment& assignment, std::optional<Outcome> outcome) {
  const std::lock_guard lock(mutex_);
  last_work_ = std::chrono::steady_clock::now();
  // After a call-off the same number may belong to a lease of a later session.
  if (assignment.abandon.stop_requested()) return;
  held_.erase(assignment.ticket);
  if (outcome) outbox_.push_back(std::move(*outcome));
  changed_.notify_all();
}

// Requires the lock.
void RemoteSource::call_off(uint64_t lease) {
  const auto held = held_.extract(lease);
  if (!held) return;
  held.mapped().request_stop();
  std::erase_if(ready_, [&](const Assignment& assignment) { return assignment.ticket == lease; });
  last_work_ = std::chrono::steady_clock::now();
  changed_.notify_all();
}

void RemoteSource::note_broken(const grpc::Status& status) {
  const std::lock_guard lock(mutex_);
  if (!broken_) broken_ = status;
  changed_.notify_all();
}

// Requires the lock.
bool RemoteSource::idle_too_long() const {
  return options_.idle_seconds > 0 && held_.empty() &&
         std::chrono::steady_clock::now() - last_work_ >
             std::chrono::duration<double>(options_.idle_seconds);
}

}  // namespace cmcrt
