// Times deal.II's edge orientation. Reads a file of hexes, eight uint32 each in Gmsh's order,
// writes them back oriented in the same form, and prints the seconds taken.
#include <deal.II/grid/grid_tools.h>

#include <array>
#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <vector>

int main(int, char **arguments) {
  const std::array<int, 8> lexicographic = {{0, 1, 3, 2, 4, 5, 7, 6}};
  std::array<std::uint32_t, 8> row;
  char *bytes = reinterpret_cast<char *>(row.data());
  std::vector<dealii::CellData<3>> cells;
  for (std::ifstream in(arguments[1], std::ios::binary); in.read(bytes, sizeof row);) {
    cells.emplace_back();
    for (int i = 0; i < 8; ++i) cells.back().vertices[i] = row[lexicographic[i]];
  }

  const auto start = std::chrono::steady_clock::now();
  dealii::GridTools::consistently_order_cells(cells);
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;

  std::ofstream out(arguments[1], std::ios::binary);
  for (const auto &cell : cells) {
    for (int i = 0; i < 8; ++i) row[lexicographic[i]] = cell.vertices[i];
    out.write(bytes, sizeof row);
  }
  std::cout << taken.count() << '\n';
}
