// What python/cmcrt/_native.py loads. A call runs on a thread of its own, which never enters
// Python, and the caller polls it. So Ctrl-C and other Python threads never wait for the
// arithmetic.
#include <condition_variable>
#include <csignal>
#include <mutex>
#include <thread>

#include "api/formats/rows.h"
#include "api/option_table.h"
#include "python/native/calls.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

/// The keyword, or its former name if the call has that.
std::string as_given(const Json& arguments, std::string_view keyword) {
  for (const OptionRow& row : option_rows(RequestKind::kCurve)) {
    if (row.keyword == keyword && arguments.contains(row.former_keyword) &&
        !arguments.contains(row.keyword))
      return row.former_keyword;
  }
  return std::string(keyword);
}

/// The keywords of requests that take a flag, and those that take a list.
std::string keyword_types() {
  Json types;
  for (const RequestKind kind : {RequestKind::kCurve, RequestKind::kSearch}) {
    for (const OptionRow& row : option_rows(kind)) {
      if (row.is_flag() || row.codec.takes_several)
        types[row.is_flag() ? "flags" : "lists"].push_back(row.keyword);
    }
  }
  return types.dump();
}

class NativeCall {
 public:
  void run(const std::string& function, const std::string& arguments) {
    const auto logger = [this](const char* level) {
      return [this, level](const std::string& text) {
        const std::lock_guard lock(mutex_);
        news_["log"].push_back(Json::array({level, text}));
      };
    };
    const auto show = [this](const Progress& now) {
      post("progress", Json::array({now.stage, now.done, now.total,
                                    now.seconds_left ? Json(*now.seconds_left) : Json()}));
    };
    try {
      post("result", answer_call(function, Keywords(Json::parse(arguments)),
                                 {.stop = stop_.get_token(),
                                  .on_progress = show,
                                  .on_note = logger("note"),
                                  .on_warning = logger("warning"),
                                  .on_row = [this](const SearchRow& row) {
                                    const std::lock_guard lock(mutex_);
                                    news_["rows"].push_back(Json::parse(as_json(row)));
                                    changed_.notify_all();
                                  }}));
    } catch (const InputError& error) {
      post("refusal", message_of(error).spelled(std::bind_front(as_given, Json::parse(arguments))));
    } catch (const std::bad_alloc&) {
      post("no_memory", true);
    } catch (const std::exception& error) {
      post("failure", error.what());
    }
    flint_cleanup();
    post("ended", true);
    changed_.notify_all();
  }

  /// What is new, as soon as the call ends or has rows, or the time is up. The text lasts until the
  /// next poll.
  const char* poll(std::chrono::milliseconds patience) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, patience,
                      [this] { return news_.contains("ended") || news_.contains("rows"); });
    text_ =
        std::exchange(news_, Json::object()).dump(-1, ' ', true, Json::error_handler_t::replace);
    return text_.c_str();
  }

  void stop() { stop_.request_stop(); }

 private:
  void post(const char* key, Json value) {
    const std::lock_guard lock(mutex_);
    news_[key] = std::move(value);
  }

  std::stop_source stop_;
  std::mutex mutex_;
  std::condition_variable changed_;
  Json news_ = Json::object();
  std::string text_;
};

/// The thread holds it too, as GMP and FLINT may keep it for minutes after a stop.
using Handle = std::shared_ptr<NativeCall>;

}  // namespace

// These return null if memory or threads have run out.
#pragma GCC visibility push(default)
extern "C" {

void* cmcrt_start(const char* function, const char* arguments) noexcept {
  // The host's handlers, such as Sage's, expect signals on its own threads. Ours inherit this mask.
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  std::unique_ptr<Handle> handle;
  try {
    handle = std::make_unique<Handle>(std::make_shared<NativeCall>());
    std::thread(&NativeCall::run, *handle, std::string(function), std::string(arguments)).detach();
  } catch (const std::exception&) {
    handle.reset();
  }
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return handle.release();
}

const char* cmcrt_poll(void* call, int milliseconds) noexcept {
  try {
    return (*static_cast<Handle*>(call))->poll(std::chrono::milliseconds(milliseconds));
  } catch (const std::exception&) {
    return nullptr;
  }
}

void cmcrt_stop(void* call) noexcept { (*static_cast<Handle*>(call))->stop(); }
void cmcrt_release(void* call) noexcept { delete static_cast<Handle*>(call); }

const char* cmcrt_keyword_types() noexcept {
  try {
    static const std::string text = keyword_types();
    return text.c_str();
  } catch (const std::exception&) {
    return nullptr;
  }
}

const char* cmcrt_version() noexcept { return CMCRT_VERSION; }
}
#pragma GCC visibility pop

}  // namespace cmcrt
