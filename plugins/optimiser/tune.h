#pragma once
#include <cstdlib>
#define TUNE(name, value) ([] { static const double tv = getenv(#name) ? atof(getenv(#name)) : value; return static_cast<decltype(value)>(tv); }())
