add_executable(fuzz_readers readers.cpp)
target_link_libraries(fuzz_readers PRIVATE anisotet_io -fsanitize=fuzzer)
anisotet_compile_options(fuzz_readers)
