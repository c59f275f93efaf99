#include "daemon/pce/node_streams.h"

#include <fmt/core.h>

#include "daemon/api/protocol.h"
#include "daemon/api/views.h"
#include "daemon/rpc/scratch.h"

namespace gmpls {
namespace {

/// A daemon of the first release waits for ever if its switch hangs. Probes that are lost take seconds each.
constexpr std::chrono::seconds longest_first_page{60};

}  // namespace

NodeStreams::NodeStreams(pce::Controller& controller, rpc::Service& service, Alarm& changed)
    : controller_(controller), service_(service), changed_(changed) {
  using Access = rpc::Service::Access;
  service.add_stream(api::attach_to_pce, Access::own_node, [this](const auto& stream) { attach(stream); });
  for (const std::string_view name : {"ReadTables", "Trace", "SetFibre", "ListSessions", "GetStatus", "Capture"}) {
    const std::string method = rpc::control_method(name);
    service.add_raw(method, name == "SetFibre" ? Access::change : Access::read,
                    [this, method](std::string_view request, const auto& call) { ask_nodes(method, request, call); });
  }
}

void NodeStreams::attach(const rpc::StreamPtr& stream) {
  const auto node = std::make_shared<std::string>();
  stream->on_message = [this, stream, node](std::string_view bytes) {
    changed_.soon();
    rpc::guarded(*stream, [&] { receive(stream, *node, bytes); });
  };
  stream->on_half_close = [stream] { stream->close({rpc::Code::cancelled}); };
  stream->on_closed = [this, stream, node](const rpc::Status&) {
    if (const auto found = streams_.find(*node); found != streams_.end() && found->second == stream) {
      detach(*node);
    }
  };
  stream->send(v1::ToNode());
}

bool NodeStreams::claim(const rpc::StreamPtr& stream, const NodeConfig& config) {
  if (!stream->caller.may_speak_for(config.name)) {
    service_.refuse(*stream,
                    fmt::format("the certificate of {} does not speak for {}", stream->caller.node, config.name));
    return false;
  }
  const auto old = streams_.find(config.name);
  if (old != streams_.end() && old->second != stream) {
    // The same node is back before its old stream has timed out, unless its router id says otherwise.
    const auto known = controller_.state().peers.find(config.name);
    if (known != controller_.state().peers.end() && known->second.config.router_id != config.router_id) {
      service_.refuse(*stream, fmt::format("another node named {} is connected", config.name));
      return false;
    }
    old->second->abort({rpc::Code::failed_precondition, "another daemon has registered under this name"});
    detach(config.name);
  }
  streams_[config.name] = stream;
  return true;
}

void NodeStreams::receive(const rpc::StreamPtr& stream, std::string& node, std::string_view bytes) {
  const rpc::Scratch<v1::FromNode> message(bytes);
  const TimePoint now = clock_now();
  for (const v1::Report& item : message->reports()) {
    auto report = api::get(item);
    const auto* start = report ? std::get_if<control::Registering>(&*report) : nullptr;
    if (start != nullptr && node.empty() && stream->is_open() && claim(stream, start->config)) {
      node = start->config.name;
    }
    if (!report || node.empty() || !stream->is_open()) {
      continue;
    }
    if (const auto refusal = controller_.receive(node, std::move(*report), now)) {
      log::warn("node.refused", fmt::format("{}: {}", node, *refusal));
      stream->close({rpc::Code::failed_precondition, *refusal});
    }
  }
  if (message->has_answer()) {
    answered(node, message->answer());
  }
}

void NodeStreams::detach(const std::string& node) {
  streams_.erase(node);
  controller_.disconnected(node, clock_now());
  for (const auto& [id, query] : std::map(queries_)) {
    if (query.node == node && queries_.contains(id)) {
      end_query(id, "its daemon has gone away");
    }
  }
  changed_.soon();
}

void NodeStreams::ask_nodes(const std::string& method, std::string_view request, const rpc::StreamPtr& call) {
  const pce::State& state = controller_.at(clock_now());
  std::vector<std::string> nodes = api::get(rpc::parse<v1::NodesRequest>(request).nodes());
  for (const std::string& node : nodes) {
    state.network().node_named(node);
  }
  if (nodes.empty()) {
    for (const NodeId node : state.network().node_ids()) {
      if (!state.peer(node).router && !state.te.is_forgotten(node)) {
        nodes.push_back(state.network().node(node).name);
      }
    }
  }
  const auto open = std::make_shared<std::size_t>(0);
  const std::uint64_t first = last_query_ + 1;
  for (const std::string& node : nodes) {
    const auto stream = streams_.find(node);
    if (stream == streams_.end() || state.peers.at(node).presence == pce::Peer::Presence::silent) {
      call->send(api::node_error(node, state.peers.at(node).absence));
      continue;
    }
    v1::ToNode message;
    message.mutable_query()->set_id(++last_query_);
    message.mutable_query()->set_method(method);
    message.mutable_query()->set_request(std::string(request));
    stream->second->send(message);
    queries_[last_query_] = {node, call, open, state.now + longest_first_page};
    ++*open;
  }
  call->on_closed = [this, first, last = last_query_](const rpc::Status&) {
    for (auto query = queries_.lower_bound(first); query != queries_.end() && query->first <= last;) {
      cancel_query(query->first);
      query = queries_.erase(query);
    }
  };
  if (*open == 0) {
    call->close({});
  }
}

void NodeStreams::cancel_query(std::uint64_t id) {
  v1::ToNode cancel;
  cancel.mutable_query()->set_id(id);
  streams_.at(queries_.at(id).node)->send(cancel);
}

void NodeStreams::end_queries_of_silent_nodes() {
  const pce::State& state = controller_.state();
  std::vector<std::uint64_t> hung;
  for (const auto& [id, query] : queries_) {
    const auto peer = state.peers.find(query.node);
    if (peer == state.peers.end() || peer->second.presence == pce::Peer::Presence::silent ||
        state.now > query.deadline) {
      hung.push_back(id);
    }
  }
  for (const std::uint64_t id : hung) {
    // Ending one may end its whole call.
    if (queries_.contains(id)) {
      cancel_query(id);
      end_query(id, "it does not answer");
    }
  }
}

void NodeStreams::answered(const std::string& node, const v1::Answer& answer) {
  const auto query = queries_.find(answer.id());
  if (query == queries_.end() || query->second.node != node) {
    return;
  }
  if (!answer.has_page()) {
    end_query(answer.id(), answer.end());
  } else if (rpc::parse<v1::NodePage>(answer.page()).node() == node) {
    query->second.deadline = never;
    query->second.call->write_or_cut_off(answer.page());
  }
}

void NodeStreams::end_query(std::uint64_t id, const std::string& error) {
  const Query query = std::move(queries_.extract(id).mapped());
  if (!error.empty()) {
    query.call->send(api::node_error(query.node, error));
  }
  if (--*query.open == 0) {
    query.call->close({});
  }
}

void NodeStreams::flush() {
  end_queries_of_silent_nodes();
  for (const auto& [node, commands] : controller_.take_commands()) {
    rpc::Scratch<v1::ToNode> message;
    for (const control::Command& command : commands) {
      api::put(message->add_commands(), command);
      if (message->commands_size() == api::page_size || &command == &commands.back()) {
        streams_.at(node)->write(message.take_bytes());
      }
    }
  }
}

}  // namespace gmpls
