#include "lib/aols/switch.h"

#include <utility>

#include "lib/base/ip_packet.h"

namespace gmpls::aols {

Switch::Switch(const NodeConfig& config) : config_(config), bank_(config) {
  bank_.on_ingress_changed = std::bind_front(&Switch::ingress_changed, this);
  update_ports();
}

void Switch::ingress_changed(const IngressEntry* before, const IngressEntry* after) {
  selector_.entry_changed(before, after);
  if (after != nullptr) {
    bypasses_.set(*after);
  } else {
    bypasses_.remove(before->name);
  }
}

void Switch::update_ports() {
  const auto is_gone = [&](const auto& item) { return config_.find_link(item.first) == nullptr; };
  std::erase_if(ports_, is_gone);
  std::erase_if(outbox_.packets, is_gone);
  std::erase_if(outbox_.link_changes, is_gone);
  for (const LinkConfig& link : config_.links) {
    if (const Port& port = ports_[link.id]; !link.abilities.keepalives && !port.is_blocked()) {
      set_state(link.id, LinkState::up);
    }
  }
  list_dark_links();
}

void Switch::receive(PortId link, ByteView bytes) {
  Port& port = ports_.at(link);
  if (port.is_blocked()) {
    return;
  }
  const auto packet = decode_packet(bytes);
  if (!packet) {
    ++drops_[Fate::malformed];
    return;
  }
  if (packet->stack == LabelStack{link_channel_label}) {
    receive_link_channel(link, packet->payload);
    return;
  }
  port.in.count(bytes.size());
  if (channel_of(packet->payload) != Channel::probe) {
    look_up(link, *packet, nullptr);
  } else if (auto probe = decode_probe(packet->payload)) {
    probe->hops.push_back({config_.name, link, packet->stack});
    look_up(link, *packet, &*probe);
  } else {
    ++drops_[Fate::malformed];
  }
}

void Switch::receive_link_channel(PortId link, ByteView payload) {
  const auto channel = channel_of(payload);
  if (channel == Channel::keepalive || channel == Channel::greeting) {
    ports_.at(link).missed = 0;
    set_state(link, LinkState::up);
    if (channel == Channel::greeting) {
      transmit(link, {{link_channel_label}, 1, channel_payload(Channel::keepalive)});
    }
  } else if (channel == Channel::alarm) {
    const Alarms::Receipt receipt = alarms_.receive(payload);
    if (receipt == Alarms::Receipt::malformed) {
      ++drops_[Fate::malformed];
    } else if (receipt == Alarms::Receipt::news) {
      flood(payload, link);
      heed_alarms();
    }
  } else if (auto reply = channel == Channel::reply ? decode_probe(payload) : std::nullopt) {
    pass_back(std::move(*reply));
  } else {
    ++drops_[Fate::malformed];
  }
}

void Switch::look_up(PortId link, const Packet& packet, Probe* probe) {
  if (packet.stack.empty()) {
    deliver(link, packet, probe);
    return;
  }
  if (packet.stack.size() > config_.rules.stack_limit()) {
    end(Fate::stack_too_deep, packet, probe);
    return;
  }
  Bank::Correlator* correlator = bank_.find(link, packet.stack.front());
  if (correlator == nullptr) {
    end(Fate::unknown_label, packet, probe);
    return;
  }
  correlator->traffic.count(packet.payload.size());
  const Packet popped{
      {packet.stack.begin() + 1, packet.stack.end()}, static_cast<std::uint8_t>(packet.ttl - 1), packet.payload};
  if (correlator->action.deliver) {
    popped.stack.empty() ? deliver(link, popped, probe) : end(Fate::labels_left_over, popped, probe);
  }
  if (correlator->action.out.empty()) {
    return;
  }
  packet.ttl <= 1 ? end(Fate::ttl_expired, popped, probe) : forward(correlator->action.out, popped, probe);
}

void Switch::forward(const Outputs& outputs, const Packet& packet, Probe* probe) {
  const Bytes probe_payload = probe != nullptr ? channel_payload(Channel::probe, probe) : Bytes();
  for (const Output& usual : outputs) {
    const auto backup =
        is_lit(usual.link) ? std::nullopt : bypasses_.backup_of(usual, std::bind_front(&Switch::is_lit, this));
    const Output& output = backup ? *backup : usual;
    Packet next{output.push, packet.ttl, probe != nullptr ? ByteView(probe_payload) : packet.payload};
    next.stack.insert(next.stack.end(), packet.stack.begin(), packet.stack.end());
    if (next.stack.size() > config_.rules.stack_limit()) {
      end(Fate::stack_too_deep, packet, probe);
    } else if (!is_lit(output.link)) {
      end(Fate::link_down, packet, probe);
    } else {
      transmit(output.link, next);
      ports_.at(output.link).out.count(outbox_.packets.back().second.size());
    }
  }
  if (probe != nullptr && probe->reply_from_each_hop) {
    end(Fate::forwarded, packet, probe);
  }
}

void Switch::deliver(PortId link, const Packet& packet, Probe* probe) {
  if (probe != nullptr && !probe->message.empty()) {
    Tunnelled& message = outbox_.signalling.emplace_back(Tunnelled{.in_link = link, .packet = probe->message});
    std::transform(probe->hops.begin() + 1, probe->hops.end(), std::back_inserter(message.way),
                   [](const ProbeHop& hop) { return hop.in_link; });
    return;
  }
  if (const auto ip = probe == nullptr ? parse_ip(packet.payload) : std::nullopt;
      ip && ip->protocol == rsvp_protocol && config_.has_address(ip->destination)) {
    outbox_.signalling.push_back({.in_link = link, .packet = {packet.payload.begin(), packet.payload.end()}});
    return;
  }
  end(Fate::delivered, packet, probe);
}

void Switch::end(Fate fate, const Packet& packet, Probe* probe) {
  if (fate != Fate::delivered && fate != Fate::forwarded) {
    ++drops_[fate];
  }
  if (probe != nullptr && probe->message.empty()) {
    Probe reply = *probe;
    reply.fate = fate;
    reply.position = static_cast<std::uint8_t>(reply.hops.size() - 1);
    pass_back(std::move(reply));
  } else if (fate == Fate::delivered) {
    outbox_.delivered.emplace_back(packet.payload.begin(), packet.payload.end());
  }
}

void Switch::pass_back(Probe reply) {
  if (reply.position == 0 && !reply.message.empty()) {
    outbox_.signalling.push_back({.packet = std::move(reply.message)});
    return;
  }
  if (reply.position == 0) {
    outbox_.replies.push_back(std::move(reply));
    return;
  }
  const PortId link = reply.hops[reply.position--].in_link;
  if (ports_.contains(link)) {
    transmit(link, {{link_channel_label}, 1, channel_payload(Channel::reply, &reply)});
  }
}

bool Switch::send(const std::string& lsp, ByteView payload) {
  Bank::Ingress* ingress = ingress_for(lsp);
  if (ingress != nullptr) {
    ingress->traffic.count(payload.size());
    forward(ingress->entry.out, {.payload = payload}, nullptr);
  }
  return ingress != nullptr;
}

bool Switch::send_probe(const std::string& lsp, std::uint64_t id, bool reply_from_each_hop) {
  Bank::Ingress* ingress = ingress_for(lsp);
  if (ingress != nullptr) {
    Probe probe{id, reply_from_each_hop, {{config_.name}}};
    ingress->traffic.count(0);
    forward(ingress->entry.out, {}, &probe);
  }
  return ingress != nullptr;
}

void Switch::send_signalling(const Tunnelled& message) {
  Probe envelope{.hops = {{config_.name}}, .message = message.packet};
  if (const IngressEntry* bypass = bypasses_.find(message.bypass)) {
    forward(bypass->out, {.payload = message.packet}, bypass->bypass->retraceable ? &envelope : nullptr);
  } else if (!message.way.empty() && message.way.size() <= LspSpec::max_hops) {
    for (const PortId link : message.way) {
      envelope.hops.push_back({"", link});
    }
    envelope.position = static_cast<std::uint8_t>(message.way.size());
    pass_back(std::move(envelope));
  }
}

bool Switch::is_lit(PortId link) const {
  const auto port = ports_.find(link);
  return port != ports_.end() && port->second.state != LinkState::down;
}

void Switch::list_dark_links() {
  // While a network starts, most links are dark and carry nothing.
  const bool has_entries = !bank_.correlators().empty() || !bank_.ingresses().empty();
  std::vector<Interface> dark;
  for (const auto& [id, port] : ports_) {
    if (port.state == LinkState::down && (port.was_lit || has_entries)) {
      dark.insert(dark.end(), {config_.local_end(config_.link(id)), config_.remote_end(config_.link(id))});
    }
  }
  alarms_.set_own(std::move(dark));
  heed_alarms();
}

void Switch::heed_alarms() {
  if (alarms_.take_change()) {
    selector_.alarms_changed();
  }
}

void Switch::flood(ByteView alarm, std::optional<PortId> came_by) {
  for (const auto& [link, port] : ports_) {
    if (link != came_by && port.state != LinkState::down && config_.link(link).abilities.keepalives) {
      transmit(link, {{link_channel_label}, 1, alarm});
    }
  }
}

void Switch::transmit(PortId link, const Packet& packet) {
  if (!ports_.at(link).is_blocked()) {
    outbox_.packets.emplace_back(link, encode(packet));
  }
}

void Switch::set_state(PortId link, LinkState state) {
  Port& port = ports_.at(link);
  if (std::exchange(port.state, state) != state) {
    port.was_lit = port.was_lit || state == LinkState::up;
    outbox_.link_changes.emplace_back(link, state);
    list_dark_links();
    if (const LinkConfig& config = config_.link(link); state == LinkState::up && config.abilities.keepalives) {
      for (const Bytes& alarm : alarms_.naming(config_.local_end(config))) {
        transmit(link, {{link_channel_label}, 1, alarm});
      }
    }
  }
}

void Switch::set_cut(PortId link, bool cut) {
  ports_.at(link).cut = cut;
  reconsider(link);
}

void Switch::set_dark(PortId link, bool dark) {
  if (std::exchange(ports_.at(link).dark, dark) != dark) {
    reconsider(link);
  }
}

void Switch::reconsider(PortId link) {
  const bool blocked = ports_.at(link).is_blocked();
  if (blocked || !config_.link(link).abilities.keepalives) {
    set_state(link, blocked ? LinkState::down : LinkState::up);
  } else {
    transmit(link, {{link_channel_label}, 1, channel_payload(Channel::greeting)});
  }
}

void Switch::advance(TimePoint now) {
  if (now >= next_keepalive_) {
    send_keepalives(now);
    list_dark_links();
  }
  if (const auto alarm = alarms_.advance(now)) {
    flood(*alarm, std::nullopt);
  }
  heed_alarms();
  selector_.advance(now);
}

void Switch::send_keepalives(TimePoint now) {
  // Silence is counted in keepalives that this switch sends, not in time, so a stall here is not taken for a cut.
  next_keepalive_ = now + config_.keepalive;
  for (auto& [link, port] : ports_) {
    if (!config_.link(link).abilities.keepalives) {
      continue;
    }
    port.missed = std::min(port.missed + 1, tolerance + 1);
    if (port.missed > tolerance) {
      set_state(link, LinkState::down);
    }
    const Channel channel = port.state == LinkState::up ? Channel::keepalive : Channel::greeting;
    transmit(link, {{link_channel_label}, 1, channel_payload(channel)});
  }
}

}  // namespace gmpls::aols
