#include <splinefem/assembly/large_array.hpp>

#include <sys/mman.h>

#include <cstring>
#include <new>

namespace splinefem::detail {

std::shared_ptr<void> allocate_zeroed(std::size_t bytes) {
  constexpr std::size_t huge_page = 2 << 20;
  constexpr std::align_val_t cache_line{64};
  if (bytes < huge_page) {
    void* memory = ::operator new(bytes, cache_line);
    std::memset(memory, 0, bytes);
    return {memory, [](void* block) { ::operator delete(block, cache_line); }};
  }
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return {memory, [bytes](void* block) { munmap(block, bytes); }};
}

}  // namespace splinefem::detail
