#include "api/files/claims.h"

#include <map>
#include <set>

#include "analysis/verify/field_input.h"
#include "api/files/file_text.h"
#include "api/files/spellings.h"
#include "api/option_codecs.h"
#include "common/arith/prime_power.h"
#include "common/limits.h"
#include "common/text/message_text.h"
#include "common/text/number.h"
#include "curves/style.h"
#include "curves/subgroup.h"

namespace cmcrt {
namespace {

/// Spreadsheets' marks are taken off, but a variable keeps its case.
std::string text_of(const Cell& cell) {
  std::string plain = plain_value(cell.value);
  return plain.size() == cell.value.size() ? cell.value : plain;
}

/// The model of a flat entry, in which a, b and d are its coefficients.
Model flat_model(const Entry& entry) {
  const Cell* const named =
      entry.find("model") != nullptr ? entry.find("model") : entry.find("form");
  const std::string name = named != nullptr ? plain_value(named->value) : "";
  if (name.find("edwards") != std::string::npos) return Model::kEdwards;
  if (name == "montgomery") return Model::kMontgomery;
  const auto has = [&](const char* heading) {
    return std::ranges::count(entry.cells, heading, &Cell::heading) != 0;
  };
  if (name.empty() && entry.find("b") == nullptr && entry.find("montgomery.a") == nullptr &&
      entry.find("edwards.d") == nullptr)
    return has("A") ? Model::kMontgomery : has("d") ? Model::kEdwards : Model::kWeierstrass;
  if (name.empty() || name.ends_with("weierstrass")) return Model::kWeierstrass;
  throw InputError(name_of(*named) + " must be weierstrass, montgomery or edwards, not " +
                   excerpt(name));
}

/// The formats of finished curves give a polynomial with any other field.
bool claims_prime_field(const Entry& entry) {
  const Cell* const polynomial = entry.find("field_polynomial");
  return entry.is_curve && (polynomial == nullptr || plain_value(polynomial->value).empty());
}

class ClaimReader {
 public:
  ClaimReader(const Entry& entry, const std::stop_token& stop)
      : stop_(stop), is_prime_field_(claims_prime_field(entry)) {
    const Model model = flat_model(entry);
    const std::string prefix = std::string(kModelNames.at(static_cast<size_t>(model))) + ".";
    const bool is_flat = model != Model::kWeierstrass && entry.find(prefix + "a") == nullptr;
    for (const Cell& cell : entry.cells) {
      std::string key = cell.key;
      if (is_flat && model == Model::kEdwards && cell.heading == "d") key = "edwards.d";
      if (is_flat && (key == "a" || key == "b" || key.starts_with("generator")))
        key.insert(0, prefix);
      if (key == "subgroup_order") key = "subgroup";
      if (key == "model" || key == "form" || key == "name" || key == "line") continue;
      if (!entry.is_curve && entry.line != 0 && is_known_heading(cell.heading))
        refuse_bracketed_number(plain_value(cell.value));
      // That there is no embedding degree is a claim too.
      if (key == "embedding_degree" && !cell.value.empty() && plain_value(cell.value).empty() &&
          entry.find("embedding_degree_bound") == nullptr)
        cells_.emplace("", cell);
      if (!plain_value(cell.value).empty()) cells_.emplace(std::move(key), cell);
    }
    const Cell* const a = entry.find("a");
    if (a != nullptr && a->heading == "A" && model == Model::kWeierstrass && !entry.is_curve &&
        entry.find("model") == nullptr)
      claims_.notes.emplace_back(
          "A and B are read as y^2 = x^3 + Ax + B; the key model can say montgomery");
  }

