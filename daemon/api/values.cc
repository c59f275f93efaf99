#include "daemon/api/values.h"

#include <cmath>

#include <fmt/core.h>

#include "daemon/api/requests.h"
#include "lib/base/overloaded.h"
#include "lib/network/input_error.h"

namespace gmpls::api {
namespace {

template <typename Small>
Small within(std::uint32_t value, std::uint32_t most, std::string_view what) {
  if (value > most) {
    throw InputError(fmt::format("{} of {} is over the limit of {}", what, value, most));
  }
  return static_cast<Small>(value);
}

void put(v1::Entry* out, const EntryKey& key) {
  if (key.in_link) {
    out->set_in_port(raw(*key.in_link));
  }
  out->set_label(raw(key.label));
}

EntryKey key_of(const v1::Entry& entry) {
  return {if_set(entry.has_in_port(), PortId{entry.in_port()}), Label{entry.label()}};
}

Interface interface_in(const std::string& text) {
  const auto interface = parse_interface(text);
  if (!interface) {
    throw InputError(fmt::format("'{}' is not the address of a link", text));
  }
  return *interface;
}

void put(v1::PathOrder* out, PathOrder order) {
  out->set_number(order.number);
  out->set_standby(order.standby);
}

template <typename Message>
void put_hold(Message* out, std::optional<std::chrono::milliseconds> hold) {
  if (hold) {
    out->set_revert_after(hold->count());
  }
}

template <typename Message>
std::optional<std::chrono::milliseconds> hold_in(const Message& message) {
  constexpr std::int64_t longest = std::int64_t{1} << 40U;
  return if_set(message.has_revert_after(),
                std::chrono::milliseconds(std::clamp<std::int64_t>(message.revert_after(), 0, longest)));
}

void put_roles(v1::Ingress* out, const IngressEntry& entry) {
  out->set_wants_repair(entry.wants_repair);
  if (entry.target) {
    v1::PingTarget* target = out->mutable_target();
    target->set_endpoint(entry.target->endpoint.value);
    target->set_tunnel_id(entry.target->tunnel_id);
    target->set_lsp_id(entry.target->lsp_id);
    target->set_extended_tunnel_id(entry.target->extended_tunnel_id);
    target->set_sender(entry.target->sender.value);
  }
  if (entry.path) {
    v1::PathRole* role = out->mutable_path();
    role->set_traffic(entry.path->traffic);
    role->set_standby(entry.path->standby);
    for (const Interface end : entry.path->links) {
      role->add_links(to_string(end));
    }
    if (entry.path->order) {
      put(role->mutable_order(), *entry.path->order);
    }
    put_hold(role, entry.path->revert_after);
  }
  if (entry.bypass) {
    v1::BypassRole* role = out->mutable_bypass();
    role->set_port(raw(entry.bypass->port));
    role->set_merge_point(entry.bypass->merge_point.value);
    role->set_skips_node(entry.bypass->skips_node);
    role->set_retraceable(entry.bypass->retraceable);
    for (const auto& [label, instead] : entry.bypass->relabelled) {
      v1::BypassRole::Relabelled* item = role->add_relabelled();
      item->set_label(raw(label));
      api::put(item->mutable_instead(), instead);
    }
  }
}

IngressEntry ingress_of(const v1::Ingress& ingress) {
  IngressEntry entry{ingress.name(),
                     get(ingress.to()),
                     {ingress.bandwidth()},
                     get(ingress.out()),
                     if_set(ingress.has_returning(), Label{ingress.returning()})};
  entry.wants_repair = ingress.wants_repair();
  if (const v1::PingTarget& target = ingress.target(); ingress.has_target()) {
    entry.target.emplace({{target.endpoint()},
                          static_cast<std::uint16_t>(target.tunnel_id()),
                          static_cast<std::uint16_t>(target.lsp_id()),
                          target.extended_tunnel_id(),
                          {target.sender()}});
  }
  if (const v1::PathRole& role = ingress.path(); ingress.has_path()) {
    entry.path.emplace({role.traffic(),
                        role.standby(),
                        {},
                        if_set(role.has_order(), PathOrder{role.order().number(), role.order().standby()}),
                        hold_in(role)});
    std::ranges::transform(role.links(), std::back_inserter(entry.path->links), interface_in);
  }
  if (const v1::BypassRole& role = ingress.bypass(); ingress.has_bypass()) {
    entry.bypass.emplace({PortId{role.port()}, {role.merge_point()}, role.skips_node(), {}, role.retraceable()});
    for (const v1::BypassRole::Relabelled& item : role.relabelled()) {
      entry.bypass->relabelled[Label{item.label()}] = get_stack(item.instead());
    }
  }
  return entry;
}

WavelengthOptions wavelength_of(const v1::WavelengthOptions& options) {
  const WavelengthOptions usual;
  return {options.scheme().empty() ? usual.scheme : options.scheme(),
          options.cost().empty() ? usual.cost : options.cost(),
          options.random_ties() ? TieBreak::random : TieBreak::first_fit, options.bidirectional(),
          options.has_retries()
              ? within<std::uint32_t>(options.retries(), WavelengthOptions::max_retries, "a count of retries")
              : usual.retries};
}

}  // namespace

void put(Numbers* out, const LabelStack& stack) {
  for (const Label label : stack) {
    out->Add(raw(label));
  }
}

LabelStack get_stack(const Numbers& labels) {
  LabelStack stack;
  for (const std::uint32_t label : labels) {
    stack.push_back(Label{label});
  }
  return stack;
}

Depth get_depth(std::uint32_t depth) { return within<Depth>(depth, max_depth, "a stack depth"); }

std::vector<Depth> get_depths(const Numbers& depths) {
  std::vector<Depth> all;
  for (const std::uint32_t depth : depths) {
    all.push_back(get_depth(depth));
  }
  return all;
}

std::uint8_t get_priority(std::uint32_t priority) {
  return within<std::uint8_t>(priority, lowest_priority, "a priority");
}

void put(v1::Rules* out, const Rules& rules) {
  out->set_per_platform(rules.label_space == LabelSpace::per_platform);
  out->set_php(rules.php);
  if (rules.max_stack) {
    out->set_max_stack(*rules.max_stack);
  }
  put(out->mutable_distance(), {rules.metric, rules.extra_delay, rules.max_stretch, rules.stretch_by});
}

Rules get(const v1::Rules& rules) {
  return get(rules.distance())
      .applied_to({rules.per_platform() ? LabelSpace::per_platform : LabelSpace::per_fibre, rules.php(),
                   if_set(rules.has_max_stack(), get_depth(rules.max_stack()))});
}

void put(Repeated<v1::Output>* out, const Outputs& outputs) {
  for (const Output& output : outputs) {
    v1::Output* item = out->Add();
    item->set_port(raw(output.link));
    put(item->mutable_push(), output.push);
  }
}

Outputs get(const Repeated<v1::Output>& outputs) {
  Outputs all;
  for (const v1::Output& output : outputs) {
    all.push_back({PortId{output.port()}, get_stack(output.push())});
  }
  return all;
}

void put(v1::TableChange* out, const SwitchChange& change) {
  std::visit(Overloaded{
                 [&](const AddEntry& add) {
                   v1::Entry* entry = out->mutable_entry();
                   put(entry, add.key);
                   entry->set_deliver(add.action.deliver);
                   put(entry->mutable_out(), add.action.out);
                   entry->set_own(add.sharing == Sharing::own);
                 },
                 [&](const RemoveEntry& remove) { put(out->mutable_removed_entry(), remove.key); },
                 [&](const IngressEntry& entry) {
                   v1::Ingress* ingress = out->mutable_ingress();
                   ingress->set_name(entry.name);
                   put(ingress->mutable_to(), entry.egresses);
                   ingress->set_bandwidth(entry.bandwidth.bps);
                   put(ingress->mutable_out(), entry.out);
                   if (entry.returning) {
                     ingress->set_returning(raw(*entry.returning));
                   }
                   put_roles(ingress, entry);
                 },
                 [&](const RemoveIngress& remove) { out->set_removed_ingress(remove.name); },
             },
             change);
}

SwitchChange get(const v1::TableChange& change) {
  if (const v1::Entry& entry = change.entry(); change.has_entry()) {
    return AddEntry{key_of(entry), {entry.deliver(), get(entry.out())}, sharing(entry.own())};
  }
  if (change.has_ingress()) {
    return ingress_of(change.ingress());
  }
  if (change.has_removed_entry()) {
    return RemoveEntry{key_of(change.removed_entry())};
  }
  return RemoveIngress{change.removed_ingress()};
}

v1::LinkState to_api(LinkState state) {
  return state == LinkState::up     ? v1::LINK_STATE_UP
         : state == LinkState::down ? v1::LINK_STATE_DOWN
                                    : v1::LINK_STATE_UNKNOWN;
}

LinkState get(v1::LinkState state) {
  return state == v1::LINK_STATE_UP     ? LinkState::up
         : state == v1::LINK_STATE_DOWN ? LinkState::down
                                        : LinkState::unknown;
}

v1::Install to_api(Install install) { return install == Install::push ? v1::INSTALL_PUSH : v1::INSTALL_SIGNAL; }
Install get(v1::Install install) { return install == v1::INSTALL_PUSH ? Install::push : Install::signal; }

v1::LspState to_api(LspPhase phase) {
  return phase == LspPhase::up     ? v1::LSP_STATE_UP
         : phase == LspPhase::down ? v1::LSP_STATE_DOWN
                                   : v1::LSP_STATE_PENDING;
}

void put(v1::Tunnelled* out, const Tunnelled& message) {
  out->set_bypass(message.bypass);
  for (const PortId port : message.way) {
    out->add_way(raw(port));
  }
  out->set_in_port(raw(message.in_link));
  out->set_packet(std::string(as_text(message.packet)));
}

Tunnelled get(const v1::Tunnelled& message) {
  Tunnelled out{message.bypass(), {}, PortId{message.in_port()}, {message.packet().begin(), message.packet().end()}};
  for (const std::uint32_t port : message.way()) {
    out.way.push_back(PortId{port});
  }
  return out;
}

void put(v1::Selection* out, const Selection& selection) {
  out->set_traffic(selection.traffic);
  out->set_on_standby(selection.on_standby);
}

void put(v1::Protection* out, const Protection& protection) {
  out->set_kind(static_cast<v1::Protection::Kind>(protection.kind));
  out->set_node_disjoint(protection.disjoint == Disjoint::node);
  out->set_role(static_cast<v1::Protection::Role>(protection.role));
  if (protection.order != PathOrder()) {
    put(out->mutable_order(), protection.order);
  }
  if (protection.is_bypass()) {
    out->set_bypassed(to_string(protection.bypassed));
  }
}

Protection get(const v1::Protection& protection) {
  if (!v1::Protection::Kind_IsValid(protection.kind()) || !v1::Protection::Role_IsValid(protection.role())) {
    throw InputError("this version does not know that kind of protection");
  }
  return {static_cast<Protect>(protection.kind()),
          protection.node_disjoint() ? Disjoint::node : Disjoint::link,
          static_cast<Protection::Role>(protection.role()),
          {protection.order().number(), protection.order().standby()},
          parse_interface(protection.bypassed()).value_or(Interface())};
}

void put(v1::LspOptions* out, const LspOptions& options) {
  out->set_generalized(options.generalized);
  for (const LabelRange range : options.label_set ? options.label_set->ranges() : std::span<const LabelRange>()) {
    v1::LabelRange* item = out->add_label_set();
    item->set_first(raw(range.first));
    item->set_last(raw(range.last));
  }
  if (options.suggested_label) {
    out->set_suggested_label(raw(*options.suggested_label));
  }
  for (const LabelCost cost : options.suggested_vector) {
    v1::LabelCost* item = out->add_suggested_vector();
    item->set_label(raw(cost.label));
    item->set_cost(cost.cost);
  }
  out->set_setup_priority(options.setup_priority);
  out->set_holding_priority(options.holding_priority);
  if (options.affinities) {
    out->mutable_affinities()->set_exclude_any(options.affinities->exclude_any);
    out->mutable_affinities()->set_include_any(options.affinities->include_any);
    out->mutable_affinities()->set_include_all(options.affinities->include_all);
  }
  out->set_admin_down(options.admin_down);
  if (options.protection != Protection()) {
    put(out->mutable_protection(), options.protection);
  }
  if (const auto& chosen = options.wavelength) {
    v1::WavelengthOptions* item = out->mutable_wavelength();
    item->set_scheme(chosen->scheme);
    item->set_cost(chosen->cost);
    item->set_random_ties(chosen->ties == TieBreak::random);
    item->set_bidirectional(chosen->bidirectional);
    item->set_retries(chosen->retries);
  }
}

LspOptions get(const v1::LspOptions& options) {
  LspOptions out{.generalized = options.generalized(), .admin_down = options.admin_down()};
  for (const v1::LabelRange& range : options.label_set()) {
    if (range.first() > range.last()) {
      throw InputError(fmt::format("the label range {}-{} runs backwards", range.first(), range.last()));
    }
    (out.label_set ? out.label_set.edit() : out.label_set.emplace())
        .insert({Label{range.first()}, Label{range.last()}});
  }
  out.suggested_label = if_set(options.has_suggested_label(), Label{options.suggested_label()});
  for (const v1::LabelCost& cost : options.suggested_vector()) {
    out.suggested_vector.push_back({Label{cost.label()}, cost.cost()});
  }
  out.setup_priority = options.has_setup_priority() ? get_priority(options.setup_priority()) : lowest_priority;
  out.holding_priority = options.has_holding_priority() ? get_priority(options.holding_priority()) : out.setup_priority;
  out.wavelength = options.has_wavelength() ? std::optional(wavelength_of(options.wavelength())) : std::nullopt;
  out.protection = get(options.protection());
  const v1::Affinities& masks = options.affinities();
  out.affinities =
      if_set(options.has_affinities(), Affinities{masks.exclude_any(), masks.include_any(), masks.include_all()});
  return out;
}

void put(Repeated<v1::RouteHop>* out, const std::vector<RouteHop>& route) {
  for (const RouteHop& hop : route) {
    v1::RouteHop* item = out->Add();
    item->set_address(hop.interface.address.value);
    item->set_index(hop.interface.index);
    item->set_depth(hop.depth);
    item->set_loose(hop.loose);
  }
}

std::vector<RouteHop> get(const Repeated<v1::RouteHop>& route) {
  std::vector<RouteHop> hops;
  hops.reserve(route.size());
  for (const v1::RouteHop& hop : route) {
    hops.push_back({{{hop.address()}, hop.index()}, get_depth(hop.depth()), hop.loose()});
  }
  return hops;
}

void put(v1::LspSpec* out, const LspSpec& spec) {
  out->set_name(spec.name);
  out->set_ingress(spec.ingress);
  put(out->mutable_egresses(), spec.egresses);
  out->set_endpoint(spec.endpoint.value);
  out->set_bandwidth(spec.bandwidth.bps);
  put(out->mutable_route(), spec.route);
  out->set_own(spec.sharing == Sharing::own);
  out->set_install(to_api(spec.install));
  out->set_pinned(spec.pinned);
  out->set_instance(spec.instance);
  out->set_depths_given(spec.depths_given);
  put_hold(out, spec.revert_after);
  if (spec.options != LspOptions()) {
    put(out->mutable_options(), spec.options);
  }
}

LspSpec get(const v1::LspSpec& spec) {
  LspSpec out{spec.name(), spec.ingress(), get(spec.egresses()), {spec.endpoint()}, {spec.bandwidth()}};
  if (out.egresses.empty() || out.bandwidth < Rate{} || out.bandwidth > max_rate) {
    throw InputError(fmt::format("the LSP '{}' has no egress, or an impossible bandwidth", spec.name()));
  }
  out.route = get(spec.route());
  out.sharing = sharing(spec.own());
  out.install = get(spec.install());
  out.pinned = spec.pinned();
  out.instance = spec.instance();
  out.depths_given = spec.depths_given();
  out.options = get(spec.options());
  out.revert_after = hold_in(spec);
  return out;
}

void put(v1::LspKey* out, const rsvp::LspKey& key) {
  out->set_endpoint(key.session.endpoint.value);
  out->set_tunnel_id(key.session.tunnel_id);
  out->set_extended_tunnel_id(key.session.extended_tunnel_id);
  out->set_sender(key.sender.address.value);
  out->set_lsp_id(key.sender.lsp_id);
}

rsvp::LspKey get(const v1::LspKey& key) {
  return {{{key.endpoint()}, 0, static_cast<std::uint16_t>(key.tunnel_id()), key.extended_tunnel_id()},
          {{key.sender()}, static_cast<std::uint16_t>(key.lsp_id())}};
}

}  // namespace gmpls::api
