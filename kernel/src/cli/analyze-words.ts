/**
 * The `pccx` command that the arguments of `pccx_analyze` stand for: `copilot summary`, unless a
 * flag names another. Of several such flags, the first that is tested here decides.
 */
export function analyzeWords(words: string[]): string[] {
  const without = (flag: string): string[] => words.filter((word) => word !== flag);
  if (words.includes('--research-list'))
    return ['copilot', 'research', ...without('--research-list')];
  if (words.includes('--compare')) return ['compare', ...without('--compare')];
  if (words.includes('--synth') || words.includes('--markdown'))
    return ['report', ...without('--markdown')];
  const at = words.indexOf('--explain');
  if (at < 0) return ['copilot', 'summary', ...words];
  return ['copilot', 'explain', ...words.slice(at + 1, at + 2), ...words.toSpliced(at, 2)];
}
