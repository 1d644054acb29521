bitfold_library(spec PUBLIC bitfold::common Boost::headers)

file(GLOB presets CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/configs/arch/*.yaml")
file(GLOB tables CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/configs/technology/*.yaml")
bitfold_embed(bitfold_spec preset_files ${presets})
bitfold_embed(bitfold_spec technology_files ${tables})
