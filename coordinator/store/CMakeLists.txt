find_package(SQLite3 REQUIRED)

cmcrt_glue_library(cmcrt_store job_file.cpp job_record.cpp job_result.cpp job_spec.cpp
  part_file.cpp state_folder.cpp)
target_link_libraries(cmcrt_store PUBLIC cmcrt_coordinator cmcrt_rpc PRIVATE SQLite::SQLite3)
