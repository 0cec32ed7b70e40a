#include "service/server/report_reader.h"

#include <atomic>

#include "common/error.h"
#include "common/rpc/convert.h"
#include "common/rpc/transport.h"

namespace cmcrt {
namespace {

/// Each step sets off the next, so only one runs at a time.
class ReportReader final : public grpc::ServerReadReactor<v1::ReportPart> {
 public:
  ReportReader(const grpc::CallbackServerContext& context, v1::ReportResponse& response,
               Dispatcher& dispatcher, CallPools& pools)
      : context_(context), response_(response), dispatcher_(dispatcher), pools_(pools) {}

  void read() {
    ++reads_;
    StartRead(&part_);
  }

 private:
  void OnDone() override { delete this; }

  void OnReadDone(bool ok) override {
    pools_.workers.post([this, ok] {
      step([&] {
        if (reads_ == 1) return ok ? begin() : throw InputError("the report is empty");
        if (!ok) return end();
        append();
        read();
      });
    });
  }

  void step(const std::function<void()>& body) {
    const grpc::Status status = status_of([&] {
      try {
        body();
      } catch (const InputError& error) {
        // A report that a lost connection cut short is no fault of the worker.
        if (lease_ && !context_.IsCancelled()) dispatcher_.fail(session_, *lease_, error.what());
        throw;
      }
    });
    if (!status.ok()) finish(status);
  }

  void begin() {
    session_ = part_.session();
    lease_ = dispatcher_.claim(session_, part_.lease());
    if (!lease_) return answer(false);
    if (!part_.failure().empty())
      return answer(dispatcher_.fail(session_, *lease_, part_.failure()));
    result_ = {
        {}, from_proto(part_.times()), {{part_.hits().begin(), part_.hits().end()}, part_.tally()}};
    if (lease_->round->scan) return end();
    result_.fold.step = part_.fold_step();
    append();
    uint64_t bytes = sizeof(uint64_t) * lease_->fold_words();
    for (size_t i = 0; i < lease_->indices.size(); ++i)
      bytes += sizeof(uint64_t) * lease_->value_count(i);
    if (bytes <= kSmallReportBytes) return read();
    pools_.intake.queue(bytes, [this](std::shared_ptr<void> room) {
      room_ = std::move(room);
      read();
    });
  }

  /// Never holds more than the lease asks for.
  void append() {
    const auto extend = [](std::vector<uint64_t>& words, const auto& more, uint64_t most) {
      if (words.size() + more.size() > most)
        throw InputError("the result has more residues than the batch asks for");
      if (!more.empty()) words.reserve(most);
      words.insert(words.end(), more.data(), more.data() + more.size());
    };
    std::vector<Residues>& primes = result_.primes;
    for (const v1::ReportPart::Residues& piece : part_.primes()) {
      if (primes.empty() || primes.back().p != piece.p())
        primes.push_back({piece.p(), piece.start(), {}});
      if (primes.size() > lease_->indices.size())
        throw InputError("the result has more residues than the batch asks for");
      extend(primes.back().values, piece.values(), lease_->value_count(primes.size() - 1));
    }
    extend(result_.fold.sums, part_.fold(), lease_->fold_words());
  }

  void end() {
    answer(dispatcher_.report(session_, *lease_, std::move(result_), std::move(room_)));
  }

  void answer(bool accepted) {
    response_.set_accepted(accepted);
    finish(grpc::Status::OK);
  }

  void finish(const grpc::Status& status) {
    lease_.reset();
    room_.reset();
    Finish(status);
  }

  const grpc::CallbackServerContext& context_;
  v1::ReportResponse& response_;
  Dispatcher& dispatcher_;
  CallPools& pools_;
  std::atomic<uint64_t> reads_ = 0;  ///< Atomic, as it hands the rest on from thread to thread.
  v1::ReportPart part_;
  uint64_t session_ = 0;
  std::shared_ptr<const Lease> lease_;
  Result result_;
  std::shared_ptr<void> room_;
};

}  // namespace

grpc::ServerReadReactor<v1::ReportPart>* read_report(const grpc::Status& admission,
                                                     const grpc::CallbackServerContext& context,
                                                     v1::ReportResponse& response,
                                                     Dispatcher& dispatcher, CallPools& pools) {
  auto* const reader = new ReportReader(context, response, dispatcher, pools);
  admission.ok() ? reader->read() : reader->Finish(admission);
  return reader;
}

}  // namespace cmcrt
