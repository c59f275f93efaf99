#include "daemon/switch/table_readers.h"

#include "daemon/api/values.h"
#include "daemon/rpc/scratch.h"

namespace gmpls {
namespace {

template <typename Message>
void put_traffic(Message* out, const aols::Traffic& traffic) {
  out->set_packets(traffic.packets);
  out->set_bytes(traffic.bytes);
}

void put_row(v1::TableChange* out, const TableCursor::Row& row) {
  api::put(out, row.item);
  if (out->has_entry()) {
    put_traffic(out->mutable_entry(), row.traffic);
  } else {
    put_traffic(out->mutable_ingress(), row.traffic);
  }
}

}  // namespace

void TableReaders::read(const v1::ReadTablesRequest& request, const rpc::StreamPtr& call) {
  const auto reader =
      std::make_shared<Reader>(Reader{call, request.watch(), request.ports_only() ? nullptr : plane_.read_tables()});
  if (reader->watches) {
    forget_closed();
    watchers_.push_back(reader);
  }
  send_page(*reader);
  if (reader->cursor && call->is_open()) {
    call->on_drained = [this, reader] {
      if (reader->cursor) {
        send_page(*reader);
      }
    };
  }
}

void TableReaders::send_page(Reader& reader) {
  rpc::Scratch<v1::TablePage> page;
  name_switch(*page);
  while (reader.cursor && page->changes_size() != api::page_size) {
    if (const auto row = reader.cursor->next()) {
      put_row(page->add_changes(), *row);
    } else {
      reader.cursor.reset();
    }
  }
  if (reader.cursor) {
    reader.call->write(page.take_bytes());
    return;
  }
  page->set_complete(true);
  put_counters(*page);
  reader.call->write(page.take_bytes());
  for (std::string& bytes : std::exchange(reader.held, {})) {
    reader.call->write_or_cut_off(std::move(bytes));
  }
  if (!reader.watches) {
    reader.call->close({});
  }
}

void TableReaders::name_switch(v1::TablePage& page) const {
  page.set_node(config_.name);
  page.set_uncounted(!abilities_of(config_.plane).counters);
}

void TableReaders::put_counters(v1::TablePage& page) {
  const PlaneReading reading = plane_.read_ports();
  for (const auto& [link, port] : reading.ports) {
    v1::Port* item = page.add_ports();
    item->set_id(raw(link));
    item->set_neighbour(config_.link(link).neighbour);
    item->set_state(api::to_api(port.state));
    item->set_packets_in(port.packets_in);
    item->set_packets_out(port.packets_out);
  }
  page.mutable_drops()->insert(reading.drops.begin(), reading.drops.end());
  if (config_.max_labels) {
    page.set_max_labels(*config_.max_labels);
  }
}

void TableReaders::forget_closed() {
  std::erase_if(watchers_, [](const auto& watcher) { return !watcher->call->is_open(); });
}

bool TableReaders::has_watchers() {
  forget_closed();
  return !watchers_.empty();
}

void TableReaders::send_changes(const std::vector<SwitchChange>& changes) {
  rpc::Scratch<v1::TablePage> page;
  for (const SwitchChange& change : changes) {
    api::put(page->add_changes(), change);
    if (page->changes_size() != api::page_size && &change != &changes.back()) {
      continue;
    }
    name_switch(*page);
    const std::string bytes = page.take_bytes();
    for (const auto& watcher : watchers_) {
      watcher->tell(bytes);
    }
  }
}

void TableReaders::Reader::tell(const std::string& changes) {
  if (!cursor) {
    call->write_or_cut_off(changes);
    return;
  }
  held_size += changes.size();
  if (held_size > rpc::Stream::max_backlog) {
    call->cut_off();
  } else {
    held.push_back(changes);
  }
}

}  // namespace gmpls
