#include "daemon/switch/queries.h"

#include <set>
#include <utility>

#include "daemon/api/values.h"
#include "daemon/common/loop.h"

namespace gmpls {
namespace {

/// More probes at once could overflow a socket's buffer, and be taken for a fault.
constexpr std::size_t probes_in_flight = 16;

template <typename Message>
void put_traffic(Message* out, const aols::Traffic& traffic) {
  out->set_packets(traffic.packets);
  out->set_bytes(traffic.bytes);
}

struct Tracing : std::enable_shared_from_this<Tracing> {
  Tracing(aols::Tracer& switch_tracer, rpc::StreamPtr stream) : tracer(switch_tracer), call(std::move(stream)) {}

  void go_on() {
    if (std::exchange(starting, true)) {
      return;
    }
    for (; call->is_open() && started < names.size() && started - finished < probes_in_flight;) {
      tracer.start(names[started++], by_name, clock_now(),
                   [self = shared_from_this()](const aols::Trace& trace) { self->add(trace); });
    }
    starting = false;
    if (finished == names.size()) {
      call->send(page);
      call->close({});
    }
  }

  void add(const aols::Trace& trace) {
    v1::Trace* out = page.add_traces();
    out->set_name(trace.lsp);
    out->set_spare(spares.contains(trace.lsp));
    out->set_error(trace.fault.value_or(""));
    for (const aols::Probe& probe :
         by_name || trace.fault ? std::span(trace.branches) : std::span<const aols::Probe>()) {
      v1::TraceBranch* branch = out->add_branches();
      branch->set_fate(std::string(to_string(probe.fate)));
      for (const aols::ProbeHop& hop : probe.hops) {
        v1::TraceHop* item = branch->add_hops();
        item->set_node(hop.node);
        item->set_in_port(raw(hop.in_link));
        api::put(item->mutable_stack(), hop.stack);
      }
    }
    if (page.traces_size() == api::page_size) {
      call->send(page);
      page.clear_traces();
    }
    ++finished;
    go_on();
  }

  aols::Tracer& tracer;
  rpc::StreamPtr call;
  std::vector<std::string> names;
  std::set<std::string> spares;
  bool by_name = false;
  bool starting = false;
  std::size_t started = 0;
  std::size_t finished = 0;
  v1::TracePage page;
};

}  // namespace

void send_tables(const NodeConfig& config, const aols::Switch& optical_switch, rpc::Stream& call) {
  const aols::Bank& bank = optical_switch.bank();
  v1::TablePage page;
  page.set_node(config.name);
  for (const SwitchChange& item : bank.contents()) {
    v1::TableChange* change = page.add_changes();
    api::put(change, item);
    if (const auto* entry = std::get_if<AddEntry>(&item)) {
      put_traffic(change->mutable_entry(), bank.correlators().at(entry->key).traffic);
    } else {
      put_traffic(change->mutable_ingress(), bank.ingresses().at(change->ingress().name()).traffic);
    }
    if (page.changes_size() == api::page_size) {
      call.send(page);
      page.clear_changes();
    }
  }
  page.set_complete(true);
  for (const auto& [link, port] : optical_switch.ports()) {
    v1::Port* item = page.add_ports();
    item->set_id(raw(link));
    item->set_neighbour(config.link(link).neighbour);
    item->set_state(api::to_api(port.state));
    item->set_packets_in(port.in.packets);
    item->set_packets_out(port.out.packets);
  }
  for (const auto& [reason, count] : optical_switch.drops()) {
    (*page.mutable_drops())[std::string(to_string(reason))] = count;
  }
  if (config.max_labels) {
    page.set_max_labels(*config.max_labels);
  }
  call.send(page);
}

void send_changes(const NodeConfig& config, const std::vector<SwitchChange>& changes,
                  const std::list<rpc::StreamPtr>& watchers) {
  v1::TablePage page;
  page.set_node(config.name);
  for (const SwitchChange& change : changes) {
    api::put(page.add_changes(), change);
    if (page.changes_size() == api::page_size || &change == &changes.back()) {
      for (const rpc::StreamPtr& watcher : watchers) {
        watcher->write_or_cut_off(page.SerializeAsString());
      }
      page.clear_changes();
    }
  }
}

void trace(const NodeConfig& config, const aols::Switch& optical_switch, aols::Tracer& tracer,
           const v1::TraceRequest& request, const rpc::StreamPtr& call) {
  const auto tracing = std::make_shared<Tracing>(tracer, call);
  const auto& ingresses = optical_switch.bank().ingresses();
  tracing->page.set_node(config.name);
  tracing->by_name = !request.names().empty();
  std::ranges::copy_if(request.names(), std::back_inserter(tracing->names), [&](const std::string& name) {
    return ingresses.contains(optical_switch.selector().entry_for(name));
  });
  for (auto ingress = ingresses.begin(); !tracing->by_name && ingress != ingresses.end(); ++ingress) {
    const auto [name, spare] = optical_switch.selector().probe_for(ingress->second.entry);
    tracing->names.push_back(name);
    if (spare) {
      tracing->spares.insert(name);
    }
  }
  tracing->go_on();
}

}  // namespace gmpls
