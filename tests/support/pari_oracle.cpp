#include "tests/support/pari_oracle.h"

#include <sstream>
#include <stdexcept>

#include "tests/support/gp.h"

namespace cmcrt {

void PariOracle::add(const std::string& label, int64_t D, const Curve& curve, Depth depth) {
  std::ostringstream script;
  if (depth == Depth::kClassPolynomial && polynomial_of_ != D) {
    script << "H = polclass(" << D << ");\n";
    polynomial_of_ = D;
  }
  script << "print(check_curve(" << D << "," << curve.q << "," << curve.j << "," << curve.a << ","
         << curve.b << "," << curve.order() << (depth == Depth::kOrderOnly ? ",0));\n" : ",H));\n");
  script_ += script.str();
  labels_.push_back(label);
}

std::vector<std::string> PariOracle::objections() const {
  std::vector<std::string> objections;
  std::istringstream lines(run_gp(script_));
  for (const std::string& label : labels_) {
    std::string verdict;
    if (!std::getline(lines, verdict)) throw std::runtime_error("gp has no verdict on " + label);
    if (verdict != "ok") objections.push_back(std::string(label).append(": ").append(verdict));
  }
  return objections;
}

}  // namespace cmcrt
