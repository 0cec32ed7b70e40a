// The parameter files of Ben Lynn's PBC library: a name and a decimal number on each line. The
// meanings are those of its manual.
#include <map>
#include <set>
#include <utility>

#include "api/files/file_text.h"
#include "api/files/readers.h"
#include "common/error.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

struct PbcLine {
  std::string name;
  std::string_view value;
};

PbcLine split_line(std::string_view line) {
  line = without_margins(line.substr(0, line.find('#')));
  const size_t gap = std::min(line.size(), line.find_first_of(" \t"));
  return {std::string(line.substr(0, gap)), without_margins(line.substr(gap))};
}

class PbcParameters {
 public:
  explicit PbcParameters(uint64_t line) : entry_{.line = line, .is_curve = true} {}

  [[nodiscard]] bool has(const std::string& name) const { return given_.contains(name); }

  void add_line(uint64_t line, const PbcLine& content) {
    const auto& [name, value] = content;
    const size_t sign = value.starts_with('-') ? 1 : 0;
    const std::string place = printable(name, 40) + ", at line " + std::to_string(line) + ",";
    if (name != "type" && (value.size() == sign ||
                           value.find_first_not_of("0123456789", sign) != std::string_view::npos)) {
      entry_.fault = entry_.fault.value_or(place + " needs one decimal number");
    } else if (!given_.emplace(name, value).second) {
      entry_.fault = entry_.fault.value_or(place + " is given twice");
    }
  }

  Entry entry() && {
    try {
      if (!entry_.fault) translate();
    } catch (const InputError& error) {
      entry_.fault = error.what();
    }
    return std::move(entry_);
  }

 private:
  /// The number in parentheses. Throws InputError if it is missing.
  std::string operator[](const std::string& name) {
    if (!has(name))
      throw InputError(name + " is missing, which type " + printable(type_, 20) + " has");
    used_.insert(name);
    return "(" + given_.at(name) + ")";
  }

  void add(std::string heading, std::string key, std::string value) {
    entry_.cells.push_back({std::move(heading), std::move(value), std::move(key)});
  }
  void move(const std::string& name, const std::string& key) { add(name, key, (*this)[name]); }
  void add_equation(const std::string& a, const std::string& b) {
    add("a", "a", a), add("b", "b", b);
  }

  void translate() {
    auto& self = *this;
    type_ = given_["type"];
    used_.insert("type");
    if (type_ == "i") {
      entry_.passed_over = "type i has the characteristic 3, which must be above 3";
      return;
    }
    if (type_ == "a1") {  // n need not be prime.
      move("p", "q"), move("n", "generator_order"), move("l", "cofactor");
      add_equation("1", "0");
      add("type", "trace", "0");
    } else if (type_ == "a" || type_ == "d" || type_ == "e" || type_ == "f" || type_ == "g") {
      move("q", "q"), move("r", "subgroup");
      add("r", "subgroup_order_is_prime", "true");
      if (type_ == "a" || type_ == "e") translate_solinas();
      if (type_ == "d" || type_ == "g") translate_ordinary();
      if (type_ == "f") {
        add_equation("0", self["b"]);
        add("type", "cofactor", "1"), add("type", "embedding_degree", "12");
        if (has("beta")) add("beta", "irreducible.beta", "x^2-" + self["beta"]);
        // The norm of x^6 + alpha0 + alpha1 sqrt(beta).
        if (has("alpha0"))
          add("alpha0, alpha1", "irreducible.alpha",
              "(x^6+" + self["alpha0"] + ")^2-" + self["beta"] + "*" + self["alpha1"] + "^2");
      }
    } else {
      throw InputError("the type must be a, a1, d, e, f, g or i, not " + excerpt(type_));
    }
    for (const auto& [name, value] : given_) {
      if (!used_.contains(name)) add(name.substr(0, 120), "", value);
    }
  }

  /// Type a has q + 1 = h r points, and type e has q - 1 = h r^2.
  void translate_solinas() {
    auto& self = *this;
    const bool is_a = type_ == "a";
    is_a ? add_equation("1", "0") : add_equation(self["a"], self["b"]);
    add("h", "cofactor", is_a ? self["h"] : self["h"] + "*" + self["r"]);
    add("type", "trace", is_a ? "0" : "2");
    add("type", "embedding_degree", is_a ? "2" : "1");
    if (has("exp2")) {
      add("exp2, exp1, sign1, sign0", "zero.solinas",
          "2^" + self["exp2"] + "+" + self["sign1"] + "*2^" + self["exp1"] + "+" + self["sign0"] +
              "-" + self["r"]);
    }
  }

  void translate_ordinary() {
    auto& self = *this;
    add_equation(self["a"], self["b"]);
    move("n", "order"), move("h", "cofactor"), move("k", "embedding_degree");
    if (has("nk")) move("nk", "extension_order");
    if (has("hk")) add("hk", "zero.hk", self["hk"] + "*" + self["r"] + "^2-" + self["nk"]);
    if (has("nqr")) add("nqr", "irreducible.nqr", "x^2-" + self["nqr"]);
    std::string polynomial;
    size_t degree = 0;
    for (; has("coeff" + std::to_string(degree)); ++degree)
      polynomial += self["coeff" + std::to_string(degree)] + "*x^" + std::to_string(degree) + "+";
    if (degree == 0) return;
    add("coeff", "irreducible.coeff", polynomial + "x^" + std::to_string(degree));
    add("the number of coeff", "zero.degree", std::to_string(2 * degree) + "-" + self["k"]);
  }

  Entry entry_;
  std::string type_;
  std::map<std::string, std::string> given_;
  std::set<std::string> used_;
};

}  // namespace

bool is_pbc(std::string_view text) {
  while (!text.empty()) {
    const auto [name, value] = split_line(take_trimmed_line(text));
    if (name == "type") return !value.empty() && value.size() <= 2;
  }
  return false;
}

void read_pbc(std::string_view text, InputFile& file) {
  std::optional<PbcParameters> parameters;
  for (uint64_t line = 1; !text.empty(); ++line) {
    const std::string_view whole = take_trimmed_line(text);
    const PbcLine content = split_line(whole);
    if (content.name.empty() || is_comment(whole)) continue;
    // A second type begins the next of several files that were joined.
    if (parameters && content.name == "type" && parameters->has("type"))
      file.add(std::exchange(parameters, std::nullopt).value().entry());
    if (!parameters) parameters.emplace(line);
    parameters->add_line(line, content);
  }
  if (parameters) file.add(std::move(*parameters).entry());
}

}  // namespace cmcrt
