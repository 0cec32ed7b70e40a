#include "tests/support/published_curves.h"

#include <fstream>
#include <stdexcept>

#include "test_paths.h"

namespace cmcrt {

std::vector<PublishedCurve> published_curves() {
  std::ifstream file(CMCRT_SOURCE_DIR "/tests/data/published_curves.tsv");
  std::string rest_of_line;
  std::getline(file, rest_of_line);
  std::vector<PublishedCurve> curves;
  for (PublishedCurve curve; std::getline(file, curve.name, '\t');) {
    file >> curve.D >> curve.class_number >> curve.q >> curve.order >> curve.a >> curve.b;
    if (!std::getline(file, rest_of_line)) throw std::runtime_error("bad row for " + curve.name);
    curves.push_back(curve);
  }
  if (curves.empty()) throw std::runtime_error("cannot read published_curves.tsv");
  return curves;
}

}  // namespace cmcrt
