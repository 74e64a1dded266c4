// Usage: program x y points exact timedPoints
#include <boost/math/interpolators/whittaker_shannon.hpp>

#include "timing.hpp"

int main(int, char** argv) {
  const auto x = read_doubles(argv[1]);
  const double step = (x.back() - x.front()) / (x.size() - 1);
  const boost::math::interpolators::whittaker_shannon<std::vector<double>> r(read_doubles(argv[2]), x[0], step);
  report(r, 0, read_doubles(argv[3]), read_doubles(argv[4]), std::stoul(argv[5]));
}
