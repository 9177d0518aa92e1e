#pragma once

#include <string>
#include <string_view>

#include "report/picture/cutaway.hpp"
#include "report/picture/section.hpp"

/// Pictures of the solution. Their labels are text, which stays readable at any width.
namespace anisotet::html {

/// The image is shrunk until it takes at most `budget` bytes of the page.
std::string section_figure(const Section& section, std::string_view caption, std::size_t budget);
/// With its name and its plane for a caption.
std::string section_figure(const Section& section, std::size_t budget);

/// The view that can be turned, with its data and its script.
std::string cutaway_figure(const Cutaway& cutaway);

}  // namespace anisotet::html
