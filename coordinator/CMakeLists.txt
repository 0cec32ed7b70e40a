cmcrt_library(cmcrt_coordinator . choice crt planner roots)
target_link_libraries(cmcrt_coordinator PUBLIC cmcrt_curves)
