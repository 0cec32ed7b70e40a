// The schema of the std-curves database (github.com/J08nY/std-curves). Its `order` is that of the
// generator, its numbers are empty where they are unknown, and its polynomials are lists of terms.
#include <map>
#include <utility>

#include "api/files/readers.h"
#include "common/error.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

class StdCurve {
 public:
  explicit StdCurve(Entry& entry) : entry_(entry) {
    for (Cell& cell : std::exchange(entry.cells, {})) {
      const std::string heading = cell.heading;
      if (!given_.emplace(heading, std::move(cell.value)).second)
        throw InputError(excerpt(heading) + " is given twice");
    }
  }

  void translate() {
    move("name", "name");
    const std::string type = take("field.type"), form = take("form");
    if (type == "Binary") {
      entry_.passed_over = "its field is binary, and the characteristic must be above 3";
      return;
    }
    if (type == "Prime") {
      move("field.p", "q");
    } else if (type == "Extension") {
      const std::string base = take("field.base");
      add("field.base", "p", base);
      add("field.degree", "q", "(" + base + ")^(" + take("field.degree") + ")");
      add("field.poly", "field_polynomial", polynomial("field.poly"));
    } else {
      throw InputError("field.type must be Prime, Extension or Binary, not " + excerpt(type));
    }
    translate_equation(form);
    for (const auto& [heading, key] : std::initializer_list<std::pair<const char*, const char*>>{
             {"field.bits", "field_bits"}, {"order", "generator_order"}, {"cofactor", "cofactor"}})
      move(heading, key);
    for (const std::string group : {"characteristics.", "properties."}) {
      for (const auto& [heading, key] : std::initializer_list<std::pair<const char*, const char*>>{
               {"j_invariant", "j"},
               {"trace_of_frobenius", "trace"},
               {"trace", "trace"},
               {"embedding_degree", "embedding_degree"},
               {"anomalous", "anomalous"},
               {"supersingular", "supersingular"},
               {"cm_disc", "field_discriminant"},
               {"cm_discriminant", "field_discriminant"},
               {"conductor", "frobenius_conductor"}})
        move(group + heading, key);
    }
    if (form == "Weierstrass") move("characteristics.discriminant", "equation_discriminant");
    for (const char* label : {"category", "aliases"}) take(label);
    for (const auto& [heading, value] : given_) add(heading, "", value);
  }

 private:
  std::string take(const std::string& heading) {
    auto found = given_.extract(heading);
    return found ? std::move(found.mapped()) : "";
  }

  void add(std::string heading, std::string key, std::string value) {
    if (!value.empty())
      entry_.cells.push_back({std::move(heading), std::move(value), std::move(key)});
  }

  void move(const std::string& heading, const std::string& key) {
    add(heading, key, take(heading));
  }

  std::string polynomial(const std::string& heading) {
    std::string sum = given_.erase(heading) != 0 ? "0" : "";  // That is an empty list.
    for (size_t i = 0; given_.contains(heading + "." + std::to_string(i) + ".coeff"); ++i) {
      const std::string term = heading + "." + std::to_string(i);
      sum += (sum.empty() ? "(" : "+(") + take(term + ".coeff") + ")*z^(" + take(term + ".power") +
             ")";
    }
    return sum;
  }

  std::string element(const std::string& heading) {
    std::string raw = take(heading + ".raw");
    return raw.empty() ? polynomial(heading + ".poly") : raw;
  }

  void translate_equation(const std::string& form) {
    const bool edwards = form == "Edwards" || form == "TwistedEdwards";
    if (!edwards && form != "Weierstrass" && form != "Montgomery")
      throw InputError("form must be Weierstrass, Montgomery, Edwards or TwistedEdwards, not " +
                       excerpt(form));
    const std::string prefix = edwards ? "edwards." : form == "Montgomery" ? "montgomery." : "";
    const std::string first = form == "Edwards" ? "params.c" : "params.a",
                      second = edwards ? "params.d" : "params.b";
    std::string a = element(first), b = element(second), x = element("generator.x"),
                y = element("generator.y");
    if (form == "Edwards" && !a.empty() && !b.empty()) {  // x^2 + y^2 = c^2 (1 + d x^2 y^2).
      const std::string c = "(" + std::exchange(a, "1") + ")";
      b = "(" + b + ")*" + c + "^4";
      for (std::string* coordinate : {&x, &y}) {
        if (!coordinate->empty()) *coordinate = "(" + *coordinate + ")/" + c;
      }
    }
    add(first, prefix + "a", a);
    add(second, prefix + (edwards ? "d" : "b"), b);
    add("generator.x", prefix + "generator.x", x);
    add("generator.y", prefix + "generator.y", y);
  }

  Entry& entry_;
  std::map<std::string, std::string> given_;
};

}  // namespace

void translate_std_curve(Entry& entry) {
  entry.is_curve = true;
  try {
    StdCurve(entry).translate();
  } catch (const InputError& error) {
    entry.fault = error.what();
  }
}

}  // namespace cmcrt
