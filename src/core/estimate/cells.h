// The three cells of two sets' Venn diagram, and a normal distribution over their sizes.
#pragma once

#include <array>
#include <cstddef>

#include "core/base/zone.h"

namespace hll_minhash {

enum Cell : size_t { kOnlyA, kOnlyB, kBoth };
constexpr std::array<Cell, 3> kCells{kOnlyA, kOnlyB, kBoth};

// A number for each cell: its size, or its weight in a sum.
using Cells = std::array<double, kCells.size()>;
using CellMatrix = std::array<Cells, kCells.size()>;

constexpr Cells kSetA{1, 0, 1};
constexpr Cells kSetB{0, 1, 1};
constexpr Cells kUnion{1, 1, 1};

constexpr Cells just(Cell cell) {
  Cells weights{};
  weights[cell] = 1;
  return weights;
}

constexpr double dot(const Cells& a, const Cells& b) {
  return a[kOnlyA] * b[kOnlyA] + a[kOnlyB] * b[kOnlyB] + a[kBoth] * b[kBoth];
}

constexpr Cells times(const CellMatrix& matrix, const Cells& cells) {
  return {dot(matrix[kOnlyA], cells), dot(matrix[kOnlyB], cells), dot(matrix[kBoth], cells)};
}

// Of a symmetric matrix, by cofactors.
constexpr CellMatrix inverse(const CellMatrix& matrix) {
  CellMatrix result{};
  for (const Cell i : kCells) {
    const Cells& u = matrix[(i + 1) % 3];
    const Cells& v = matrix[(i + 2) % 3];
    result[i] = {u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]};
  }
  const double scale = 1 / dot(matrix[0], result[0]);
  for (Cells& row : result) {
    for (double& entry : row) entry *= scale;
  }
  return result;
}

// An estimate of the cells. Taking in independent observations one by one, as a Kalman filter
// does, gives the generalised least-squares estimate from all of them.
struct CellEstimate {
  Cells mean;
  CellMatrix covariance;

  [[nodiscard]] double variance_of(const Cells& weights) const {
    const double variance = dot(weights, times(covariance, weights));
    return variance > 0 ? variance : 0;
  }

  // Takes in a measurement of a weighted sum. With a variance of 0 it is a constraint.
  void observe(const Cells& weights, double value, double variance) {
    const Cells shared = times(covariance, weights);
    const double total = dot(weights, shared) + variance;
    if (total <= 0) return;
    const double surprise = value - dot(weights, mean);
    for (const Cell i : kCells) {
      const double gain = shared[i] / total;
      mean[i] += gain * surprise;
      for (const Cell j : kCells) covariance[i][j] -= gain * shared[j];
    }
  }
};

}  // namespace hll_minhash
