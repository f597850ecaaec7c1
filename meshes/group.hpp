#pragma once

#include <string>
#include <vector>

namespace splinefem {

/// A set of boundary pieces or of regions that a problem can refer to. Groups may overlap.
struct Group {
  std::string name;          ///< may be empty
  int number = 0;            ///< as the user counts; 0 for none
  std::vector<int> members;  ///< from 0, ascending
};

}  // namespace splinefem
