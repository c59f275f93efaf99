// Finds a session's state without a walk through the ordered map, whose nodes are large and mostly out of the cache.
//
// Each bucket counts the states whose session falls in it, and remembers one. What it cannot answer, the map does.
#pragma once

#include <array>
#include <optional>

#include "lib/rsvp/wire/objects.h"

namespace gmpls::rsvp {

/// The order of LspKey, with fewer branches.
struct KeyOrder {
  static std::uint64_t start_of(const Session& session) {
    return std::uint64_t{session.endpoint.value} << 32U | std::uint64_t{session.call_id} << 16U | session.tunnel_id;
  }
  bool operator()(const LspKey& left, const LspKey& right) const {
    const std::uint64_t one = start_of(left.session);
    const std::uint64_t other = start_of(right.session);
    return one != other ? one < other : left < right;
  }
};

template <typename Map>
class LspIndex {
 public:
  using Iterator = typename Map::iterator;

  /// All additions and removals must go through here.
  explicit LspIndex(Map& map) : map_(map) {}

  std::pair<Iterator, bool> add(const LspKey& key) {
    const auto added = map_.try_emplace(key);
    Bucket& bucket = bucket_of(key.session);
    bucket.count += added.second ? 1 : 0;
    bucket.known = added.first;
    return added;
  }

  /// It must be there.
  void erase(const LspKey& key) {
    map_.erase(find(key));
    Bucket& bucket = bucket_of(key.session);
    bucket = {std::nullopt, bucket.count - 1};
  }

  Iterator find(const LspKey& key) {
    Bucket& bucket = bucket_of(key.session);
    if (bucket.known && (*bucket.known)->first == key) {
      return *bucket.known;
    }
    const auto found = bucket.count == (bucket.known ? 1 : 0) ? map_.end() : map_.find(key);
    bucket.known = found == map_.end() ? bucket.known : found;
    return found;
  }

  /// Steps through a session's states. It does not step past the only one, which would touch the next node.
  struct Senders {
    Iterator at;
    std::size_t left = 0;

    Senders begin() const { return *this; }
    Senders end() const { return {}; }
    bool empty() const { return left == 0; }
    auto& operator*() const { return *at; }
    void operator++() { at = --left > 0 ? std::next(at) : at; }
    bool operator==(const Senders& other) const { return left == other.left; }
  };

  Senders senders(const Session& session) {
    const Bucket& bucket = bucket_of(session);
    if (bucket.count == 1 && bucket.known && (*bucket.known)->first.session == session) {
      return {*bucket.known, 1};
    }
    Senders found{map_.lower_bound({session, {}})};
    for (auto at = found.at; at != map_.end() && at->first.session == session; ++at) {
      ++found.left;
    }
    return found;
  }

 private:
  static constexpr unsigned bucket_bits = 9;

  struct Bucket {
    std::optional<Iterator> known;
    std::uint32_t count = 0;
  };

  Bucket& bucket_of(const Session& session) {
    const std::uint64_t mixed = (std::uint64_t{session.extended_tunnel_id} << 16U | session.tunnel_id);
    return buckets_[mixed * 0x9e3779b97f4a7c15 >> (64 - bucket_bits)];
  }

  Map& map_;
  std::array<Bucket, 1U << bucket_bits> buckets_;
};

}  // namespace gmpls::rsvp