  Claims claims() && {
    Description& said = claims_.description;
    read_field(said);
    read_equations(said);
    read_group(said);
    read_order(said);
    read_ring(said);
    said.anomalous = flag("anomalous"), said.supersingular = flag("supersingular");
    for (const std::string& key : keys_under("zero.")) said.zeros.push_back(number(key).value());
    for (const std::string& key : keys_under("irreducible.")) {
      const Cell cell = take(key).value();
      std::vector<Integer> f = field_.value().polynomial(name_of(cell), cell.value);
      if (f.size() > kMaxExtensionDegree + 1 || f.empty() || f.back() != 1)
        throw InputError(name_of(cell) + " must give a monic polynomial of degree up to 256");
      said.irreducibles.push_back({name_of(cell), std::move(f)});
    }
    std::set<std::string> left;
    for (const auto& [key, cell] : cells_) {
      // The members of one object are named together.
      const bool is_trait =
          cell.heading.starts_with("characteristics.") || cell.heading.starts_with("properties.");
      left.insert(printable(
          cell.heading.substr(0, cell.heading.find('.', is_trait ? cell.heading.find('.') + 1 : 1)),
          80));
    }
    claims_.unchecked.assign(left.begin(), left.end());
    return std::move(claims_);
  }

 private:
  std::optional<Cell> take(const std::string& key) {
    if (cells_.count(key) > 1) {
      const auto first = cells_.lower_bound(key);
      throw InputError(name_of(first->second) + " is given twice" +
                       (first->second.heading != std::next(first)->second.heading
                            ? ", also as " + name_of(std::next(first)->second)
                            : ""));
    }
    auto found = cells_.extract(key);
    return found ? std::optional(std::move(found.mapped())) : std::nullopt;
  }

  [[nodiscard]] std::vector<std::string> keys_under(const std::string& prefix) const {
    std::vector<std::string> keys;
    for (auto each = cells_.lower_bound(prefix);
         each != cells_.end() && each->first.starts_with(prefix); ++each)
      keys.push_back(each->first);
    return keys;
  }

  template <class Value>
  static Value required(Maybe<Value> stated, const std::string& name) {
    if (stated) return std::move(stated->value);
    throw InputError(name + " is missing");
  }

  Maybe<Integer> number(const std::string& key) {
    const std::optional<Cell> cell = take(key);
    if (!cell) return std::nullopt;
    return {{name_of(*cell), parse_number(name_of(*cell), text_of(*cell))}};
  }

  Maybe<bool> flag(const std::string& key) {
    const std::optional<Cell> cell = take(key);
    if (!cell) return std::nullopt;
    return {{name_of(*cell), read_flag(plain_value(cell->value), name_of(*cell))}};
  }

  Integer code(const std::string& name, const std::string& text) {
    FieldText& field = field_.value();
    if (!by_codes_ || field.field().is_prime()) return field.code(name, text);
    Integer value = parse_number(name, text);
    if (value < 0 || value >= field.field().size())
      throw InputError("over an extension field, " + name + " is a code from 0 to q - 1");
    return value;
  }

  Maybe<Integer> element(const std::string& key) {
    const std::optional<Cell> cell = take(key);
    if (!cell) return std::nullopt;
    return {{name_of(*cell), code(name_of(*cell), text_of(*cell))}};
  }

  /// As x and y, or as a list of the two.
  Maybe<PointClaim> point(const std::string& key) {
    if (const std::optional<Cell> pair = take(key)) {
      const std::vector<std::string> items = list_items(pair->value);
      if (items.size() != 2) throw InputError(name_of(*pair) + " must have an x and a y");
      return {
          {name_of(*pair), {code(name_of(*pair), items[0]), code(name_of(*pair), items[1]), {}}}};
    }
    const Maybe<Integer> x = element(key + ".x"), y = element(key + ".y"),
                         parity = number(key + ".parity");
    if (!x && !y) return std::nullopt;
    if (!x || (!y && (!parity || key != "generator")))
      throw InputError(key + " must have an x and a y");
    return {{x->heading.substr(0, x->heading.rfind('.')),
             {x->value, y ? std::optional(y->value) : std::nullopt,
              parity ? std::optional(parity->value != 0) : std::nullopt}}};
  }

  Maybe<Factors> factors(const std::string& key) {
    const Maybe<Integer> rest = number(key + ".rest");
    if (!rest) return std::nullopt;
    Factors claimed{{}, rest->value};
    for (size_t i = 0;
         const Maybe<Integer> prime = number(key + ".primes." + std::to_string(i) + ".prime");
         ++i) {
      const std::string exponent = key + ".primes." + std::to_string(i) + ".exponent";
      const Integer value = required(number(exponent), exponent);
      claimed.primes.emplace_back(prime->value, value.fits_uint_p() ? value.get_ui() : 0);
    }
    return {{key, std::move(claimed)}};
  }

