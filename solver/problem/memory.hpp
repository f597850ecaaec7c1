#pragma once

namespace splinefem::detail {

/// The bytes that this process may use: the machine's memory, or less if its control group or its
/// address space is limited.
double memory_at_hand();

/// How many machines the MPI launcher says that the run is spread over; 1 without one.
double machine_count();

}  // namespace splinefem::detail
