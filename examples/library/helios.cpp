// Builds a cycle of two curves with the installed library. The first has the field of Curve25519,
// and the order of Helios. An argument replaces the discriminant.
#include <cmcrt/cmcrt.h>

#include <iostream>

int main(int argc, char** argv) {
  try {
    const cmcrt::RunOptions options{
        .on_progress = [](const cmcrt::Progress& now) { std::cerr << now.stage << '\r'; }};
    const cmcrt::CurveSpec spec{.D = argc > 1 ? cmcrt::Value(argv[1]) : -7857907,
                                .q = (cmcrt::Integer(1) << 255) - 19,
                                .cycle = true,
                                .a = -3};
    for (const cmcrt::FinishedCurve& E : cmcrt::curves(spec, options)) {
      std::cout << "y^2 = x^3 - 3x + " << E.b.get_str() << "\n  over F_" << E.q.get_str()
                << "\n  has " << E.order().get_str() << " points\n";
    }
    return 0;
  } catch (const cmcrt::InputError& error) {
    std::cerr << "refused: " << error.what() << '\n';
    return 2;
  } catch (const std::exception& error) {
    std::cerr << "failed: " << error.what() << '\n';
    return 1;
  }
}
