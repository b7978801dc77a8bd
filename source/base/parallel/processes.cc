#include "base/fault.h"
#include "base/parallel/processes.h"

#include <boost/algorithm/string.hpp>

#include <chrono>
#include <iostream>
#include <thread>

namespace hime::internal
{
  namespace
  {
    /// One that all processes have.
    class SharedError : public Fault
    {
    public:
      explicit SharedError(const Fault &fault)
        : Fault(fault)
      {
      }
    };

    void broadcast_from(const int rank, std::string &text, const MPI_Comm communicator)
    {
      std::uint64_t size = text.size();
      MPI_Bcast(&size, 1, MPI_UINT64_T, rank, communicator);
      text.resize(size);
      MPI_Bcast(text.data(), static_cast<int>(size), MPI_CHAR, rank, communicator);
    }

    /// The others may be in a call to MPI that a plugin has made, from which only an abort frees them.
    void wait_or_abort(MPI_Request &request, const std::string &message, const MPI_Comm communicator)
    {
      const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
      for (int is_done = 0; MPI_Test(&request, &is_done, MPI_STATUS_IGNORE), is_done == 0;)
        if (std::chrono::steady_clock::now() < deadline)
          std::this_thread::sleep_for(std::chrono::milliseconds(1));
        else
        {
          std::cerr << "hime: " << message << std::endl;
          MPI_Abort(communicator, 1);
        }
    }

    /// Throws, on all processes, the message of the first that has failed.
    void agree(const Processes &processes, const bool has_failed, std::string message = {}, Subject subject = {})
    {
      unsigned int first   = has_failed ? processes.rank : processes.count;
      MPI_Request  request = MPI_REQUEST_NULL;
      MPI_Iallreduce(MPI_IN_PLACE, &first, 1, MPI_UNSIGNED, MPI_MIN, processes.communicator, &request);
      if (has_failed)
        wait_or_abort(request, message, processes.communicator);
      MPI_Wait(&request, MPI_STATUS_IGNORE);
      if (first == processes.count)
        return;
      broadcast_from(static_cast<int>(first), message, processes.communicator);
      std::string path = boost::join(subject.path, "\n");
      broadcast_from(static_cast<int>(first), path, processes.communicator);
      if (!path.empty())
        boost::split(subject.path, path, boost::is_any_of("\n"));
      throw SharedError(Fault::with_message(path.empty() ? Subject() : subject, message));
    }
  }

  Processes::Processes(const MPI_Comm communicator)
    : communicator(communicator)
  {
    int is_started = 0, own = 0, all = 0;
    MPI_Initialized(&is_started);
    AssertThrow(is_started != 0,
                Error("MPI has not been started; create a dealii::Utilities::MPI::MPI_InitFinalize first."));
    MPI_Comm_rank(communicator, &own);
    MPI_Comm_size(communicator, &all);
    std::tie(rank, count) = std::pair(own, all);
  }

  void Processes::together(const std::function<void()> &work) const
  {
    if (count == 1)
      return work();
    try
    {
      work();
    }
    catch (const SharedError &)
    {
      throw;
    }
    catch (const Fault &fault)
    {
      agree(*this, true, fault.what(), fault.subject);
    }
    catch (const std::bad_alloc &)
    {
      agree(*this, true, out_of_memory);
    }
    catch (const std::exception &error)
    {
      agree(*this, true, error.what());
    }
    check();
  }

  void Processes::check() const
  {
    if (count > 1)
      agree(*this, false);
  }

  void Processes::reduce(double *const values, const std::size_t n, const MPI_Op operation) const
  {
    if (count == 1 || n == 0)
      return;
    check();
    MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(n), MPI_DOUBLE, operation, communicator);
  }

  void Processes::broadcast(std::string &text) const
  {
    check();
    broadcast_from(0, text, communicator);
  }

  void Processes::gather(const Box &own, const std::size_t item_size,
                         const std::function<void *(std::size_t)> &make_room) const
  {
    const int        size = static_cast<int>(own.size * item_size);
    std::vector<int> sizes(count), starts(count + 1);
    check();
    MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, communicator);
    std::partial_sum(sizes.begin(), sizes.end(), starts.begin() + 1);
    void *const all = make_room(starts.back() / item_size);
    check();
    MPI_Allgatherv(own.items, size, MPI_BYTE, all, sizes.data(), starts.data(), MPI_BYTE, communicator);
  }

  void Processes::exchange(const std::map<unsigned int, Box> &outgoing, const std::size_t item_size,
                           const std::function<void *(unsigned int, std::size_t)> &make_room) const
  {
    if (count == 1)
      return;
    std::vector<int> n_out(count), n_in(count);
    for (const auto &[to, box] : outgoing)
      n_out[to] = static_cast<int>(box.size);
    check();
    MPI_Alltoall(n_out.data(), 1, MPI_INT, n_in.data(), 1, MPI_INT, communicator);

    std::map<unsigned int, void *> rooms;
    for (unsigned int from = 0; from < count; ++from)
      if (n_in[from] > 0)
        rooms[from] = make_room(from, n_in[from]);
    check();

    MPI_Datatype item = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(static_cast<int>(item_size), MPI_BYTE, &item);
    MPI_Type_commit(&item);
    std::vector<MPI_Request> requests;
    for (const auto &[from, room] : rooms)
      MPI_Irecv(room, n_in[from], item, from, 0, communicator, &requests.emplace_back());
    for (const auto &[to, box] : outgoing)
      if (box.size > 0)
        MPI_Isend(box.items, n_out[to], item, to, 0, communicator, &requests.emplace_back());
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    MPI_Type_free(&item);
  }

  void Processes::make_progress() const
  {
    int has_arrived = 0;
    if (count > 1)
      MPI_Iprobe(MPI_ANY_SOURCE, 0, communicator, &has_arrived, MPI_STATUS_IGNORE);
  }

  unsigned int Processes::count_on_this_machine() const
  {
    check();
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    const unsigned int result = Processes(machine).count;
    MPI_Comm_free(&machine);
    return result;
  }

  ProcessGroup::ProcessGroup(const Processes &all, const std::size_t number)
    : processes(all)
  {
    all.check();
    MPI_Comm communicator = MPI_COMM_NULL;
    MPI_Comm_split(all.communicator, static_cast<int>(number), static_cast<int>(all.rank), &communicator);
    processes = Processes(communicator);
  }

  void ProcessGroup::together(const std::function<void()> &work) const
  {
    try
    {
      processes.together(work);
    }
    catch (const SharedError &error)
    {
      throw Fault::with_message(error.subject, error.what());
    }
  }

  ProcessGroup::~ProcessGroup()
  {
    int has_ended = 0;
    MPI_Finalized(&has_ended);
    if (has_ended == 0)
      MPI_Comm_free(&processes.communicator);
  }
}
