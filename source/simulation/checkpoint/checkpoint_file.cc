#include "input/files.h"
#include "simulation/checkpoint/checkpoint_file.h"
#include "simulation/checkpoint/checkpoint_records.h"

namespace hime::internal
{
  namespace
  {
    constexpr int piece_tag = 1;

    std::size_t size_of(const Archive::Piece &piece)
    {
      std::size_t size = 0;
      for (const Archive::Piece::Row &row : piece.rows)
        size += row.count;
      return size;
    }

    struct Visit
    {
      std::size_t  number, size;
      unsigned int owner;

      /// Only on its owner.
      const Archive::Piece *piece;
    };

    /// In the order of their numbers: all pieces on the first process, and its own on each other one.
    std::vector<Visit> plan_visits(const std::vector<Archive::Piece> &own, const Processes &processes)
    {
      std::vector<Visit> visits;
      visits.reserve(own.size());
      for (const Archive::Piece &piece : own)
        visits.push_back({piece.number, size_of(piece), processes.rank, &piece});
      for (const auto &[rank, more] : processes.exchange<Visit>({{0, visits}}))
        if (rank != processes.rank)
          visits.insert(visits.end(), more.begin(), more.end());
      std::sort(visits.begin(), visits.end(), [](const Visit &a, const Visit &b) { return a.number < b.number; });
      return visits;
    }

    /// Calls `move(visit, buffer, error)` for each, and raises an error of the file only when no process waits any
    /// more.
    template <typename Function>
    void visit_pieces(const std::vector<Archive::Piece> &own, const Processes &processes, const Function &move)
    {
      const std::vector<Visit> visits  = plan_visits(own, processes);
      std::size_t              largest = 0;
      for (const Visit &visit : visits)
        largest = std::max(largest, visit.size);
      std::vector<double> buffer(largest);

      processes.check();
      DeferredError error;
      for (const Visit &visit : visits)
        move(visit, buffer.data(), error);
      error.raise();
    }

    class Saver : public Archive
    {
    public:
      /// `output` is null on all processes but the first.
      Saver(const Processes &processes, RecordWriter *output)
        : processes(processes)
        , output(output)
      {
      }

      bool is_loading() const override { return false; }

      void text(const std::string &name, std::string &value) override { record(name, value.data(), value.size()); }

      void numbers(const std::string &name, double *values, const std::size_t count) override
      {
        record(name, values, count * sizeof(double));
      }

      void file(const std::string &name, const std::filesystem::path &path) override
      {
        // That someone has moved a table away is no reason to lose the run.
        if (output == nullptr || !std::filesystem::is_regular_file(path))
          record(name, nullptr, 0);
        else
          output->copy_from(name, path);
      }

      void pieces(const std::string &name, const std::vector<Piece> &own) override
      {
        const auto save = [&](const Visit &visit, double *const buffer, DeferredError &error)
        {
          const int size = static_cast<int>(visit.size);
          if (double *next = buffer; visit.owner == processes.rank)
            for (const Piece::Row &row : visit.piece->rows)
              next = std::copy_n(row.values, row.count, next);
          else
            MPI_Recv(buffer, size, MPI_DOUBLE, visit.owner, piece_tag, processes.communicator, MPI_STATUS_IGNORE);

          if (processes.is_first())
            error.attempt([&] { numbers(concatenate(name, "/", visit.number), buffer, visit.size); });
          else
            MPI_Ssend(buffer, size, MPI_DOUBLE, 0, piece_tag, processes.communicator);
        };
        visit_pieces(own, processes, save);
      }

    private:
      void record(const std::string &name, const void *data, const std::size_t size)
      {
        if (output != nullptr)
          output->write(name, data, size);
      }

      const Processes     processes;
      RecordWriter *const output;
    };

    class Loader : public Archive
    {
    public:
      /// `input` is null on all processes but the first.
      Loader(const Processes &processes, RecordReader *input)
        : processes(processes)
        , input(input)
      {
      }

      bool is_loading() const override { return true; }

      bool holds(const std::string &name) override
      {
        return processes.any(input != nullptr && input->comes_next(name));
      }

      void text(const std::string &name, std::string &value) override
      {
        if (input != nullptr)
          value = input->read_text(name);
        processes.broadcast(value);
      }

      void numbers(const std::string &name, double *values, const std::size_t count) override
      {
        if (input != nullptr)
          input->read_numbers(name, values, count);
        processes.check();
        MPI_Bcast(values, static_cast<int>(count), MPI_DOUBLE, 0, processes.communicator);
      }

      void file(const std::string &name, const std::filesystem::path &path) override
      {
        if (input != nullptr)
          input->copy_to(name, path);
      }

      void pieces(const std::string &name, const std::vector<Piece> &own) override
      {
        const auto load = [&](const Visit &visit, double *const buffer, DeferredError &error)
        {
          const int size = static_cast<int>(visit.size);
          if (processes.is_first())
            error.attempt([&] { input->read_numbers(concatenate(name, "/", visit.number), buffer, visit.size); });
          else
            MPI_Recv(buffer, size, MPI_DOUBLE, 0, piece_tag, processes.communicator, MPI_STATUS_IGNORE);

          if (const double *next = buffer; visit.owner == processes.rank)
            for (const Piece::Row &row : visit.piece->rows)
              std::copy_n(std::exchange(next, next + row.count), row.count, row.values);
          else
            MPI_Ssend(buffer, size, MPI_DOUBLE, visit.owner, piece_tag, processes.communicator);
        };
        visit_pieces(own, processes, load);
      }

    private:
      const Processes     processes;
      RecordReader *const input;
    };
  }

  void write_checkpoint(const std::filesystem::path &path, const Processes &processes, const Serializer &serialize)
  {
    const std::filesystem::path partial = path.parent_path() / "checkpoint.partial";
    const auto                  write   = [&]
    {
      const auto output = processes.is_first() ? std::make_unique<RecordWriter>(partial, path) : nullptr;
      Saver      saver(processes, output.get());
      serialize(saver);
      processes.check();
      if (!output)
        return;
      output->close();
      force_to_disk(partial);
      rename_file(partial, path);
      force_to_disk(path.parent_path());
    };

    try
    {
      processes.together(write);
    }
    catch (const std::exception &)
    {
      std::error_code ignored;
      if (processes.is_first())
        std::filesystem::remove(partial, ignored);
      throw;
    }
  }

  void read_checkpoint(const std::filesystem::path &path, const Processes &processes, const Serializer &serialize)
  {
    processes.together(
      [&]
      {
        const auto input = processes.is_first() ? std::make_unique<RecordReader>(path) : nullptr;
        Loader     loader(processes, input.get());
        serialize(loader);
      });
  }
}
