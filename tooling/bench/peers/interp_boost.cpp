// Usage: program x y points exact timedPoints. Times construction and evaluation at d = 3.
// Evaluation is timed on the first `timedPoints` points and scaled to all of them.
#include <boost/math/interpolators/barycentric_rational.hpp>

#include "timing.hpp"

namespace boost::math::interpolators {}

int main(int, char** argv) {
  const auto x = read_doubles(argv[1]), y = read_doubles(argv[2]);
  const auto start = now();
  // Later versions moved the class into `interpolators`.
  using namespace boost::math;
  using namespace boost::math::interpolators;
  const barycentric_rational<double> r(x.data(), y.data(), x.size(), 3);
  report(r, now() - start, read_doubles(argv[3]), read_doubles(argv[4]), std::stoul(argv[5]));
}
