// Limits on input, far above real use. A file past one is refused before it costs much time or memory.
#pragma once

#include <cstddef>

namespace gmpls::limits {

inline constexpr std::size_t file_bytes = std::size_t{512} << 20;
inline constexpr std::size_t nesting = 64;
inline constexpr std::size_t nodes = 1'000'000;
inline constexpr std::size_t links = 4'000'000;
inline constexpr std::size_t demands = 10'000'000;
inline constexpr std::size_t name_bytes = 1024;
/// On one node, link or graph of GML, GraphML or JSON.
inline constexpr std::size_t attributes = 1000;
/// In a workbook, with the empty ones that stand before the last of a row.
inline constexpr std::size_t cells = 20'000'000;
/// The values that the aliases of one YAML file may stand for, in all.
inline constexpr std::size_t alias_values = 1'000'000;

}  // namespace gmpls::limits
