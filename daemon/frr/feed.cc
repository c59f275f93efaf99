#include "daemon/frr/feed.h"

#include <fmt/core.h>

#include "daemon/common/log.h"
#include "lib/network/input_error.h"

namespace gmpls::frr {
namespace {

struct Dialect {
  std::string_view daemon;
  std::vector<std::string> commands;
  igp::Database (*read)(const std::vector<std::string>& listings);
};

Dialect dialect_of(FeedSettings::Protocol protocol) {
  using Listings = const std::vector<std::string>&;
  if (protocol == FeedSettings::Protocol::isis) {
    return {"isisd", {"show isis database detail"}, [](Listings all) { return igp::read_isis(all.at(0)); }};
  }
  return {"ospfd", {"show ip ospf database router", "show ip ospf database opaque-area"}, [](Listings all) {
            return igp::read_ospf(all.at(0), all.at(1));
          }};
}

}  // namespace

Feed::Feed(Loop& loop, FeedSettings settings, Handlers handlers)
    : settings_(std::move(settings)),
      handlers_(std::move(handlers)),
      vty_(loop, fmt::format("{}/{}.vty", settings_.directory, dialect_of(settings_.protocol).daemon)),
      poll_(loop, [this] { poll_if_due(); }) {
  poll_.soon();
}

void Feed::poll_if_due() {
  if (clock_now() >= next_poll_) {
    next_poll_ = never;
    vty_.run(dialect_of(settings_.protocol).commands, [this](const Vty::Outcome& outcome) {
      take(outcome);
      next_poll_ = clock_now() + settings_.poll;
      poll_.no_later_than(next_poll_);
    });
  }
  poll_.no_later_than(next_poll_);
}

void Feed::take(const Vty::Outcome& outcome) {
  if (!outcome.error.empty()) {
    fail(outcome.error);
    return;
  }
  // It may have restarted between two polls.
  if (std::exchange(run_, outcome.run).value_or(outcome.run) != outcome.run) {
    handlers_.interrupted();
  }
  const Dialect dialect = dialect_of(settings_.protocol);
  igp::Database database;
  try {
    database = dialect.read(outcome.printed);
  } catch (const InputError& error) {
    fail(fmt::format("the database of {} cannot be read: {}", dialect.daemon, error.what()));
    return;
  }
  if (database.empty()) {
    if (std::exchange(logged_, "empty") != "empty") {
      log::warn("igp.empty", fmt::format("{} has no TE link yet; both ends of one need `mpls-te on` and `link-params`",
                                         dialect.daemon));
    }
  } else if (std::exchange(logged_, "") != "") {
    log::info("igp.connected", fmt::format("{} has {} routers with TE links", dialect.daemon, database.size()));
  }
  handlers_.database(database);
}

void Feed::fail(const std::string& why) {
  if (std::exchange(logged_, why) != why) {
    log::warn("igp.lost", why);
  }
  handlers_.interrupted();
}

}  // namespace gmpls::frr
