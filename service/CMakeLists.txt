find_package(SQLite3 REQUIRED)

cmcrt_glue_library(cmcrt_store . client store text)
target_link_libraries(cmcrt_store PUBLIC cmcrt_formats cmcrt_rpc PRIVATE cmcrt_fmt SQLite::SQLite3)
