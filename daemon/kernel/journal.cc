// A record is a length and a FromSwitch message. The first has only the id of the boot, in the place of a node's name.
#include "daemon/kernel/journal.h"

#include <filesystem>
#include <fstream>

#include <fcntl.h>

#include "daemon/api/values.h"
#include "daemon/common/log.h"
#include "daemon/files/files.h"
#include "lib/network/input_error.h"

namespace gmpls::kernel {
namespace {

std::string boot_id() {
  std::string id;
  std::ifstream("/proc/sys/kernel/random/boot_id") >> id;
  return id;
}

void add_record(std::string& out, const v1::FromSwitch& record) {
  Writer length;
  length.u32(static_cast<std::uint32_t>(record.ByteSizeLong()));
  out += as_text(length.view());
  record.AppendToString(&out);
}

void add_records(std::string& out, const std::vector<SwitchChange>& changes, const std::vector<Selection>& selections) {
  constexpr int changes_per_record = 100;
  v1::FromSwitch record;
  for (const SwitchChange& change : changes) {
    if (record.contents_size() == changes_per_record) {
      add_record(out, record);
      record.Clear();
    }
    api::put(record.add_contents(), change);
  }
  for (const Selection& selection : selections) {
    api::put(record.add_selections(), selection);
  }
  add_record(out, record);
}

bool next_record(Reader& in, v1::FromSwitch& record) {
  const ByteView bytes = in.take(in.u32());
  return !in.failed() && record.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
}

}  // namespace

Journal::Items Journal::read() const {
  Items items;
  try {
    const std::string text = std::filesystem::exists(path_) ? read_file(path_) : "";
    Reader in(as_bytes(text));
    v1::FromSwitch record;
    if (!next_record(in, record) || record.node() != boot_id()) {
      return items;
    }
    while (next_record(in, record)) {
      for (const v1::TableChange& change : record.contents()) {
        items.changes.push_back(api::get(change));
      }
      for (const v1::Selection& selection : record.selections()) {
        items.selections.push_back({selection.traffic(), selection.on_standby()});
      }
    }
  } catch (const InputError& error) {
    log::warn("kernel.journal", "cannot read all of " + path_ + ": " + error.what());
  }
  return items;
}

void Journal::rewrite(const Items& all) {
  file_ = {};
  v1::FromSwitch heading;
  heading.set_node(boot_id());
  std::string text;
  add_record(text, heading);
  add_records(text, all.changes, all.selections);
  write_file(path_, text);
  file_ = Descriptor(open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  if (!file_) {
    throw_errno("cannot open " + path_);
  }
  items_ = all.changes.size() + all.selections.size();
}

void Journal::append(const std::vector<SwitchChange>& changes, const std::vector<Selection>& selections) {
  std::string text;
  add_records(text, changes, selections);
  items_ += changes.size() + selections.size();
  errno = ENOSPC;
  if (write(file_.get(), text.data(), text.size()) != std::ssize(text)) {
    const Descriptor broken = std::move(file_);
    throw_errno("cannot write " + path_);
  }
}

}  // namespace gmpls::kernel
