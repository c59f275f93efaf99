#include "daemon/frr/advertiser.h"

#include <algorithm>

#include <fmt/core.h>

#include "daemon/common/log.h"
#include "daemon/host/ip_tables.h"

namespace gmpls::frr {
namespace {

constexpr std::chrono::milliseconds longest_look_period{1000};

std::int64_t bytes_a_second(Rate rate) { return rate.bps / 8; }

}  // namespace

Advertiser::Advertiser(Loop& loop, const AdvertiserSettings& settings, Source source)
    : damping_(settings.damping),
      source_(std::move(source)),
      vty_(loop, settings.directory + "/zebra.vty"),
      look_(loop, [this] { look_if_due(); }) {
  look_.soon();
}

void Advertiser::look_if_due() {
  if (clock_now() >= next_look_) {
    next_look_ = clock_now() + std::min(damping_.interval, longest_look_period);
    try {
      waiting_ = offers_by_device();
    } catch (const std::system_error& error) {
      complain("any link", error.what());
    }
    send_next();
  }
  look_.no_later_than(next_look_);
}

std::map<std::string, Advertiser::Offer> Advertiser::offers_by_device() const {
  std::map<std::string, Offer> offers;
  const std::vector<host::Address> addresses = host::read_addresses();
  for (const Link& link : source_()) {
    const auto address = std::ranges::find(addresses, link.local_address, &host::Address::local);
    if (address == addresses.end()) {
      continue;
    }
    const auto [place, added] = offers.try_emplace(address->device, Offer{link.capacity, {.time = clock_now()}});
    RateByPriority& unreserved = place->second.advertisement.unreserved;
    if (added) {
      unreserved.fill(link.capacity);
    }
    // The links of a LAN all take from the one device.
    for (std::size_t priority = 0; priority < unreserved.size(); ++priority) {
      unreserved.at(priority) = std::max(Rate{}, unreserved.at(priority) - link.reserved.at(priority));
    }
  }
  return offers;
}

void Advertiser::send_next() {
  while (!vty_.is_busy() && !waiting_.empty()) {
    const auto next = waiting_.extract(waiting_.begin());
    const Offer& offer = next.mapped();
    const auto last = advertised_.find(next.key());
    if (last == advertised_.end() || last->second.capacity != offer.capacity ||
        is_worth_advertising(damping_, last->second.advertisement, offer.advertisement, offer.capacity)) {
      send(next.key(), offer, false);
    }
  }
}

void Advertiser::send(const std::string& device, const Offer& offer, bool raise_maximum) {
  std::vector<std::string> commands{"configure terminal", "interface " + device, "link-params", "enable"};
  if (raise_maximum) {
    commands.push_back(fmt::format("max-bw {}", bytes_a_second(offer.capacity)));
  }
  commands.push_back(fmt::format("max-rsv-bw {}", bytes_a_second(offer.capacity)));
  for (std::size_t priority = 0; const Rate unreserved : offer.advertisement.unreserved) {
    commands.push_back(fmt::format("unrsv-bw {} {}", priority++, bytes_a_second(unreserved)));
  }
  vty_.run(std::move(commands), [this, device, offer, raise_maximum](const Vty::Outcome& outcome) {
    if (outcome.error.empty()) {
      advertised_[device] = offer;
      logged_faults_.erase(device);
    } else if (outcome.refused && !raise_maximum) {
      // FRR lets nothing exceed the interface's own rate, which it only guesses unless it is told.
      send(device, offer, true);
    } else {
      advertised_.erase(device);
      complain(device, outcome.error);
    }
    send_next();
  });
}

void Advertiser::complain(const std::string& device, const std::string& why) {
  if (std::exchange(logged_faults_[device], why) != why) {
    log::warn("advertise.failed", fmt::format("cannot advertise the bandwidth of {}: {}", device, why));
  }
}

}  // namespace gmpls::frr
