// The library for calls that run in this process and keep no state.
#include "api/local_run.h"
#include "python/native/calls.h"

namespace cmcrt {

Outcome run_anywhere(const Request& request, Keywords& keywords, RunOptions& options) {
  read_machine(keywords, options);
  keywords.refuse_rest("needs server or state");
  return run_locally(request, options);
}

}  // namespace cmcrt
