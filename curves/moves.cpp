// A breadth-first search of the isogeny graph, by the roots of Phi_ell(j, Y), that takes in one
// prime after another. With t^2 - 4q = w^2 D_K, only a prime of w can change the endomorphism ring.
//
// Whether a Montgomery or Edwards model exists depends on the 4-torsion alone, which isogenies of
// odd degree keep. If 4 divides the order, one 2-isogeny always reaches such a model.
#include "curves/moves.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "common/arith/word.h"
#include "common/classgroup/orders.h"
#include "common/error.h"
#include "common/modular/isogeny_graph.h"
#include "common/text/message.h"
#include "common/text/message_text.h"
#include "curves/twist.h"

namespace cmcrt {
namespace {

constexpr uint32_t kLargestDegree = 127;  // Its Phi takes seconds.
// Enough to reach every supersingular j of a tiny field, and plenty of any other.
constexpr size_t kSupersingularPrimes = 5;
// A given a suits a curve with a chance of a quarter or more, so no miss of this many is by chance.
constexpr size_t kMostCurves = 256;

class ModelSearch {
 public:
  ModelSearch(const FiniteField& F, const CmCurve& start, const CurveStyle& style,
              const std::stop_token& stop)
      : F_(F),
        start_(start),
        style_(style),
        stop_(stop),
        supersingular_(is_supersingular(F, start.trace)) {}

  Move run() {
    if (auto M = fit_model(F_, start_.equation, style_))
      return {*std::move(M), {}, start_.D, start_.class_number};
    nodes_.push_back({start_.equation.j().code(), {}});
    if (auto move = supersingular_ ? try_node(nodes_[0]) : std::nullopt) return *std::move(move);
    // Moving would trade j = 0 for a curve with a != 0, which nobody who names b is after.
    if (style_.b && start_.equation.a.is_zero() && style_.a.value_or(0) == 0) refuse_b();
    D_K_ = fundamental_discriminant(start_.D);
    w_ = sqrt((start_.trace * start_.trace - 4 * F_.size()) / D_K_);
    std::vector<uint32_t> keeping, changing;
    for (const uint32_t ell :
         primes_up_to(style_.model == Model::kWeierstrass ? kLargestDegree : 2)) {
      if (ell == F_.characteristic()) continue;
      if (supersingular_) {
        const Integer discriminant = start_.trace * start_.trace - 4 * F_.size();
        const bool has_edges = ell == 2 || mpz_kronecker_ui(discriminant.get_mpz_t(), ell) >= 0;
        if (has_edges && changing.size() < kSupersingularPrimes) changing.push_back(ell);
      } else if (residue(w_, ell) == 0) {
        changing.push_back(ell);
      } else if (kronecker(D_K_, ell) >= 0) {
        keeping.push_back(ell);
      }
    }
    if (auto move = explore(keeping, std::min<uint64_t>(start_.class_number, kMostCurves)))
      return *std::move(move);
    if (auto move = explore(changing, nodes_.size() + kMostCurves)) return *std::move(move);
    give_up();
  }

 private:
  struct Node {
    Integer j;
    std::vector<uint32_t> degrees;
    size_t primes_done = 0;  ///< How many of primes_ have been tried from here.
  };

  std::optional<Move> explore(const std::vector<uint32_t>& primes, size_t most_nodes) {
    for (const uint32_t ell : primes) {
      if (nodes_.size() >= most_nodes) break;
      primes_.push_back(ell);
      graphs_.try_emplace(ell, ell, F_, stop_);
      for (size_t i = 0; i < nodes_.size() && nodes_.size() < most_nodes; ++i) {
        if (auto move = expand(i)) return move;
      }
    }
    return std::nullopt;
  }

  std::optional<Move> expand(size_t index) {
    while (nodes_[index].primes_done < primes_.size()) {
      const uint32_t ell = primes_[nodes_[index].primes_done++];
      for (const Integer& j : graphs_.at(ell).neighbours(nodes_[index].j)) {
        if (std::ranges::find(nodes_, j, &Node::j) != nodes_.end()) continue;
        nodes_.push_back({j, nodes_[index].degrees});
        nodes_.back().degrees.push_back(ell);
        if (auto move = try_node(nodes_.back())) return move;
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Move> try_node(const Node& node) const {
    for (const Equation& E : equations_with_trace(F_, F_.decode(node.j), start_.trace, stop_)) {
      std::optional<ModelEquation> M = fit_model(F_, E, style_);
      if (!M) continue;
      Move move{*std::move(M), node.degrees, start_.D, start_.class_number};
      if (!supersingular_) find_ring(node, move);
      return move;
    }
    return std::nullopt;
  }

  void find_ring(const Node& node, Move& move) const {
    const QuadraticOrder first = split_discriminant(start_.D);
    Integer conductor = first.v;
    for (const uint32_t ell : std::set(node.degrees.begin(), node.degrees.end())) {
      Integer w = w_;
      const unsigned depth = remove_factor(w, ell);
      if (depth == 0) continue;
      remove_factor(conductor, ell);
      conductor *= integer_power(ell, depth - graphs_.at(ell).height(node.j, depth));
    }
    move.D = conductor * conductor * D_K_;
    move.class_number *= class_number_ratio({D_K_, conductor});
    move.class_number /= class_number_ratio(first);
  }

  [[noreturn]] void refuse_b() const {
    throw OptionError(
        "y^2 = x^3 + b does not have this order for b = " + abbreviated(style_.b.value()) +
        "; `{b} small` gives the least b that does"_message);
  }

  [[noreturn]] void give_up() const {
    const std::string a = style_.a ? "a = " + std::to_string(*style_.a) : "";
    const std::string b = style_.b ? "b = " + abbreviated(*style_.b) : "";
    throw OptionError(
        "no curve within reach has that model with " + a + (style_.a && style_.b ? " and " : "") +
        b + ": rescaling fails for each curve of this order that small isogenies lead to (" +
        std::to_string(nodes_.size()) + " tried); `" + (style_.a ? "{a}"_message : "{b}"_message) +
        " small` always works. The plain curve has j = " + start_.equation.j().code().get_str());
  }

  const FiniteField& F_;
  const CmCurve& start_;
  const CurveStyle& style_;
  const std::stop_token& stop_;
  bool supersingular_;
  int64_t D_K_ = 0;
  Integer w_;
  std::vector<uint32_t> primes_;
  std::map<uint32_t, IsogenyGraph> graphs_;
  std::vector<Node> nodes_;
};

}  // namespace

Move move_to_model(const FiniteField& F, const CmCurve& start, const CurveStyle& style,
                   const std::stop_token& stop) {
  return ModelSearch(F, start, style, stop).run();
}

}  // namespace cmcrt
