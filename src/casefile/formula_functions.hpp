#pragma once

#include <muParser.h>

namespace anisotet {

/// Replaces muparser's own functions, of which some overflow or lose digits, by the C library's.
void define_functions(mu::Parser& parser);

}  // namespace anisotet
