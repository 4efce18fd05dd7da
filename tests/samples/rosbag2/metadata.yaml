rosbag2_bagfile_information:
  version: 5
  storage_identifier: sqlite3
  relative_file_paths:
    - walk/walk_0.db3
    - walk_1.db3.zstd
  compression_format: zstd
  compression_mode: FILE
