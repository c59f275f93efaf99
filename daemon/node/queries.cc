#include "daemon/node/queries.h"

#include <utility>

#include <fmt/core.h>

#include "daemon/api/values.h"
#include "daemon/common/loop.h"
#include "lib/formats/text.h"

namespace gmpls {
namespace {

void put(v1::Session* out, const NodeConfig& config, const rsvp::SessionView& view) {
  // Another router's name for an LSP need not be text.
  out->set_name(valid_utf8_size(view.name) == view.name.size() ? view.name : printable(view.name));
  out->set_endpoint(to_string(view.key.session.endpoint));
  out->set_tunnel_id(view.key.session.tunnel_id);
  out->set_sender(to_string(view.key.sender.address));
  out->set_lsp_id(view.key.sender.lsp_id);
  out->set_bandwidth(view.bandwidth.bps);
  out->set_up(view.up);
  if (view.in_link) {
    out->set_previous(config.link(*view.in_link).neighbour);
  }
  if (view.out_link) {
    out->set_next(config.link(*view.out_link).neighbour);
  }
  api::put(out->mutable_in_stack(), view.in_stack);
  api::put(out->mutable_out_stack(), view.out_stack);
  if (view.reverse_in) {
    out->set_reverse_in(raw(*view.reverse_in));
  }
  if (view.reverse_out) {
    out->set_reverse_out(raw(*view.reverse_out));
  }
  bool after_address = false;
  for (const rsvp::RouteItem item : view.record.value_or(rsvp::RouteObject())) {
    // RFC 4561: a node may record its id after its address.
    const bool is_node_id = item.is_hop() && (item.flags & rsvp::RouteItem::node_id) != 0;
    const bool is_same_node = std::exchange(after_address, item.is_hop() && !is_node_id) && is_node_id;
    if (item.is_hop() && !is_same_node) {
      out->add_recorded()->set_address(to_string(item.interface));
    } else if (item.type == rsvp::RouteItem::Type::label && out->recorded_size() > 0) {
      out->mutable_recorded()->rbegin()->set_label(raw(item.label));
    }
  }
  const TimePoint now = clock_now();
  for (const auto& [time, set] :
       {std::pair{view.next_path, &v1::Session::set_next_path}, std::pair{view.next_resv, &v1::Session::set_next_resv},
        std::pair{view.path_expiry, &v1::Session::set_path_expiry},
        std::pair{view.resv_expiry, &v1::Session::set_resv_expiry}}) {
    if (time != never) {
      (out->*set)(static_cast<double>((time - now) / std::chrono::milliseconds(1)) / 1000);
    }
  }
}

}  // namespace

void list_sessions(const control::Agent& agent, const std::string& name, const rpc::StreamPtr& call) {
  const rsvp::Engine& engine = agent.engine();
  std::vector<rsvp::LspKey> keys;
  if (name.empty()) {
    keys = engine.keys();
  } else if (const auto key = engine.active_key(name)) {
    keys = {*key};
  }
  rpc::write_pages(call, [&agent, call, keys = std::move(keys), next = std::size_t{0}]() mutable {
    v1::SessionPage page;
    page.set_node(agent.config().name);
    for (; next < keys.size() && page.sessions_size() < int{api::page_size}; ++next) {
      if (const auto view = agent.engine().session(keys[next])) {
        put(page.add_sessions(), agent.config(), *view);
      }
    }
    call->send(page);
    return next < keys.size();
  });
}

v1::NodeStatus status_of(const control::Agent& agent) {
  const rsvp::Engine& engine = agent.engine();
  v1::NodeStatus status;
  status.set_node(agent.config().name);
  status.set_switch_connected(agent.has_switch());
  status.set_recovering(engine.is_recovering());
  status.set_sessions(engine.session_count());
  status.set_labels(agent.resources().forwarding.table().size());
  const Spectrum& spectrum = agent.resources().forwarding.spectrum();
  status.set_converters_in_use(spectrum.converters_in_use());
  status.set_store_error(agent.store_fault().value_or(""));
  for (const LinkConfig& link : agent.config().links) {
    const rsvp::NeighbourView view = engine.neighbour(link.id);
    v1::Neighbour* item = status.add_neighbours();
    item->set_port(raw(link.id));
    item->set_name(link.neighbour);
    item->set_local_address(to_string(link.local_address));
    item->set_remote_address(to_string(link.remote_address));
    item->set_link(api::to_api(agent.link_state(link.id)));
    item->set_reserved(agent.resources().bandwidth.reserved(link.id).bps);
    item->set_hello(std::string(view.hello));
    item->set_refresh_reduction(view.refresh_reduction);
    item->set_integrity(!link.keys.empty());
    item->set_sessions(view.sessions);
    item->set_restarts(view.restarts);
    for (const Channel channel : spectrum.used_out(link.id)) {
      item->add_channels(raw(channel));
      item->add_channel_numbers(number_of(agent.config().grid.label_of(channel)));
    }
  }
  const rsvp::Counters& counters = engine.counters();
  auto& out = *status.mutable_counters();
  for (const auto& [type, count] : counters.sent) {
    out["sent " + to_string(type)] = count;
  }
  for (const auto& [type, count] : counters.received) {
    out["received " + to_string(type)] = count;
  }
  for (const auto& [cause, count] : counters.refused) {
    out[fmt::format("refused {}", cause)] = count;
  }
  out["expired"] = counters.expired;
  out["pre-empted"] = counters.pre_empted;
  out["retransmitted"] = counters.retransmitted;
  return status;
}

}  // namespace gmpls
