#pragma once

#include <cstddef>
#include <cstdint>

#include <sys/mman.h>

namespace gmpls {

/// Reserves room that may be tens of megabytes, and asks for huge pages: otherwise a third of the time to read a
/// large file goes on page faults.
template <typename Container>
void reserve_large(Container& container, std::size_t count) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  container.reserve(count);
  auto* start = reinterpret_cast<char*>(container.data());
  const std::size_t size = container.capacity() * sizeof(typename Container::value_type);
  if (size >= 4 * huge_page) {
    const std::size_t skipped = huge_page - reinterpret_cast<std::uintptr_t>(start) % huge_page;
    madvise(start + skipped, (size - skipped) / huge_page * huge_page, MADV_HUGEPAGE);
  }
}

}  // namespace gmpls
