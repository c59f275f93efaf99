#include "daemon/switch/queries.h"

#include <set>
#include <utility>

#include "daemon/api/values.h"

namespace gmpls {
namespace {

/// More probes at once could overflow a socket's buffer, and be taken for a fault.
constexpr std::size_t probes_in_flight = 16;

struct Tracing : std::enable_shared_from_this<Tracing> {
  Tracing(ForwardingPlane& own_plane, rpc::StreamPtr stream) : plane(own_plane), call(std::move(stream)) {}

  void go_on() {
    if (std::exchange(starting, true)) {
      return;
    }
    for (; call->is_open() && started < names.size() && started - finished < probes_in_flight;) {
      plane.trace(names[started++], by_name,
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
        item->set_silent(hop.silent);
        item->set_stack_unknown(hop.stack_unknown);
      }
    }
    if (page.traces_size() == api::page_size) {
      call->send(page);
      page.clear_traces();
    }
    ++finished;
    go_on();
  }

  ForwardingPlane& plane;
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

void trace(const NodeConfig& config, ForwardingPlane& plane, const v1::TraceRequest& request,
           const rpc::StreamPtr& call) {
  const auto tracing = std::make_shared<Tracing>(plane, call);
  const auto& ingresses = plane.bank().ingresses();
  tracing->page.set_node(config.name);
  tracing->by_name = !request.names().empty();
  std::ranges::copy_if(request.names(), std::back_inserter(tracing->names),
                       [&](const std::string& name) { return ingresses.contains(plane.selector().entry_for(name)); });
  for (auto ingress = ingresses.begin(); !tracing->by_name && ingress != ingresses.end(); ++ingress) {
    const auto [name, spare] = plane.selector().probe_for(ingress->second.entry);
    tracing->names.push_back(name);
    if (spare) {
      tracing->spares.insert(name);
    }
  }
  tracing->go_on();
}

}  // namespace gmpls
