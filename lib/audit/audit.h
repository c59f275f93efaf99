// Checks that a live network is what the PCE believes it to be. It works on a Survey (survey.h), a snapshot of what the
// PCE, each daemon and each switch say, and so does no I/O of its own.
//
// It compares four views: the LSPs that were requested, each node's RSVP state and reserved bandwidth, the switches'
// label tables, and the fate of a probe packet on each LSP. readback.h rebuilds the LSPs from the tables alone, by
// following labels from each ingress entry; `export` uses that too. backups.h does the same for protection.
//
// It changes nothing, and each disagreement becomes one sentence in Findings::faults. If a part of the network did not
// answer, the rest is still checked and the silent part is named.
#pragma once

#include "lib/audit/survey.h"

namespace gmpls::audit {

struct Findings {
  std::size_t lsps = 0;
  std::size_t labels = 0;
  std::size_t sessions = 0;
  /// The probes that were delivered.
  std::size_t probes = 0;
  /// One sentence each.
  std::vector<std::string> faults;
};

Findings audit(const Survey& survey);

}  // namespace gmpls::audit
