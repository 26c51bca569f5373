#include "core/simd.h"

bool owns_kernel_available(owns_kernel kernel) {
#ifdef __x86_64__
  if (kernel == OWNS_KERNEL_AVX2 || kernel == OWNS_KERNEL_AVX512) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           (kernel == OWNS_KERNEL_AVX2 || __builtin_cpu_supports("avx512f"));
  }
#endif
  return kernel == OWNS_KERNEL_AUTO || kernel == OWNS_KERNEL_PORTABLE;
}

owns_kernel owns_kernel_for(owns_kernel wanted) {
  if (wanted != OWNS_KERNEL_AUTO && owns_kernel_available(wanted)) {
    return wanted;
  }
  return owns_kernel_available(OWNS_KERNEL_AVX512) ? OWNS_KERNEL_AVX512
         : owns_kernel_available(OWNS_KERNEL_AVX2) ? OWNS_KERNEL_AVX2
                                                   : OWNS_KERNEL_PORTABLE;
}
