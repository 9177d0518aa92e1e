anisotet_layer(core PUBLIC fmt::fmt PRIVATE TBB::tbb)
