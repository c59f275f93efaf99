// The container image, made of the programs beside this one and the libraries that they load.
#include <sstream>

#include <fmt/core.h>

#include "daemon/ctl/lab/commands.h"
#include "daemon/ctl/lab/containers.h"
#include "daemon/files/files.h"

namespace gmpls::ctl {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view container_file =
#include "Containerfile.inc"
    ;
constexpr std::string_view node_script =
#include "gmpls-node.inc"
    ;

/// The host's file for each path in the image.
std::map<fs::path, fs::path> image_files() {
  std::map<fs::path, fs::path> files;
  std::vector<std::string> ldd{"ldd"};
  for (const std::string name : {"gmplsd", "gmpls-switch", "gmpls-pce", "gmplsctl"}) {
    ldd.push_back(files["/usr/bin/" + name] = programs_directory() / name);
  }
  for (const std::string name : {"sh", "sleep", "ip"}) {
    if (find_tool(name).empty()) {
      throw std::runtime_error(name + " is not installed, and the image needs it");
    }
    ldd.push_back(files["/usr/bin/" + name] = find_tool(name));
  }
  std::istringstream lines(run_tool(ldd));
  for (std::string line; std::getline(lines, line);) {
    if (const std::size_t start = line.find('/'); line.starts_with('\t') && start != std::string::npos) {
      const fs::path library = line.substr(start, line.rfind(" (") - start);
      files[library.lexically_normal()] = library;
    }
  }
  return files;
}

void write_context(const fs::path& directory) {
  const fs::path root = directory / "rootfs";
  for (const auto& [inside, outside] : image_files()) {
    const fs::path copy = root / inside.relative_path();
    fs::create_directories(copy.parent_path());
    fs::copy_file(outside, copy, fs::copy_options::overwrite_existing);
  }
  for (const std::string_view name : {"etc/gmpls", "run/gmpls", "var/lib/gmpls", "tmp"}) {
    fs::create_directories(root / name);
  }
  fs::create_directories(root / "bin");
  fs::remove(root / "bin/sh");
  fs::create_symlink("../usr/bin/sh", root / "bin/sh");
  write_file(root / "usr/bin/gmpls-node", node_script);
  fs::permissions(root / "usr/bin/gmpls-node", static_cast<fs::perms>(0755));
  write_file(directory / "Containerfile", container_file);
}

/// Changes when any file of the image does.
std::string image_label() {
  std::string facts;
  for (const auto& [inside, outside] : image_files()) {
    facts += fmt::format("{} {} {}\n", inside.string(), fs::file_size(outside),
                         fs::last_write_time(outside).time_since_epoch().count());
  }
  return fmt::format("gmpls.files={:x}", std::hash<std::string>()(facts));
}

Output make_image(const Arguments& arguments, Console& /*console*/) {
  if (const auto directory = arguments.text("--context")) {
    write_context(*directory);
    return said({{"context", *directory}}, "The Containerfile and its files are in " + *directory + ".");
  }
  const std::string engine = choose_engine(arguments);
  return said({{"image", image_name}, {"id", build_image(engine)}, {"engine", engine}},
              fmt::format("{} has the image {}.", engine, image_name));
}

}  // namespace

std::string build_image(const std::string& engine) {
  const std::string label = image_label();
  const auto find = [&] {
    const std::string ids = run_tool({engine, "images", "--quiet", "--filter=label=" + label});
    return ids.substr(0, ids.find('\n'));
  };
  if (std::string id = find(); !id.empty()) {
    run_tool({engine, "tag", id, std::string(image_name)});
    return id;
  }
  std::string directory = fs::temp_directory_path() / "gmpls-image-XXXXXX";
  if (mkdtemp(directory.data()) == nullptr) {
    throw_errno("cannot make " + directory);
  }
  const std::shared_ptr<void> clean_up(nullptr, [&](void*) {
    std::error_code ignored;
    fs::remove_all(directory, ignored);
  });
  write_context(directory);
  run_tool({engine, "build", "--quiet", "--label=" + label, fmt::format("--tag={}", image_name),
            "--file=" + directory + "/Containerfile", directory});
  // Each build replaces the last, which would otherwise stay for ever. One that is in use is kept.
  run_tool({engine, "image", "prune", "--force", "--filter=label=gmpls.files", "--filter=until=24h"});
  return find();
}

Command image_command() {
  return {{"lab", "image"},
          "Build the container image from these programs, with no registry",
          "gmplsctl lab image --engine docker",
          {},
          {engine_option(), {"--context", "DIR", "Only write the Containerfile and what it copies"}},
          make_image};
}

}  // namespace gmpls::ctl
