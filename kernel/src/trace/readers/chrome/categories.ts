const OLD_SPELLINGS = new Map([
  ['Kernel', 'kernel'],
  ['Memcpy', 'gpu_memcpy'],
  ['Memset', 'gpu_memset'],
  ['Runtime', 'cuda_runtime'],
  ['Operator', 'cpu_op'],
]);

/** Kineto renamed its categories in 2022. The store has the new names only. */
export function currentCategory(category: string): string {
  return OLD_SPELLINGS.get(category) ?? category;
}

/** Annotations and synchronisation lie on a GPU's tracks too, but are not work. */
export function isGpuWork(category: string): boolean {
  return category === 'kernel' || category === 'gpu_memcpy' || category === 'gpu_memset';
}
