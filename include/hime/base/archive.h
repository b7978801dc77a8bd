#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace hime
{
  /// An Archive is a checkpoint that is being written or read. The same calls, in the same order, serve both: they copy
  /// values into it, or overwrite them with those in it. All processes make each call. The names only guard against a
  /// mix-up.
  class Archive
  {
  public:
    virtual ~Archive() = default;

    virtual bool is_loading() const = 0;

    /// Returns false if the checkpoint is being read and its next record has another name. So a class can gain state,
    /// and still read its older checkpoints.
    virtual bool holds(const std::string & /*name*/) { return true; }

    /// These functions save or restore values that are the same on all processes.
    virtual void text(const std::string &name, std::string &value)                   = 0;
    virtual void numbers(const std::string &name, double *values, std::size_t count) = 0;

    void number(const std::string &name, double &value) { numbers(name, &value, 1); }

    void count(const std::string &name, std::size_t &value)
    {
      auto stored = static_cast<double>(value);
      number(name, stored);
      value = static_cast<std::size_t>(stored);
    }

    /// Saves or restores the whole of an output file that the first process writes. Close its stream before, and open
    /// that again with std::ios::app afterwards, or new rows will overwrite the restored ones.
    virtual void file(const std::string &name, const std::filesystem::path &path) = 0;

    /// A piece consists of values that one process holds. Its number must not depend on which process that is.
    struct Piece
    {
      struct Row
      {
        double     *values;
        std::size_t count;
      };

      std::size_t      number;
      std::vector<Row> rows;
    };

    /// Saves or restores pieces. Each process passes those that it holds.
    virtual void pieces(const std::string &name, const std::vector<Piece> &own) = 0;
  };
}
