#include "base/parallel/mpi_start.h"

#include <deal.II/base/mpi.h>

#include <cstdlib>
#include <vector>

namespace hime::internal
{
  bool is_launched()
  {
    return std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr;
  }

  void start_mpi()
  {
    int is_started = 0;
    MPI_Initialized(&is_started);
    if (is_started != 0)
      return;

    // By itself Open MPI would start a daemon and probe the network, which takes longer than a small run. And such
    // runs would share one temporary folder, which the first to end takes away from one that is starting.
    std::vector<const char *> changed;
    if (!is_launched())
      for (const auto &[name, value] : {std::pair("OMPI_MCA_ess_singleton_isolated", "1"),
                                        {"OMPI_MCA_pml", "ob1"},
                                        {"OMPI_MCA_btl", "self"},
                                        {"OMPI_MCA_orte_create_session_dirs", "0"}})
        if (std::getenv(name) == nullptr)
          setenv(changed.emplace_back(name), value, 0);

    // Never destroyed: its destructor uses static objects of deal.II's, which may have gone by then.
    static std::string                        name       = "hime";
    static std::array<char *, 2>              words      = {{name.data(), nullptr}};
    static int                                n_words    = 1;
    static char                             **first_word = words.data();
    [[maybe_unused]] static const auto *const mpi =
      new dealii::Utilities::MPI::MPI_InitFinalize(n_words, first_word, 1);
    std::atexit([] { MPI_Finalize(); });

    for (const char *each : changed)
      unsetenv(each);
  }
}
