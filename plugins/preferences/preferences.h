// The label preference schemes and costs that come with the project, and the loading of others.
#pragma once

#include "lib/labels/preference.h"

namespace gmpls {

/// np, ls, sl and sv.
void add_paper_schemes(PreferenceRegistry& registry);
/// converters and impairment.
void add_builtin_costs(PreferenceRegistry& registry);

/// Those, and what the shared libraries at `paths` add. Throws InputError.
PreferenceRegistry load_preferences(const std::vector<std::string>& paths = {});

}  // namespace gmpls
