// Curves as input for PARI/GP, Sage and Magma. No text of the user's goes into a script.
#include <algorithm>

#include "api/formats/curve_formats.h"
#include "api/joined.h"
#include "common/arith/prime_power.h"

namespace cmcrt {
namespace {

class ScriptWriter {
 public:
  /// Every name but z ends with the suffix.
  ScriptWriter(Format format, std::string suffix) : format_(format), suffix_(std::move(suffix)) {}

  std::string write(const FinishedCurve& curve) {
    const auto pair = [&](const CodePair& codes) {
      return element(curve, codes[0]) + ", " + element(curve, codes[1]);
    };
    comment("E: y^2 = x^3 + a*x + b over F_q, with N points.");
    for (const std::string& note : curve.notes) comment("Note: " + note + ".");
    for (const std::string& warning : curve.warnings) comment("Warning: " + warning + ".");
    assign("D", curve.D.get_str());
    assign("q", curve.q.get_str());
    write_field(curve);
    assign("a", element(curve, curve.a));
    assign("b", element(curve, curve.b));
    const std::string list = "[a" + suffix_ + ", b" + suffix_ + "]";
    assign("E", format_ == Format::kGp ? "ellinit(" + list + ")" : "EllipticCurve(" + list + ")");
    assign("N", curve.order().get_str());
    if (curve.facts) {
      comment(curve.facts->subgroup_is_prime()
                  ? "G has the prime order n, and N = h*n."
                  : "n is composite, the order of G divides it, and N = h*n.");
      const std::string G = pair(curve.facts->generator);
      assign("G",
             format_ == Format::kGp
                 ? "[" + G + "]"
                 : "E" + suffix_ + (format_ == Format::kSage ? "(" + G + ")" : "![" + G + "]"));
      assign("n", curve.facts->subgroup_order().get_str());
      assign("h", curve.cofactor().get_str());
    }
    if (curve.model == Model::kWeierstrass) return text_;
    const ModelWords& words = model_words(curve.model);
    comment(std::string("E is birational to ") + words.equation + ", where model = [" +
            words.first + ", " + words.second + "].");
    assign("model", "[" + pair(curve.coefficients) + "]");
    if (curve.facts) assign("model_G", "[" + pair(curve.facts->model_generator) + "]");
    return text_;
  }

 private:
  void write_field(const Curve& curve) {
    const bool prime = curve.field_polynomial.empty();
    const std::string q = "q" + suffix_, F = "F" + suffix_, p = as_power(curve.q).base.get_str();
    const std::string list =
        "[" + joined(curve.field_polynomial, ", ", [](const Integer& c) { return c.get_str(); }) +
        "]";
    if (format_ == Format::kGp) {
      if (!prime) text_ += "z = ffgen(Polrev(" + list + ") * Mod(1, " + p + "), 'z);\n";
    } else if (prime) {
      assign("F", "GF(" + q + ")");
    } else if (format_ == Format::kSage) {
      assign("F", "GF(" + q + ", 'z', modulus=GF(" + p + ")['x'](" + list + "))");
      text_ += "z = " + F + ".gen()\n";
    } else {
      text_ += F + "<z> := ext<GF(" + p + ") | Polynomial(GF(" + p + "), " + list + ")>;\n";
    }
  }

  [[nodiscard]] std::string element(const Curve& curve, const Integer& code) const {
    const std::string value = element_text(curve, code);
    if (format_ != Format::kGp)
      return "F" + suffix_ + (format_ == Format::kSage ? "(" : "!(") + value + ")";
    return curve.field_polynomial.empty() ? "Mod(" + value + ", q" + suffix_ + ")"
                                          : value + " + 0*z";
  }

  void comment(std::string text) {
    std::ranges::replace(text, '\\', '/');
    text_ += (format_ == Format::kGp     ? "\\\\ "
              : format_ == Format::kSage ? "# "
                                         : "// ") +
             text + "\n";
  }

  void assign(const std::string& name, const std::string& value) {
    text_ += name + suffix_ + (format_ == Format::kMagma ? " := " : " = ") + value +
             (format_ == Format::kSage ? "\n" : ";\n");
  }

  Format format_;
  std::string suffix_, text_;
};

}  // namespace

std::string as_script(const CurveReport& report, Format format) {
  std::string script;
  const std::string row = report.row ? "_" + std::to_string(report.row->line) : "";
  for (size_t i = 0; i < report.curves.size(); ++i) {
    script += ScriptWriter(format, row + (i > 0 ? "_" + std::to_string(i + 1) : ""))
                  .write(report.curves[i]);
  }
  return script;
}

}  // namespace cmcrt
