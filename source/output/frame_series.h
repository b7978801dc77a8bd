#pragma once

#include <hime/base/archive.h>

#include "base/parallel/processes.h"

namespace hime::internal
{
  /// The files of a series of frames, and their index `<stem>.pvd`.
  class FrameSeries
  {
  public:
    FrameSeries(const Processes &processes, std::filesystem::path stem);

    unsigned int size() const { return n_frames; }

    /// Returns the path of the next frame, without an ending. Before the first, it removes those of an earlier run.
    std::string begin_frame() const;

    void add(double time, const std::filesystem::path &file);

    /// Saving makes sure that the frames so far are on the disk. Loading removes those that came later.
    void serialize(Archive &archive);

  private:
    std::string stem_of(std::size_t frame) const;
    void        write_index() const;
    void        remove_later_frames() const;

    const Processes             processes;
    const std::filesystem::path stem;
    std::size_t                 n_frames = 0, n_on_disk = 0;
    std::string                 data_sets;
  };
}