  void read_field(Description& said) {
    const Maybe<Integer> q = number("q");
    said.p = number("p");
    said.claim.q = required(q ? q : std::exchange(said.p, std::nullopt), "q");
    if (const Integer& size = said.claim.q; is_prime_field_ && size > 3 &&
                                            bit_length(size) <= kMaxFieldBits &&
                                            as_power(size).exponent > 1)
      throw NoSuchCurve("q = " + abbreviated(size) +
                        " is not prime, and there is no field polynomial");
    const std::optional<Cell> polynomial = take("field_polynomial");
    field_.emplace(said.claim.q, polynomial ? std::optional(text_of(*polynomial)) : std::nullopt,
                   stop_);
    said.claim.field_polynomial = field_->field().polynomial();
    said.field_bits = number("field_bits");
    by_codes_ = take("elements_are_codes").has_value();
  }

  void read_equations(Description& said) {
    const bool montgomery = !keys_under("montgomery.").empty(),
               edwards = !keys_under("edwards.").empty();
    if (montgomery && edwards) throw InputError("it has both a Montgomery and an Edwards equation");
    const Stated<Integer> one{"", 1};
    if (montgomery) {
      said.model = Model::kMontgomery;
      said.coefficients = {required(element("montgomery.a"), "Montgomery's A"),
                           element("montgomery.b").value_or(one).value};
      said.model_generator = point("montgomery.generator");
    } else if (edwards) {
      said.model = Model::kEdwards;
      said.coefficients = {element("edwards.a").value_or(one).value,
                           required(element("edwards.d"), "Edwards' d")};
      said.model_generator = point("edwards.generator");
    }
    said.has_equation = !(montgomery || edwards) || cells_.contains("a") || cells_.contains("b");
    if (said.has_equation) {
      said.claim.a = required(element("a"), "a");
      said.claim.b = required(element("b"), "b");
      said.generator = point("generator");
    }
    said.j = element("j");
    said.equation_discriminant = element("equation_discriminant");
  }

  void read_group(Description& said) {
    said.subgroup = number("subgroup");
    if (!said.subgroup) said.subgroup = number("generator_order");
    if (said.subgroup) said.subgroup_is_prime = flag("subgroup_order_is_prime");
    said.cofactor = number("cofactor");
    said.order_factors = factors("order_factors"), said.twist_factors = factors("twist_factors");
    said.embedding_degree = number("embedding_degree");
    const Maybe<Integer> bound = number("embedding_degree_bound");
    if (bound && (bound->value < 0 || bound->value > kMostEmbeddingBound))
      throw InputError(bound->heading + " must be from 0 to 10^6");
    if (said.embedding_degree && said.embedding_degree->value == 0)
      throw InputError(said.embedding_degree->heading + " must be positive");
    if (bound && !said.embedding_degree) {
      said.embedding_degree = {"embedding_degree", 0};
      said.embedding_bound = bound->value.get_ui();
    }
    said.extension_order = number("extension_order");
  }

  void read_order(Description& said) {
    const Integer& q = said.claim.q;
    Maybe<Integer> order = number("order");
    // SEC 2's n and h are the generator's order and the cofactor.
    const auto is_possible = [&](const Integer& N) { return (q + 1 - N) * (q + 1 - N) <= 4 * q; };
    if (order && !said.subgroup && !is_possible(order->value)) {
      if (!said.cofactor) said.cofactor = number("h");
      if (said.cofactor && is_possible(order->value * said.cofactor->value)) {
        claims_.notes.push_back(order->heading + " is read as the order of the generator");
        said.subgroup = std::exchange(order, std::nullopt);
      }
    }
    said.trace = number("trace"), said.twist_order = number("twist_order");
    if (!order && said.subgroup && said.cofactor) {
      said.claim.order = said.subgroup->value * said.cofactor->value;
    } else if (!order && said.trace) {
      said.claim.order = q + 1 - std::exchange(said.trace, std::nullopt)->value;
    } else {
      said.claim.order = required(order, said.subgroup ? "the order or the cofactor" : "order");
    }
  }

