// The built-in methods, each defined in the file of its name.
#pragma once

#include <memory>

#include "lib/plan/method.h"

namespace gmpls {

std::unique_ptr<Router> make_cspf();
std::unique_ptr<Router> make_pira();
/// Only `auto` uses it.
std::unique_ptr<Router> make_spanning_tree();

std::unique_ptr<Reducer> make_swap();
std::unique_ptr<Reducer> make_mp2p();
std::unique_ptr<Reducer> make_strip();
std::unique_ptr<Reducer> make_lsf();
std::unique_ptr<Reducer> make_mcsf();
std::unique_ptr<Reducer> make_mptf();
std::unique_ptr<Reducer> make_amt();
std::unique_ptr<Reducer> make_amt_bf();
std::unique_ptr<Reducer> make_exact();

std::unique_ptr<Planner> make_small_space();
std::unique_ptr<Planner> make_ilp();
std::unique_ptr<Planner> make_auto();

}  // namespace gmpls
