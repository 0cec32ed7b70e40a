// The functions of the Python package, from keyword arguments to JSON. Large integers are strings:
// in hexadecimal after 0x wherever they can be long, since that is read in linear time.
#pragma once

#include <map>
#include <string>

#include "api/formats/json.h"
#include "api/outcome.h"
#include "cmcrt/options.h"
#include "cmcrt/specs.h"

namespace cmcrt {

/// The arguments of a call, as text. Each is to be taken once.
class Keywords {
 public:
  explicit Keywords(std::map<std::string, std::string> given) : given_(std::move(given)) {}

  Value take(const std::string& keyword) {
    auto node = given_.extract(keyword);
    return node ? Value(std::move(node.mapped())) : Value();
  }

  /// Throws InputError, with `because` after the keyword, if one is left.
  void refuse_rest(const std::string& because) const {
    if (!given_.empty()) throw InputError(given_.begin()->first + " " + because);
  }

 private:
  std::map<std::string, std::string> given_;
};

/// Runs verify, identify, or one of kKindNames. It sets the options' threads and back end from the
/// keywords.
Json answer_call(const std::string& function, Keywords keywords, RunOptions options);

/// Sets those two. Throws InputError.
void read_machine(Keywords& keywords, RunOptions& options);

/// Runs the request where the remaining keywords say. local.cpp and service.cpp each define it.
Outcome run_anywhere(const Request& request, Keywords& keywords, RunOptions& options);

}  // namespace cmcrt
