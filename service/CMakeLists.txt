find_package(SQLite3 REQUIRED)

cmcrt_glue_library(cmcrt_store . client store)
target_link_libraries(cmcrt_store PUBLIC cmcrt_api cmcrt_rpc PRIVATE SQLite::SQLite3)
