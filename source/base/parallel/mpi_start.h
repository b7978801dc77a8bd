#pragma once

namespace hime::internal
{
  /// Whether mpirun or its like has started this process.
  bool is_launched();

  /// Unless the program has done so. MPI then ends with the program.
  void start_mpi();
}
