import type { Result } from '../../api/session.js';

export const NO_REPLAY = "No replay line: this result depends on the notebook's own code.";

/** The small print under a result: a line that a shell can run, or why there is none. */
export function footnoteOf(result: Result): string {
  if (result.replay === null) return NO_REPLAY;
  return result.kind === 'value' && result.failed
    ? `${result.replay}  # exit status 1`
    : result.replay;
}
