/**
 * Runs `work` on request, one at a time. Requests that come meanwhile make a single further run,
 * so a reader who zooms quickly never waits for the windows that were passed on the way.
 */
export function latestOnly(work: () => Promise<void>): () => void {
  let isRunning = false;
  let isStale = false;
  const run = (): void => {
    isStale = isRunning;
    if (isRunning) return;
    isRunning = true;
    void work().finally(() => {
      isRunning = false;
      if (isStale) run();
    });
  };
  return run;
}
