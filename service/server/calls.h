// Calls on gRPC's callback API, whose own threads only hand each step to a pool. A stream holds no
// thread while it waits, and only one message, so a slow caller costs nothing more.
#pragma once

#include <grpcpp/support/server_callback.h>

#include <functional>
#include <memory>
#include <mutex>
#include <utility>

#include "service/server/gate.h"
#include "service/server/pool.h"

namespace cmcrt {

/// A call with one answer. Unless the caller is refused, `body` fills that, or throws its status.
inline grpc::ServerUnaryReactor* answer_in(Pool& pool, const grpc::Status& admission,
                                           grpc::CallbackServerContext& context,
                                           std::function<void()> body) {
  grpc::ServerUnaryReactor* const call = context.DefaultReactor();
  if (!admission.ok()) {
    call->Finish(admission);
    return call;
  }
  pool.post([&context, call, body = std::move(body)] {
    call->Finish(context.IsCancelled() ? grpc::Status::CANCELLED : status_of(body));
  });
  return call;
}

enum class StreamAction : uint8_t { kSend, kWait, kEnd };

template <class Message>
class Stream final : public grpc::ServerWriteReactor<Message> {
 public:
  /// Fills the next message, or waits until the stream is poked, or ends it. What it throws becomes
  /// the status. It is called one at a time, and destroyed when the call has ended in any way.
  using Source = std::function<StreamAction(Message&)>;
  using Poke = std::function<void()>;

  /// Unless the caller is refused, `open` makes the source. Both run in the pool.
  static Stream* start(const grpc::Status& admission, Pool& pool,
                       std::function<Source(Poke)> open) {
    const auto stream = std::make_shared<Stream>();
    const std::unique_lock lock(stream->mutex_);
    stream->self_ = stream;
    stream->pool_ = &pool;
    stream->open_ = std::move(open);
    if (admission.ok()) {
      stream->advance_soon();
    } else {
      stream->Finish(admission);
    }
    return stream.get();
  }

 private:
  void OnWriteDone(bool ok) override {
    const std::lock_guard lock(mutex_);
    is_cancelled_ |= !ok;
    advance_soon();
  }

  void OnCancel() override {
    const std::lock_guard lock(mutex_);
    is_cancelled_ = true;
    wake();
  }

  void OnDone() override {
    std::unique_lock lock(mutex_);
    const std::shared_ptr<Stream> last = std::move(self_);
    lock.unlock();
  }

  // These two require the lock.

  void wake() {
    is_poked_ = true;
    if (std::exchange(is_waiting_, false)) advance_soon();
  }

  void advance_soon() {
    pool_->post([self = self_] { self->advance(); });
  }

  void advance() {
    std::unique_lock lock(mutex_);
    is_poked_ = false;
    const bool is_cancelled = is_cancelled_;
    const std::weak_ptr<Stream> weak = self_;
    lock.unlock();
    StreamAction step = StreamAction::kEnd;
    const grpc::Status status = is_cancelled ? grpc::Status::CANCELLED : status_of([&] {
      if (!source_) source_ = open_([weak] { poke(weak); });
      message_.Clear();
      step = source_(message_);
    });
    if (step == StreamAction::kEnd) source_ = nullptr;
    lock.lock();
    is_waiting_ = step == StreamAction::kWait;
    if (is_poked_) wake();
    if (step == StreamAction::kSend) this->StartWrite(&message_);  // gRPC reacts on another thread.
    lock.unlock();
    if (step == StreamAction::kEnd) this->Finish(status);
  }

  static void poke(const std::weak_ptr<Stream>& weak) {
    if (const std::shared_ptr<Stream> stream = weak.lock()) {
      const std::lock_guard lock(stream->mutex_);
      stream->wake();
    }
  }

  Pool* pool_ = nullptr;
  std::function<Source(Poke)> open_;
  Source source_;
  Message message_;

  std::mutex mutex_;
  std::shared_ptr<Stream> self_;  ///< Until gRPC is done with it.
  bool is_waiting_ = false, is_poked_ = false, is_cancelled_ = false;
};

/// Calls `action` when its last copy is gone.
inline std::shared_ptr<void> finally(std::function<void()> action) {
  return {nullptr, [action = std::move(action)](void* /*none*/) { action(); }};
}

}  // namespace cmcrt
