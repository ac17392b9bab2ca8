/** In lower case. Kineto once had shorter names; the store has today's only. */
const SPELLINGS = new Map([
  ['kernel', 'kernel'],
  ['gpu_memcpy', 'gpu_memcpy'],
  ['memcpy', 'gpu_memcpy'],
  ['gpu_memset', 'gpu_memset'],
  ['memset', 'gpu_memset'],
  ['cuda_runtime', 'cuda_runtime'],
  ['runtime', 'cuda_runtime'],
  ['cpu_op', 'cpu_op'],
  ['operator', 'cpu_op'],
  ['python_function', 'python_function'],
]);

export function currentCategory(category: string): string {
  return SPELLINGS.get(category) ?? SPELLINGS.get(category.trim().toLowerCase()) ?? category;
}

/** Annotations and synchronisation lie on a GPU's tracks too, but are not work. */
export function isGpuWork(category: string): boolean {
  return category === 'kernel' || category === 'gpu_memcpy' || category === 'gpu_memset';
}