  void read_ring(Description& said) {
    const auto cell = cells_.find("discriminant");
    const bool has_sign = cell != cells_.end() && cell->second.is_option;  // Files may give |D|.
    if (const Maybe<Integer> D = number("discriminant"))
      said.claim.D = has_sign ? D->value : -abs(D->value);
    said.class_number = number("class_number");
    said.field_discriminant = number("field_discriminant");
    said.frobenius_conductor = number("frobenius_conductor");
    const Maybe<bool> field_only = flag("field_only");
    const auto notes = cells_.find("notes");
    const bool noted =
        is_supersingular(field_.value().field(), said.claim.q + 1 - said.claim.order) &&
        notes != cells_.end() && tells_of_supersingular_move(notes->second.value);
    said.claim.field_only = field_only ? field_only->value : noted;
    if (said.claim.D && said.claim.field_only)
      claims_.notes.emplace_back("D is read as naming the CM field only");
  }

  const std::stop_token& stop_;
  bool is_prime_field_;
  std::multimap<std::string, Cell> cells_;  ///< Those not yet taken, by key.
  std::optional<FieldText> field_;
  bool by_codes_ = false;
  Claims claims_;
};

/// The beginnings of the keys whose values follow from this one.
std::vector<std::string_view> dependents(const std::string& key) {
  const std::vector<std::string_view> of_equation{
      "j", "generator.", "generator", "montgomery.", "edwards.", "equation_discriminant"};
  const std::vector<std::string_view> of_order{"order",
                                               "trace",
                                               "twist_order",
                                               "order_factors.",
                                               "twist_factors.",
                                               "subgroup",
                                               "subgroup_order",
                                               "generator_order",
                                               "cofactor",
                                               "embedding_degree",
                                               "embedding_degree_bound",
                                               "extension_order",
                                               "anomalous",
                                               "supersingular",
                                               "field_discriminant",
                                               "frobenius_conductor"};
  if (key == "discriminant") return {"class_number", "field_only", "notes"};
  if (key == "order" || key == "trace") return {of_order.begin(), of_order.end()};
  if (key == "field_only" || key == "j" || key == "elements_are_codes") return {};
  std::vector<std::string_view> keys = of_equation;
  if (key.find('.') != std::string::npos) keys.insert(keys.end(), {"a", "b", "model", "form"});
  if (key != "q") return keys;
  keys.insert(keys.end(), of_order.begin(), of_order.end());
  keys.insert(keys.end(), {"p", "field_bits"});
  return keys;
}

}  // namespace

void apply_options(const std::vector<Cell>& options, Entry& entry) {
  for (const Cell& option : options) {
    std::vector<std::string_view> replaced = dependents(option.key);
    replaced.emplace_back(option.key);
    for (const std::string_view key : replaced) {
      for (Cell& cell : entry.cells) {
        if (key.ends_with('.') ? cell.key.starts_with(key) : cell.key == key) cell.key.clear();
      }
    }
  }
  if (std::ranges::count(options, "q", &Cell::key) != 0) entry.is_curve = false;
  entry.cells.insert(entry.cells.end(), options.begin(), options.end());
}

bool has_small_characteristic(const Entry& entry) {
  const Cell* const cell = entry.find("q") != nullptr ? entry.find("q") : entry.find("p");
  if (cell == nullptr || plain_value(cell->value).empty()) return false;
  const Integer q = parse_bounded(name_of(*cell), text_of(*cell), kMaxFieldBits);
  return q > 1 && as_power(q).base <= 3 && (q <= 3 || !claims_prime_field(entry));
}

bool tells_of_supersingular_move(std::string_view note) {
  return note.starts_with("moved by an isogeny") &&
         note.ends_with("may have changed, and need not contain the order of D");
}

Claims read_claims(const Entry& entry, const std::stop_token& stop) {
  return ClaimReader(entry, stop).claims();
}

}  // namespace cmcrt
