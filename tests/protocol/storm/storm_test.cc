// GMPLS_SEEDS=FIRST-LAST runs other seeds. A single one prints its history if it fails.
#include "tests/protocol/storm/storm.h"

namespace gmpls::test {
namespace {

TEST(FaultSimulation, NothingIsLostMisdeliveredOrLeftBehind) {
  const char* given = std::getenv("GMPLS_SEEDS");
  const std::string range = given != nullptr ? given : "1-200";
  const std::uint64_t first = std::stoull(range);
  const std::uint64_t last = std::stoull(range.substr(range.find('-') + 1));
  for (std::uint64_t seed = first; seed <= last; ++seed) {
    Storm storm(seed);
    EXPECT_EQ(storm.run(), "") << "seed " << seed << (first == last ? "\n" + storm.history() : "");
  }
}

TEST(FaultSimulation, DrawsEveryKindOfFaultAndRequest) {
  std::map<std::string, std::size_t> tally;
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    Storm storm(seed);
    storm.run();
    for (const auto& [kind, count] : storm.tally()) {
      tally[kind] += count;
    }
  }
  for (const char* kind :
       {"freeze daemon", "freeze switch", "freeze the PCE", "lost reply", "power loss", "reload", "reused name", "tree",
        "wavelength LSP", "force", "drain", "shut or open", "lull", "path protection", "local protection",
        "protected LSP held against a failure", "homecoming", "LSP held against its former route"}) {
    EXPECT_GT(tally[kind], 0) << kind;
  }
}

TEST(FaultSimulation, ASeedReplaysExactly) {
  Storm once(7);
  Storm again(7);
  once.run();
  again.run();
  EXPECT_EQ(once.history(), again.history());
  EXPECT_GT(once.history().size(), 1000);
}

bool catches(const Storm::Sabotage& sabotage, std::string_view wanted) {
  for (std::uint64_t seed = 1; seed <= 400; ++seed) {
    if (Storm(seed, sabotage).run().find(wanted) != std::string::npos) {
      return true;
    }
  }
  return false;
}

TEST(FaultSimulation, CatchesAPceThatWaitsForAHungNode) {
  const auto sabotage = [](sim::Cluster& cluster) {
    pce::Settings& settings = cluster.ask_pce().settings;
    settings.node_timeout = settings.install_timeout = 1h;
  };
  EXPECT_TRUE(catches(sabotage, "has a free route, and stays down"));
}

TEST(FaultSimulation, CatchesLspsThatStayOnTheirDetours) {
  const auto sabotage = [](sim::Cluster& cluster) {
    for (auto& [name, record] : cluster.ask_pce().records) {
      record.working.home.reset();
    }
  };
  EXPECT_TRUE(catches(sabotage, "has not returned to its route"));
  EXPECT_TRUE(catches(sabotage, "after the repair"));
}

TEST(FaultSimulation, CatchesAReusedNameThatKeepsTheOldEntries) {
  // Each new LSP gets the id 1, and a node that was away is put right only by what it reports.
  const auto sabotage = [](sim::Cluster& cluster) {
    pce::State& state = cluster.ask_pce();
    state.last_instance = 0;
    for (auto& [name, peer] : state.peers) {
      if (peer.presence == pce::Peer::Presence::absent) {
        std::erase_if(peer.debts, [](const auto& debt) { return !debt.second.disowned; });
      }
    }
  };
  EXPECT_TRUE(catches(sabotage, "the audit finds: no LSP uses the label"));
}

TEST(FaultSimulation, CatchesARerouteThatForgetsItsDepths) {
  const auto sabotage = [](sim::Cluster& cluster) {
    for (auto& [name, record] : cluster.ask_pce().records) {
      record.request.depths_given = false;
      record.working.home.reset();
    }
  };
  EXPECT_TRUE(catches(sabotage, "has lost the depths that it was given"));
}

TEST(FaultSimulation, CatchesASwitchThatKeepsOldEntries) {
  const auto sabotage = [](sim::Cluster& cluster) {
    cluster.conditions.on_batch = [](NodeId, SwitchBatch& batch) {
      std::erase_if(batch.changes,
                    [](const SwitchChange& change) { return std::holds_alternative<RemoveEntry>(change); });
    };
  };
  EXPECT_TRUE(catches(sabotage, "labels, and its switch"));
}

TEST(FaultSimulation, CatchesALabelThatIsOffByOne) {
  const auto sabotage = [](sim::Cluster& cluster) {
    cluster.conditions.on_batch = [](NodeId, SwitchBatch& batch) {
      for (SwitchChange& change : batch.changes) {
        if (auto* ingress = std::get_if<IngressEntry>(&change); ingress != nullptr && !ingress->out[0].push.empty()) {
          ingress->out[0].push[0] = Label{raw(ingress->out[0].push[0]) ^ 1U};
        }
      }
    };
  };
  EXPECT_TRUE(catches(sabotage, "misdelivered"));
}

TEST(FaultSimulation, CatchesASwitchThatKnowsNoStandby) {
  const auto sabotage = [](sim::Cluster& cluster) {
    cluster.conditions.on_batch = [](NodeId, SwitchBatch& batch) {
      for (SwitchChange& change : batch.changes) {
        if (auto* ingress = std::get_if<IngressEntry>(&change)) {
          ingress->path.reset();
        }
      }
    };
  };
  EXPECT_TRUE(catches(sabotage, "one failure has stopped it"));
}

TEST(FaultSimulation, CatchesAStoreThatForgets) {
  const auto sabotage = [](sim::Cluster& cluster) {
    cluster.conditions.on_datagram = [&cluster](NodeId, const rsvp::Datagram&) {
      cluster.pce_store() = {};
      return true;
    };
  };
  EXPECT_TRUE(catches(sabotage, "was acknowledged, and is lost"));
}

}  // namespace
}  // namespace gmpls::test
