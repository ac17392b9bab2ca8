import { distance } from 'fastest-levenshtein';

function lettersOf(word: string): string {
  return [...word].sort().join('');
}

/** The candidate that `word` is most likely a misspelling of, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(word.length / 2.5)) + 1;
  for (const candidate of candidates) {
    const typed = word.toLowerCase();
    const meant = candidate.toLowerCase();
    // Two swapped letters count as two edits, but are a likelier slip than any other two.
    const apart =
      distance(typed, meant) - (typed !== meant && lettersOf(typed) === lettersOf(meant) ? 0.5 : 0);
    if (apart < bestDistance && apart < Math.max(word.length, candidate.length)) {
      best = candidate;
      bestDistance = apart;
    }
  }
  return best;
}

const SHORTEST_PREFIX = 4;

/**
 * A sentence to append to a message, with its leading space. It names the nearest candidate, or
 * else the first that begins with `word`, and is empty when there is neither.
 */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const all = [...candidates];
  const isBegun = (candidate: string): boolean =>
    word.length >= SHORTEST_PREFIX && candidate.startsWith(word);
  const match = nearest(word, all) ?? all.find(isBegun);
  return match === undefined ? '' : ` Did you mean "${match}"?`;
}
