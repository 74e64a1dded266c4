#pragma once
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <string>
#include <vector>

inline double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

inline std::vector<double> read_doubles(const char* path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  std::vector<double> values(file.tellg() / sizeof(double));
  file.seekg(0).read(reinterpret_cast<char*>(values.data()), values.size() * sizeof(double));
  return values;
}

// Times `f` on the first `count` points, scales that to all of them, and prints seconds and error.
template <class F>
void report(const F& f, double setup, const std::vector<double>& points, const std::vector<double>& exact,
            std::size_t count) {
  std::vector<double> values(count);
  const double start = now();
  for (std::size_t i = 0; i < count; i++) values[i] = f(points[i]);
  const double seconds = setup + (now() - start) * points.size() / count;
  double error = 0;
  for (std::size_t i = 0; i < count; i++) error = std::max(error, std::abs(values[i] - exact[i]));
  std::printf("%.9g %.9g\n", seconds, error);
}
