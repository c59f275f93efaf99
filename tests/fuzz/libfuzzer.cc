// libFuzzer's entry: GMPLS_FUZZ_TARGET=gml gmpls-fuzz CORPUS_DIRECTORY. The target's seeds are put in the corpus.
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "tests/fuzz/fuzz.h"

namespace {

gmpls::fuzz::Target find_target() {
  const char* wanted = std::getenv("GMPLS_FUZZ_TARGET");
  std::string names;
  for (const auto& target : gmpls::fuzz::all_targets()) {
    if (wanted != nullptr && target.name == wanted) {
      return target;
    }
    names += " " + target.name;
  }
  std::cerr << "Set GMPLS_FUZZ_TARGET to one of:" << names << '\n';
  std::exit(2);
}

const gmpls::fuzz::Target& chosen_target() {
  static const gmpls::fuzz::Target target = find_target();
  return target;
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(const int* count, char*** arguments) {
  const auto seeds = chosen_target().seeds();
  const std::filesystem::path corpus = (*arguments)[*count - 1];
  for (std::size_t at = 0; at < seeds.size() && std::filesystem::is_directory(corpus); ++at) {
    std::ofstream(corpus / ("seed-" + std::to_string(at)), std::ios::binary) << seeds[at];
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  chosen_target().run({reinterpret_cast<const char*>(data), size});
  return 0;
}
