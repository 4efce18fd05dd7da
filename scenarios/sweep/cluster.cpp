#include "cluster.hpp"

#include <cstdlib>

#include "plumbline/error.hpp"

#ifdef PLUMBLINE_WITH_MPI
#include <mpi.h>
#include <tbb/info.h>

#include <cstring>
#include <thread>
#endif

namespace plumbline {
namespace {

/// Starting MPI takes a large part of a second, so it is done only under a launcher.
bool under_launcher() {
  return std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"},
                             [](const char* name) {
                               const char* value = std::getenv(name);
                               return value != nullptr && std::string_view(value) != "1";
                             });
}

}  // namespace

#ifdef PLUMBLINE_WITH_MPI

namespace {

enum Tag { kRequest, kGoodbye, kReply, kStoredSweep };

/// A request in bytes. The ranks run the same program on the same kind of machine.
class Message {
 public:
  template <typename Value>
  void put(const Value& value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  void put_text(const std::string& text) {
    put(text.size());
    bytes += text;
  }

  template <typename Value>
  Value take() {
    Value value{};
    std::memcpy(&value, bytes.data() + read_, sizeof value);
    read_ += sizeof value;
    return value;
  }
  std::string take_text() {
    const auto size = take<size_t>();
    read_ += size;
    return bytes.substr(read_ - size, size);
  }

  void put_batch(const FinishedBatch& batch) {
    put(batch.first);
    put_text(batch.lines);
    for (const Outcome& outcome : batch.outcomes) {
      put_text(outcome.failure);
      put(outcome.metrics.size());
      for (const double metric : outcome.metrics) put(metric);
      put(outcome.warnings.size());
      for (const std::string& warning : outcome.warnings) put_text(warning);
    }
  }
  std::optional<FinishedBatch> take_batch() {
    if (read_ == bytes.size()) return std::nullopt;
    FinishedBatch batch{take<size_t>()};
    batch.lines = take_text();
    while (read_ < bytes.size()) {
      Outcome& outcome = batch.outcomes.emplace_back(Outcome{.failure = take_text()});
      outcome.metrics.resize(take<size_t>());
      for (double& metric : outcome.metrics) metric = take<double>();
      outcome.warnings.resize(take<size_t>());
      for (std::string& warning : outcome.warnings) warning = take_text();
    }
    return batch;
  }

  std::string bytes;

 private:
  size_t read_ = 0;
};

Message receive(const MPI_Status& probed) {
  int size = 0;
  MPI_Get_count(&probed, MPI_BYTE, &size);
  Message message;
  message.bytes.resize(size);
  MPI_Recv(message.bytes.data(), size, MPI_BYTE, probed.MPI_SOURCE, probed.MPI_TAG, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

void send(const std::optional<StoredSweep>& stored, int rank) {
  Message message;
  if (stored) {
    message.put_text(stored->settings.content);
    message.put_text(stored->header);
  }
  MPI_Send(message.bytes.data(), static_cast<int>(message.bytes.size()), MPI_BYTE, rank, kReply,
           MPI_COMM_WORLD);
}

class RemoteDealer : public BatchSource {
 public:
  Batch exchange(std::optional<FinishedBatch> finished, size_t wanted) override {
    Message message;
    message.put(wanted);
    if (finished) message.put_batch(*finished);
    Batch batch;
    const std::lock_guard lock(mutex_);
    MPI_Sendrecv(message.bytes.data(), static_cast<int>(message.bytes.size()), MPI_BYTE, 0, kRequest, &batch,
                 sizeof batch, MPI_BYTE, 0, kReply, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return batch;
  }

 private:
  std::mutex mutex_;
};

}  // namespace

Cluster::Cluster() : joined_(under_launcher()) {
  if (!joined_) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  if (provided < MPI_THREAD_SERIALIZED)
    throw std::runtime_error("This MPI library does not allow calls from a second thread.");
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
  MPI_Comm machine = MPI_COMM_NULL;
  int neighbours = 1;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &neighbours);
  MPI_Comm_free(&machine);
  own_cores_ = std::clamp(static_cast<int>(std::thread::hardware_concurrency()) / neighbours, 1,
                          tbb::info::default_concurrency());
  ranks_left_ = size_ - 1;
}

Cluster::~Cluster() {
  if (!joined_) return;
  if (leads())
    serve(nullptr);
  else
    MPI_Send(nullptr, 0, MPI_BYTE, 0, kGoodbye, MPI_COMM_WORLD);
  MPI_Finalize();
}

std::optional<StoredSweep> Cluster::shared() const {
  if (leads()) return stored_;
  MPI_Send(nullptr, 0, MPI_BYTE, 0, kStoredSweep, MPI_COMM_WORLD);
  MPI_Status status;
  MPI_Probe(0, kReply, MPI_COMM_WORLD, &status);
  Message message = receive(status);
  if (message.bytes.empty()) return std::nullopt;
  return StoredSweep{{"", message.take_text()}, message.take_text()};
}

void Cluster::serve(BatchSource* source) {
  while (ranks_left_ > 0) {
    int waiting = 0;
    MPI_Status status;
    // A blocking receive would spin, and take a core from this rank's own trials. The second probe sees what
    // the first one's progress brought in.
    for (int probe = 0; probe < 2 && waiting == 0; ++probe)
      MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &waiting, &status);
    if (waiting == 0) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      continue;
    }
    Message message = receive(status);
    if (status.MPI_TAG == kStoredSweep) {
      send(stored_, status.MPI_SOURCE);
      continue;
    }
    if (status.MPI_TAG == kGoodbye) {
      --ranks_left_;
      continue;
    }
    const auto wanted = message.take<size_t>();
    const Batch batch = source == nullptr ? Batch{} : source->exchange(message.take_batch(), wanted);
    MPI_Send(&batch, sizeof batch, MPI_BYTE, status.MPI_SOURCE, kReply, MPI_COMM_WORLD);
  }
}

void Cluster::lead(const SweepPlan& plan, Dealer& dealer, int jobs) {
  std::jthread server;
  if (joined_) server = std::jthread([&] { serve(&dealer); });
  work_on(plan, dealer, jobs == 0 ? own_cores_ : jobs);
}

void Cluster::follow(const SweepPlan& plan, int jobs) const {
  RemoteDealer dealer;
  work_on(plan, dealer, jobs == 0 ? own_cores_ : jobs);
}

#else

Cluster::Cluster() {
  if (under_launcher())
    throw InputError(
        "This build has no MPI, so every rank would run the whole sweep. Install Open MPI and rebuild.");
}
Cluster::~Cluster() = default;
std::optional<StoredSweep> Cluster::shared() const { return stored_; }
void Cluster::lead(const SweepPlan& plan, Dealer& dealer, int jobs) { work_on(plan, dealer, jobs); }
void Cluster::follow(const SweepPlan& /*plan*/, int /*jobs*/) const {}

#endif

}  // namespace plumbline
