/** The candidate that shares the longest start of its path with `from`; the first, in a tie. */
export function nearestTo<T>(
  from: string,
  candidates: readonly T[],
  pathOf: (each: T) => string,
): T | undefined {
  if (candidates.length < 2) return candidates[0];
  const own = from.split('/');
  const shared = (each: T): number => {
    const differs = pathOf(each)
      .split('/')
      .findIndex((name, index) => name !== own[index]);
    return differs < 0 ? Infinity : differs;
  };
  return candidates.reduce((best, each) => (shared(each) > shared(best) ? each : best));
}
