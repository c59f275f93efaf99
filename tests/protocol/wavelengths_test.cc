// Wavelength LSPs, through the codec, the engines, the switches and the PCE.

#include <random>

#include "lib/pce/batch.h"
#include "lib/rsvp/wire/frame.h"
#include "lib/rsvp/wire/label_set_parts.h"
#include "plugins/preferences/preferences.h"
#include "tests/protocol/pce_scenario.h"

namespace gmpls::test {
namespace {

const PreferenceRegistry& builtin_preferences() {
  static const PreferenceRegistry registry = load_preferences();
  return registry;
}

class Optical : public Scenario {
 public:
  Optical(std::string_view links, std::uint32_t wavelengths, std::uint32_t converters, const Tweak& more = {})
      : Scenario(links, [&](NodeConfig& node) {
          node.converters = converters;
          for (LinkConfig& port : node.links) {
            port.wavelengths = wavelengths;
          }
          if (more) {
            more(node);
          }
        }) {
    use_preferences(builtin_preferences());
  }

  LspSpec light(const std::string& name, std::string_view route, const WavelengthOptions& options = {}) const {
    LspSpec made = spec(name, route, {});
    made.options.wavelength = options;
    return made;
  }
  /// With LSPs of one hop.
  void occupy(const std::string& hop, std::string_view list) {
    for (const Channel channel : parse_channels(list)) {
      LspSpec one = light(hop + std::to_string(raw(channel)), hop);
      one.options.label_set = labels_of(ChannelSet(channel));
      ASSERT_EQ(signal(one), "");
    }
  }
  /// Signals both at the same instant, and returns their faults.
  std::vector<std::string> race(const LspSpec& one, const LspSpec& other) {
    std::vector<std::string> faults;
    for (const LspSpec& each : {one, other}) {
      ask(id(each.ingress.front())).set_lsp(each, now(), [&](const control::Reply& reply) {
        faults.push_back(reply.fault ? reply.fault->cause : "");
      });
    }
    run_for(1s);
    std::ranges::sort(faults);
    return faults;
  }
  /// What the switches do with the LSP, hop by hop.
  std::vector<int> channels(char ingress, const std::string& name) const {
    std::vector<int> found;
    const aols::Bank* bank = &optical_switch(id(ingress))->bank();
    NodeId at = id(ingress);
    for (Outputs out = bank->ingresses().at(name).entry.out; !out.empty();) {
      found.push_back(raw(channel_of(out[0].push[0])));
      at = id(config(at).link(out[0].link).neighbour.front());
      out = optical_switch(at)->bank().correlators().at({opposite(out[0].link), out[0].push[0]}).action.out;
    }
    return found;
  }
  std::uint32_t converters() const {
    std::uint32_t total = 0;
    for (const NodeId node : node_ids()) {
      total += optical_switch(node)->bank().spectrum().converters_in_use();
      EXPECT_EQ(optical_switch(node)->bank().spectrum().converters_in_use(),
                agent(node)->resources().forwarding.spectrum().converters_in_use());
    }
    return total;
  }
  std::string used(char from, char to) const {
    return to_string(agent(id(from))->resources().forwarding.spectrum().used_out(link(from, to).id));
  }
  std::string reverse_of(char ingress, const std::string& name) const {
    const rsvp::LspKey key = *agent(id(ingress))->engine().active_key(name);
    return reverse_name(to_string(key.sender.address), key.session.tunnel_id, key.sender.lsp_id);
  }
  /// The last Path that the node sent.
  rsvp::Path path_from(char node) const { return sent_by<rsvp::Path>(node).back(); }
};

std::string vector_text(const rsvp::Path& path) {
  std::string text;
  for (const LabelCost item : path.suggested_vector->costs) {
    text += std::to_string(raw(channel_of(item.label))) + ":" + std::to_string(item.cost) + " ";
  }
  return text;
}

TEST(Wavelengths, LabelsAreThoseOfRfc6205) {
  // Grid 1, spacing 2 (50 GHz), identifier 0, n = 5.
  EXPECT_EQ(raw(label_of(Channel{5})), 0b001'0010'000000000'0000000000000101U);
  EXPECT_EQ(to_string(Channel{5}), "ch 5 (193.35 THz)");
  for (const char* text : {"0", "0-127", "1,3-5,63-64,127"}) {
    EXPECT_EQ(to_string(channels_of(labels_of(parse_channels(text)))), text);
  }
  for (const char* text : {"", "128", "5-3", "1,", "x", "-1"}) {
    EXPECT_THROW(parse_channels(text), InputError) << text;
  }
}

// The paper's wavelength k is channel k - 1.
TEST(Wavelengths, ThePapersFigureOne) {
  Optical net("AB BC CD", 4, 1);
  net.occupy("AB", "2");
  net.occupy("BC", "1");
  net.occupy("CD", "1,3");
  ASSERT_EQ(net.signal(net.light("x", "ABCD")), "");
  EXPECT_EQ(vector_text(net.path_from('A')), "0:0 1:0 3:0 ");
  EXPECT_EQ(vector_text(net.path_from('B')), "0:0 2:1 3:0 ");
  EXPECT_EQ(vector_text(net.path_from('C')), "0:0 2:1 ");
  EXPECT_THAT(net.channels('A', "x"), ElementsAre(0, 0, 0));
  EXPECT_EQ(net.converters(), 0);
  ASSERT_EQ(net.signal(net.light("y", "ABCD")), "");
  EXPECT_THAT(net.channels('A', "y"), ElementsAre(1, 2, 2));
  EXPECT_EQ(net.converters(), 1);
  EXPECT_EQ(net.delivers('A', "y"), "D");
  EXPECT_THAT(net.signal(net.light("z", "ABCD")), HasSubstr("24/11"));
}

TEST(Wavelengths, EachSchemeSendsItsObjectsAndMakesItsChoice) {
  const std::map<std::string, std::vector<int>> chosen{
      {"np", {1, 1, 0}}, {"ls", {1, 1, 0}}, {"sl", {2, 2, 2}}, {"sv", {2, 2, 2}}};
  for (const auto& [scheme, channels] : chosen) {
    Optical net("AB BC CD", 4, 1);
    net.occupy("AB", "0");
    net.occupy("BC", "0");
    net.occupy("CD", "1");
    ASSERT_EQ(net.signal(net.light("x", "ABCD", {scheme})), "");
    const rsvp::Path path = net.path_from('B');
    EXPECT_EQ(path.label_set.unboxed().has_value(), scheme != "np");
    EXPECT_EQ(path.suggested_label.has_value(), scheme == "sl");
    EXPECT_EQ(path.suggested_vector.unboxed().has_value(), scheme == "sv");
    EXPECT_EQ(net.channels('A', "x"), channels) << scheme;
  }
  Optical net("AB", 4, 1);
  EXPECT_THAT(net.signal(net.light("x", "AB", {"svv"})), HasSubstr("unknown scheme"));
}

/// Tries every assignment. `penalty` is by hop and channel.
std::optional<std::uint32_t> least_cost(const std::vector<ChannelSet>& free, const std::vector<bool>& converts,
                                        const std::vector<std::vector<std::uint32_t>>& penalty, std::size_t hop = 0,
                                        Channel before = {}) {
  std::optional<std::uint32_t> least = hop == free.size() ? std::optional(0U) : std::nullopt;
  for (const Channel channel : hop == free.size() ? ChannelSet() : free[hop]) {
    const bool changes = hop > 0 && channel != before;
    if (const auto rest =
            changes && !converts[hop] ? std::nullopt : least_cost(free, converts, penalty, hop + 1, channel)) {
      least = std::min(least.value_or(UINT32_MAX), *rest + (changes ? 1 : 0) + penalty[hop][raw(channel)]);
    }
  }
  return least;
}

TEST(Wavelengths, TheSuggestedVectorFindsTheCheapestAssignment) {
  constexpr std::uint32_t width = 4;
  const std::string route = "ABCDEF";
  std::mt19937 random(6);
  std::map<std::optional<std::uint32_t>, int> seen;
  for (int trial = 0; trial < 300; ++trial) {
    const bool impaired = trial % 3 == 2;
    std::vector<bool> converts;
    std::vector<std::vector<std::uint32_t>> penalty(route.size(), std::vector<std::uint32_t>(width));
    for (auto& fibre : penalty) {
      converts.push_back(random() % 4 != 0);
      std::ranges::generate(fibre, [&] { return impaired ? random() % 4 : 0; });
    }
    Optical net("AB BC CD DE EF", width, 0, [&](NodeConfig& node) {
      node.converters = converts[node.name[0] - 'A'] ? 1 : 0;
      node.links.back().penalties = penalty[node.name[0] - 'A'];
    });
    std::vector<ChannelSet> free(route.size() - 1, ChannelSet::first(width));
    for (std::size_t hop = 0; hop < free.size(); ++hop) {
      for (const Channel channel : ChannelSet::first(width)) {
        if (random() % 5 < 2) {
          free[hop].erase(channel);
          net.occupy(route.substr(hop, 2), std::to_string(raw(channel)));
        }
      }
    }
    const WavelengthOptions options{"sv", impaired ? "impairment" : "converters", static_cast<TieBreak>(trial % 2)};
    std::optional<std::uint32_t> cost;
    if (net.signal(net.light("x", route, options)).empty()) {
      cost = net.converters();
      auto fibre = penalty.begin();
      for (const int channel : net.channels('A', "x")) {
        *cost += (*fibre++)[channel];
      }
    }
    ASSERT_EQ(cost, least_cost(free, converts, penalty)) << "trial " << trial;
    seen[cost] += impaired ? 0 : 1;
  }
  for (const auto cost : std::initializer_list<std::optional<std::uint32_t>>{std::nullopt, 0, 1, 2}) {
    EXPECT_GT(seen[cost], 5);
  }
}

TEST(Wavelengths, ALabelSetIsUnderstoodInAllFourForms) {
  using Action = rsvp::LabelSetPart::Action;
  const auto at = [](int channel) { return label_of(static_cast<Channel>(channel)); };
  for (const rsvp::LabelSetPart& part : {rsvp::LabelSetPart{Action::include_list, true, {at(5), at(3)}},
                                         {Action::include_range, true, {at(3), at(6)}},
                                         {Action::exclude_list, true, {at(0), at(1), at(2)}},
                                         {Action::exclude_range, true, {at(0), at(2)}}}) {
    Optical net("AB", 8, 0, Scenario::plain_rsvp);
    net.drop = [](const Scenario::Sent&) { return true; };
    net.ask(NodeId{0}).set_lsp(net.light("x", "AB", {"ls"}), net.now(), [](const control::Reply&) {});
    net.run_for(5ms);
    rsvp::Path path = net.path_from('A');
    path.policy.reset();
    path.label_set.reset();
    Writer body;
    const std::uint8_t ctype = write_body(body, part);
    path.passed_on.push_back({rsvp::Class::label_set, ctype, std::move(body).finish()});
    net.inject('A', 'B', rsvp::Message{path});
    EXPECT_EQ(net.sent_by<rsvp::Resv>('B').at(0).flows[0].label->value, at(3));
  }
  EXPECT_EQ(rsvp::shortest_parts(labels_of(parse_channels("0-31")), true).at(0).action, Action::include_range);
}

TEST(Wavelengths, TheLoserOfACollisionIsToldWhatWouldDoAndFreesEverything) {
  Optical net("AB BC BD", 4, 0);
  const WavelengthOptions once{.retries = 0};
  EXPECT_THAT(net.race(net.light("x", "ABC", once), net.light("y", "ABD", once)),
              ElementsAre("", HasSubstr("acceptable channels: 1-3 (RSVP error 24/6)")));
  const rsvp::ErrorSpec error = net.sent_by<rsvp::ResvErr>('B').at(0).error;
  EXPECT_EQ(error.error, rsvp::errors::unacceptable_label);
  EXPECT_EQ(error.acceptable, labels_of(parse_channels("1-3")));
  EXPECT_EQ(net.used('A', 'B'), "0");
  EXPECT_EQ(net.labels('C') + net.labels('D'), 1);
  net.remove('A', "x");
  net.remove('A', "y");
  EXPECT_EQ(net.leftovers(), "");
  EXPECT_THAT(net.race(net.light("x", "ABC"), net.light("y", "ABD")), ElementsAre("", ""));
  EXPECT_EQ(net.used('A', 'B'), "0-1");
}

TEST(Wavelengths, TwoSetupsCollideOverTheLastConverter) {
  Optical net("AC BC CD CE", 2, 1);
  net.occupy("AC", "0");
  net.occupy("BC", "0");
  net.occupy("CD", "1");
  net.occupy("CE", "1");
  EXPECT_THAT(net.race(net.light("x", "ACD", {.retries = 0}), net.light("y", "BCE", {.retries = 0})),
              ElementsAre("", HasSubstr("24/6")));
  EXPECT_EQ(net.converters(), 1);
}

TEST(Wavelengths, ARefreshCarriesNoPreferenceAndMovesNothing) {
  for (const char* scheme : {"np", "ls", "sl", "sv"}) {
    Optical net("AB BC", 8, 1, Scenario::plain_rsvp);
    net.occupy("AB", "0-3");
    net.occupy("BC", "4-7");
    ASSERT_EQ(net.signal(net.light("x", "ABC", {.scheme = scheme, .ties = TieBreak::random})), "");
    const std::vector<int> channels = net.channels('A', "x");
    for (int channel = 0; channel < 4; ++channel) {
      net.remove('A', "AB" + std::to_string(channel));
      net.remove('B', "BC" + std::to_string(channel + 4));
    }
    net.run_for(1s);
    net.conditions.on_tables_changed = [] { ADD_FAILURE() << "a switch was changed"; };
    net.run_for(600s);
    EXPECT_EQ(net.channels('A', "x"), channels);
    const rsvp::Path path = net.path_from('B');
    EXPECT_TRUE(path.label_set->size() == 1 && !path.suggested_label && !path.suggested_vector);
  }
}

TEST(Wavelengths, ABidirectionalLspFindsAWayBack) {
  for (const std::uint32_t converters : {0, 1}) {
    Optical net("AB BC CD", 4, converters);
    net.occupy("CB", "0");
    net.occupy("DC", "1");
    ASSERT_EQ(net.signal(net.light("x", "ABCD", {.bidirectional = true})), "");
    EXPECT_EQ(net.delivers('A', "x"), "D");
    EXPECT_EQ(net.delivers('D', net.reverse_of('A', "x")), "A");
    EXPECT_EQ(net.channels('D', net.reverse_of('A', "x")),
              converters == 0 ? (std::vector{2, 2, 2}) : (std::vector{0, 1, 0}));
    net.remove('A', "x");
    net.remove('C', "CB0");
    net.remove('D', "DC1");
    EXPECT_EQ(net.leftovers(), "");
  }
  Optical net("AB BC", 1, 1);
  net.occupy("CB", "0");
  EXPECT_THAT(net.signal(net.light("x", "ABC", {.bidirectional = true})), HasSubstr("24/11"));
  net.remove('C', "CB0");
  EXPECT_EQ(net.leftovers(), "");
}

TEST(Wavelengths, RestartsDisturbNoCrossConnect) {
  Optical net("AB BC CD", 8, 4);
  net.occupy("AB", "0-3");
  net.occupy("BC", "4-7");
  net.occupy("CB", "0-2");
  for (const char* scheme : {"np", "sl", "sv"}) {
    ASSERT_EQ(net.signal(net.light(scheme, "ABCD",
                                   {.scheme = scheme, .ties = TieBreak::random, .bidirectional = scheme[0] == 's'})),
              "");
  }
  net.run_for(3s);
  const std::string tables = net.tables();
  const std::uint32_t converters = net.converters();
  net.conditions.on_tables_changed = [&] { EXPECT_EQ(net.tables(), tables); };
  for (const std::string_view nodes : {"A", "B", "C", "D", "BC", "ABCD"}) {
    SCOPED_TRACE(nodes);
    std::ranges::for_each(nodes, [&](char node) { net.kill_daemon(Scenario::id(node)); });
    net.run_for(7s);
    std::ranges::for_each(nodes, [&](char node) { net.start_daemon(Scenario::id(node)); });
    net.run_for(200s);
    ASSERT_EQ(net.tables(), tables);
    EXPECT_EQ(net.converters(), converters);
    EXPECT_EQ(net.agent(NodeId{0})->status("sv")->phase, LspPhase::up);
  }
  net.conditions.on_tables_changed = {};
  net.kill_switch(NodeId{1});
  net.start_switch(NodeId{1});
  net.run_for(1s);
  EXPECT_EQ(net.tables(), tables);
}

TEST(Wavelengths, WhatWasDeletedDuringARestartIsSwept) {
  Optical net("AB BC", 2, 0);
  net.signal(net.light("x", "ABC", {.bidirectional = true}));
  net.run_for(3s);
  net.kill_daemon(NodeId{1});
  net.remove('A', "x");
  net.run_for(10s);
  net.start_daemon(NodeId{1});
  net.run_for(20s);
  EXPECT_EQ(net.leftovers(), "");
  EXPECT_EQ(net.used('B', 'C') + net.used('B', 'A'), "--");
}

TEST(Wavelengths, ThePceRoutesAroundFullAndCutLinksBesidePackets) {
  Optical net("AB BD AC CE DE", 1, 0, [](NodeConfig& node) {
    node.max_labels = 1;
    node.rules = {LabelSpace::per_platform, true};
  });
  net.run_pce();
  ASSERT_EQ(net.add("x", "AD", mbps(10'000), lit), "");
  ASSERT_EQ(net.add("packets", "ABD"), "");
  ASSERT_EQ(net.add("y", "AD", {}, lit), "");
  EXPECT_EQ(net.channels('A', "y").size(), 3);
  EXPECT_THAT(net.add("z", "AD", {}, lit), HasSubstr("free wavelength"));
  net.kill_pce();
  net.run_pce();
  EXPECT_THAT(net.add("z", "ABD", {}, lit), HasSubstr("all 1 wavelengths of the link A>B"));
  EXPECT_EQ(pce::take_snapshot_for_moves(*net.pce()).running.movable.size(), 1);
  EXPECT_THROW(net.add("z", "AD", {},
                       [&](control::Addition& request) {
                         lit(request);
                         request.request.install = Install::push;
                       }),
               InputError);
  net.del("y");
  net.del("packets");
  net.cut('B', 'D');
  net.run_for(1s);
  EXPECT_EQ(net.delivers('A', "x"), "D");
  EXPECT_EQ(net.used('A', 'B') + net.used('A', 'C'), "-0");
  net.del("x");
  EXPECT_EQ(net.leftovers(), "");
}

TEST(Wavelengths, ACrowdOnALossyNetworkIsDeliveredAndLeavesNothing) {
  Optical net("AB BC CD BE CF", 4, 1);
  net.conditions.loss = net.conditions.duplication = 0.1;
  net.conditions.jitter = 3ms;
  const std::vector<std::string> routes{"ABCD", "EBCF", "DCBA", "FCBE", "ABE", "DCF", "BC"};
  std::mt19937 random(2);
  int carried = 0;
  for (int round = 0; round < 20; ++round) {
    std::vector<LspSpec> asked;
    for (int count = 0; count < 12; ++count) {
      asked.push_back(net.light(
          std::to_string(count), routes[random() % routes.size()],
          {.scheme = builtin_preferences().schemes.names()[random() % 4], .bidirectional = random() % 3 == 0}));
      net.ask(Scenario::id(asked.back().ingress[0])).set_lsp(asked.back(), net.now(), [](const control::Reply&) {});
    }
    net.run_for(40s);
    for (const LspSpec& spec : asked) {
      const char ingress = spec.ingress[0];
      if (net.agent(Scenario::id(ingress))->status(spec.name)) {
        ++carried;
        ASSERT_EQ(net.delivers(ingress, spec.name), spec.egresses[0]) << round;
        ASSERT_TRUE(!spec.options.wavelength->bidirectional ||
                    net.delivers(spec.egresses[0][0], net.reverse_of(ingress, spec.name)) == spec.ingress);
        net.remove(ingress, spec.name);
      }
    }
    net.run_for(200s);
    ASSERT_EQ(net.leftovers(), "") << round;
  }
  EXPECT_GT(carried, 120);
}

TEST(Wavelengths, TheSwitchHasItsOwnLimits) {
  NodeConfig config{.links = {{.id = LinkId{1}, .wavelengths = 3}, {.id = LinkId{2}, .wavelengths = 3}},
                    .converters = 1};
  aols::Bank bank(config);
  const auto connect = [&](int in, int out) {
    const Output onward{LinkId{2}, {label_of(static_cast<Channel>(out))}};
    const auto refusals =
        bank.apply({1, false, {AddEntry{{LinkId{1}, label_of(static_cast<Channel>(in))}, {false, {onward}}}}}).refusals;
    return refusals.empty() ? "" : refusals[0].reason;
  };
  EXPECT_EQ(connect(0, 1), "");
  EXPECT_THAT(connect(1, 1), HasSubstr("ch 1 (193.15 THz) is not free"));
  EXPECT_THAT(connect(3, 3), HasSubstr("is not free"));
  EXPECT_THAT(connect(1, 2), HasSubstr("all 1 converters"));
  EXPECT_EQ(connect(0, 0), "");
  EXPECT_EQ(connect(1, 2), "");
}

}  // namespace
}  // namespace gmpls::test
