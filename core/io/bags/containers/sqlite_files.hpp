#pragma once

namespace plumbline {

/// The name of an SQLite file system that only reads. SQLite's own takes locks and makes files beside a
/// database in WAL mode, which fails on read-only media and litters any other. It also cannot open a
/// temporary file that has no name left.
const char* read_only_sqlite_files();

}  // namespace plumbline
