#include "tests/protocol/scripted.h"

#include <fmt/core.h>

#include "plugins/preferences/preferences.h"

namespace gmpls::test {

Scripted::Scripted(const Tweak& tweak, std::string_view links)
    : Scenario(links, [&](NodeConfig& config) {
        for (LinkConfig& link : config.links) {
          link.abilities.private_objects = false;
        }
        if (tweak && config.name == "B") {
          tweak(config);
        }
      }) {
  static const PreferenceRegistry preferences = load_preferences();
  use_preferences(preferences);
  for (const NodeId each : node_ids()) {
    kill_daemon(each);
  }
  conditions.on_datagram = [this, tap = conditions.on_datagram](NodeId from, const rsvp::Datagram& datagram) {
    datagrams.push_back(datagram);
    return tap(from, datagram);
  };
  run_for(10ms);
  start_daemon(node);
  run_for(1500ms);
}

rsvp::Path Scripted::path(char egress, std::uint16_t lsp_id, Rate rate) const {
  rsvp::Path made{.session = {router_id(egress), 0, 1, router_id('A').value},
                  .time = {30s},
                  .hop = {link('B', 'A').remote_address, 9},
                  .route = route_of({rsvp::RouteItem::hop({link('B', 'A').local_address})}),
                  .attribute = {{.flags = rsvp::SessionAttribute::shared_explicit, .name = "theirs"}},
                  .sender = {router_id('A'), lsp_id},
                  .tspec = rsvp::TrafficSpec::of(rate, 1500)};
  if (egress == 'C') {
    made.route.edit().push_back(rsvp::RouteItem::hop({link('B', 'C').remote_address}));
  }
  return made;
}

rsvp::Path Scripted::gmpls_path(char egress) const {
  rsvp::Path made = path(egress);
  made.request.generalized = true;
  return made;
}

rsvp::Path Scripted::lambda_path(char egress) const {
  rsvp::Path made = path(egress);
  made.request = {true, rsvp::LabelRequest::lambda_encoding, rsvp::LabelRequest::lambda_switching, 0};
  return made;
}

rsvp::Resv Scripted::resv_for(const rsvp::Path& asked, Label label) const {
  rsvp::Resv resv{asked.session, asked.hop, {30s}, rsvp::Style::shared_explicit};
  resv.hop.address = link('B', 'C').remote_address;
  resv.flows.push_back({asked.tspec, asked.sender, {{label, asked.request.generalized}}});
  resv.flows[0].flowspec->service = rsvp::TrafficSpec::Service::controlled_load;
  return resv;
}

void Scripted::transit(const rsvp::Path& asked, Label label) {
  inject('A', 'B', {asked});
  inject('C', 'B', {resv_for(last<rsvp::Path>(), label)});
}

rsvp::Path Scripted::start_lsp() {
  LspSpec own = spec("x", "BC");
  own.options.generalized = true;
  ask(node).set_lsp(own, now(), [](const control::Reply& reply) { EXPECT_FALSE(reply.fault); });
  run_for(20ms);
  inject('C', 'B', {resv_for(last<rsvp::Path>())});
  return last<rsvp::Path>();
}

void Scripted::inject_numbered(char from, const rsvp::Message& message, std::uint32_t number) {
  inject(from, 'B', *rsvp::encode(message, enterprise, rsvp::refresh_reduction_flag, rsvp::MessageId{7, number, true}));
}

void Scripted::inject_addressed(char from, const Bytes& bytes, rsvp::IpEnds ends) {
  ask(node).engine().receive(link('B', from).id, bytes, now(), ends);
  run_for(20ms);
}

void Scripted::node_hello(char from, const rsvp::Hello& message) {
  inject_addressed(from, rsvp::encode_hello(message, 0), {router_id(from), router_id('B')});
}

rsvp::Datagram Scripted::last_datagram(char to, rsvp::MessageType type) const {
  const auto found = std::find_if(datagrams.rbegin(), datagrams.rend(), [&](const rsvp::Datagram& datagram) {
    return datagram.link == link('B', to).id && rsvp::type_in(datagram.bytes) == type;
  });
  if (found == datagrams.rend()) {
    throw std::out_of_range(fmt::format("no {} went to {}", to_string(type), to));
  }
  return *found;
}

rsvp::Hello Scripted::last_hello(char to) const {
  const Bytes bytes = last_datagram(to, rsvp::MessageType::hello).bytes;
  return *rsvp::hello_in(*rsvp::parse_frame(bytes));
}

std::string Scripted::refusal() const {
  const auto errors = all<rsvp::PathErr>();
  return errors.empty() ? "" : fmt::format("{}/{}", errors.back().error.error.code, errors.back().error.error.value);
}

void Scripted::forget_sent() {
  sent.clear();
  datagrams.clear();
}

rsvp::RouteObject route_of(std::initializer_list<rsvp::RouteItem> items) {
  rsvp::RouteObject route;
  for (const rsvp::RouteItem& item : items) {
    route.push_back(item);
  }
  return route;
}

rsvp::RouteItem label_item(Label label, std::uint8_t flags) {
  return {.type = rsvp::RouteItem::Type::label, .flags = flags, .label_ctype = 2, .label = label};
}

}  // namespace gmpls::test
