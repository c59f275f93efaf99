// Every reader of lib/formats. A refusal must name the file, and whatever is accepted must survive being written and
// read back.
#include <zip.h>

#include "lib/formats/read.h"
#include "lib/formats/text.h"
#include "lib/formats/write.h"
#include "lib/network/input_error.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/paths.h"

namespace gmpls::fuzz {
namespace {

std::string sample(const std::string& name) { return test::file_contents(test::source_path("tests/samples/" + name)); }

template <typename Read>
auto unless_refused(Read&& read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const InputError& error) {
    const std::string message = error.what();
    require(message.starts_with("input:"), "a refusal does not name the file: " + message);
    require(printable(message) == message, "a refusal is not printable");
    return std::nullopt;
  }
}

bool read_as_network(std::string_view bytes, const ReadOptions& options) {
  const auto file = unless_refused([&] { return read_network(bytes, "input", options); });
  if (file) {
    const NetworkFile again = read_network(write_yaml(*file), "again");
    require(again.network == file->network && again.demands == file->demands, "YAML lost something");
  }
  return file.has_value();
}

Target network_target(const std::string& name, const std::string& seed, const ReadOptions& options = {}) {
  return {name, [=] { return std::vector{sample(seed)}; },
          [=](std::string_view bytes) { return read_as_network(bytes, options); }};
}

Target demand_target(const std::string& name, const std::string& seed) {
  return {name, [=] { return std::vector{sample(seed)}; },
          [network = read_network(sample("network.yaml"), "network").network](std::string_view bytes) {
            const auto file = unless_refused([&] { return read_demands(bytes, "input", network); });
            if (file) {
              const std::string yaml = write_yaml({.network = network, .demands = file->demands});
              require(read_demands(yaml, "again", network).demands == file->demands, "YAML lost a demand");
            }
            return file.has_value();
          }};
}

/// Mutations of a workbook's bytes seldom get past its checksums, so these are of one part, which is then packed.
Target with_mutated_sheet(const Target& whole, const char* part) {
  const auto open = [](const std::string& bytes, zip_source_t*& source) {
    source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    return zip_open_from_source(source, 0, nullptr);
  };
  const auto unpack = [=] {
    const std::string book = whole.seeds().front();
    zip_source_t* source = nullptr;
    zip_t* archive = open(book, source);
    zip_file_t* file = zip_fopen(archive, part, 0);
    std::string text(1 << 16, '\0');
    text.resize(zip_fread(file, text.data(), text.size()));
    zip_fclose(file);
    zip_discard(archive);
    return std::vector{text};
  };
  return {whole.name, unpack, [=, book = whole.seeds().front()](std::string_view text) {
            zip_source_t* source = nullptr;
            zip_t* archive = open(book, source);
            zip_source_keep(source);
            zip_file_add(archive, part, zip_source_buffer(archive, text.data(), text.size(), 0), ZIP_FL_OVERWRITE);
            zip_close(archive);
            std::string packed(book.size() + text.size() + 1024, '\0');
            zip_source_open(source);
            packed.resize(zip_source_read(source, packed.data(), packed.size()));
            zip_source_free(source);
            return whole.run(packed);
          }};
}

bool read_as_rate(std::string_view text) {
  Rate rate;
  try {
    rate = parse_rate(text);
  } catch (const InputError&) {
    return false;
  }
  require(rate >= Rate{} && rate <= max_rate && parse_rate(to_string(rate)) == rate, "a rate does not read back");
  return true;
}

std::vector<std::string> encoded_networks() {
  std::string wide = "\xff\xfe";
  for (const char letter : std::string_view("nodes: [A, B]\r\nlinks: [{from: A, to: B}]\r\n")) {
    wide += {letter, '\0'};
  }
  return {wide, "\xef\xbb\xbfnodes: [A]\n", "nodes: [Z\xfcrich]\r"};
}

}  // namespace

std::vector<Target> format_targets() {
  return {
      network_target("yaml", "network.yaml"),
      network_target("sndlib_native", "sndlib.txt"),
      network_target("sndlib_xml", "sndlib.xml"),
      network_target("gml", "zoo.gml"),
      network_target("graphml", "zoo.graphml"),
      network_target("node_link", "node-link.json"),
      network_target("gnpy", "gnpy.json"),
      network_target("repetita_graph", "repetita.graph"),
      network_target("rocketfuel", "rocketfuel.intra"),
      network_target("rocketfuel_cities", "rocketfuel.intra", {.collapse_cities = true}),
      network_target("link_table", "links.csv"),
      network_target("edge_list", "links.txt"),
      network_target("link_units", "spans.csv"),
      network_target("counted_links", "faults/10-counts-then-links.txt"),
      network_target("count_line", "faults/03-count-line.net"),
      network_target("adjacency", "faults/10-adjacency.csv"),
      network_target("named_adjacency", "adjacency.csv"),
      network_target("src_dst", "faults/10-src-dst.json"),
      network_target("gnpy_yang", "faults/11-gnpy-yang.json"),
      network_target("gnpy_xls", "gnpy.xls"),
      network_target("net2plan", "net2plan.n2p"),
      network_target("pyntm", "pyntm.csv"),
      network_target("dot", "graphviz.dot"),
      with_mutated_sheet(network_target("gnpy_xlsx", "gnpy.xlsx"), "xl/worksheets/sheet2.xml"),
      with_mutated_sheet(demand_target("xlsx_sheet", "demands.xlsx"), "xl/worksheets/sheet2.xml"),
      demand_target("xlsx_archive", "demands.xlsx"),
      demand_target("gnpy_requests", "gnpy-requests.json"),
      demand_target("json_demands", "demands.json"),
      demand_target("matrix_lines", "matrix-lines.txt"),
      demand_target("repetita_demands", "repetita.demands"),
      demand_target("demand_list", "lsps.csv"),
      demand_target("demand_matrix", "matrix.csv"),
      {"encodings", encoded_networks, [](std::string_view bytes) { return read_as_network(bytes, {}); }},
      {"rate", [] { return std::vector<std::string>{"10G", "2,5 Gbit/s", "1e3", "1 000 000.5 kbps"}; }, read_as_rate}};
}

}  // namespace gmpls::fuzz
