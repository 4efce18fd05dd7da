#include "occupancy_grid.hpp"

#include <algorithm>

namespace plumbline {

// Felzenszwalb and Huttenlocher: distances along the columns, then the lower envelope of parabolas along the
// rows.
Grid<float> distance_transform(const Grid<std::uint8_t>& marked) {
  constexpr float kFar = 1e5;
  auto distance = Grid<float>::like(marked, kFar);
  const size_t width = marked.columns;
  std::vector<float>& cells = distance.cells;
  for (size_t i = 0; i < cells.size(); ++i)
    cells[i] = marked.cells[i] != 0 ? 0 : i < width ? kFar : cells[i - width] + 1;
  for (size_t i = cells.size(); i-- > width;) cells[i - width] = std::min(cells[i - width], cells[i] + 1);

  std::vector<double> heights(width);
  std::vector<int> apexes(width);
  std::vector<double> starts(width);
  for (int row = 0; row < marked.rows; ++row) {
    float* line = &distance[{0, row}];
    int top = -1;
    for (int column = 0; column < marked.columns; ++column) {
      heights[column] = static_cast<double>(line[column]) * line[column];
      double start = -INFINITY;
      for (; top >= 0; --top) {
        const double apex = apexes[top];
        start = (heights[column] - heights[apexes[top]]) / (2 * (column - apex)) + (column + apex) / 2;
        if (start > starts[top]) break;
      }
      apexes[++top] = column;
      starts[top] = top == 0 ? -INFINITY : start;
    }
    for (int column = 0, piece = 0; column < marked.columns; ++column) {
      while (piece < top && starts[piece + 1] < column) ++piece;
      const double along = column - apexes[piece];
      line[column] =
          static_cast<float>(marked.resolution * std::sqrt(along * along + heights[apexes[piece]]));
    }
  }
  return distance;
}

}  // namespace plumbline
