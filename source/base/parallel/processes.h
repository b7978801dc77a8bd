#pragma once

#include <hime/base/error.h>

#include <mpi.h>

#include <functional>
#include <map>
#include <vector>

namespace hime::internal
{
  inline constexpr const char *out_of_memory = "Out of memory; choose a larger Discretization/Grid spacing.";

  /// The processes of a run, and what they do together.
  ///
  /// Each such operation starts with check(). A process that has thrown joins the others there, from the handler in
  /// together(), so an error anywhere reaches all of them, and none waits for ever.
  class Processes
  {
  public:
    explicit Processes(MPI_Comm communicator);

    bool is_first() const { return rank == 0; }

    /// If `work` throws on any process, all throw an Error with its message.
    void together(const std::function<void()> &work) const;

    /// Waits for the others, and throws if one of them has.
    void check() const;

    void sum(double *values, std::size_t n) const { reduce(values, n, MPI_SUM); }
    void max(double *values, std::size_t n) const { reduce(values, n, MPI_MAX); }

    double sum(double value) const
    {
      sum(&value, 1);
      return value;
    }

    double max(double value) const
    {
      max(&value, 1);
      return value;
    }

    double min(const double value) const { return -max(-value); }
    bool   any(const bool flag) const { return max(flag ? 1 : 0) > 0; }

    /// From the first process.
    void broadcast(std::string &text) const;

    /// Lists by the rank to which they go, or from which they came.
    template <typename Item>
    using Mail = std::map<unsigned int, std::vector<Item>>;

    /// For set-up: it allocates. Items are copied as bytes.
    template <typename Item>
    Mail<Item> exchange(Mail<Item> outgoing) const
    {
      Mail<Item>                  incoming;
      std::map<unsigned int, Box> boxes;
      for (auto &[to, items] : outgoing)
        if (to != rank)
          boxes[to] = {items.data(), items.size()};
        else if (!items.empty())
          incoming[to] = std::move(items);
      exchange(boxes, sizeof(Item),
               [&](const unsigned int from, const std::size_t n) -> void *
               { return (incoming[from] = std::vector<Item>(n)).data(); });
      return incoming;
    }

    /// The items of all processes, in the order of their ranks. They are copied as bytes.
    template <typename Item>
    std::vector<Item> gather(const std::vector<Item> &own) const
    {
      std::vector<Item> all;
      gather({own.data(), own.size()}, sizeof(Item),
             [&](const std::size_t n) -> void * { return (all = std::vector<Item>(n)).data(); });
      return all;
    }

    /// Lets messages on their way move on, which they do only within a call to MPI.
    void make_progress() const;

    /// The processes that share this one's memory, with itself.
    unsigned int count_on_this_machine() const;

    MPI_Comm     communicator;
    unsigned int rank = 0, count = 1;

  private:
    struct Box
    {
      const void *items;
      std::size_t size;
    };

    void reduce(double *values, std::size_t n, MPI_Op operation) const;
    void gather(const Box &own, std::size_t item_size, const std::function<void *(std::size_t n)> &make_room) const;
    void exchange(const std::map<unsigned int, Box> &outgoing, std::size_t item_size,
                  const std::function<void *(unsigned int from, std::size_t n)> &make_room) const;
  };

  /// Those processes of a run that pass the same number. All of them make one.
  class ProcessGroup
  {
  public:
    ProcessGroup(const Processes &all, std::size_t number);
    ProcessGroup(const ProcessGroup &)            = delete;
    ProcessGroup &operator=(const ProcessGroup &) = delete;
    ~ProcessGroup();

    /// As Processes::together(), but the other processes of the run have yet to learn of an error.
    void together(const std::function<void()> &work) const;

    Processes processes;
  };

  /// Holds back an exception while messages are on their way, since the other processes wait for those.
  class DeferredError
  {
  public:
    /// Runs `work`, unless some has failed.
    template <typename Function>
    void attempt(const Function &work)
    {
      try
      {
        if (!error)
          work();
      }
      catch (const std::exception &)
      {
        error = std::current_exception();
      }
    }

    void raise()
    {
      if (error)
        std::rethrow_exception(std::exchange(error, nullptr));
    }

  private:
    std::exception_ptr error;
  };
}
