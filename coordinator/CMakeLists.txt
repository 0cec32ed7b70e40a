cmcrt_library(cmcrt_coordinator . choice crt planner roots subfield)
target_link_libraries(cmcrt_coordinator PUBLIC cmcrt_curves)
