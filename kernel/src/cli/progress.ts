import type { Progress } from '../io/context.js';

const QUIET_START_MS = 400;
const QUIET_LOG_START_MS = 2000;
const REDRAW_MS = 100;
const LOG_EVERY_MS = 10_000;
const BAR_WIDTH = 24;
const ERASE_LINE = '\r\x1b[K';

function bar(share: number): string {
  return '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
}

/** Shows progress on stderr: one line redrawn in a terminal, an occasional line in a log. */
export class TerminalProgress {
  private readonly stream = process.stderr;
  private latest: Progress | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isDrawn = false;
  private readonly loggedAt = new Map<string, number>();

  update(progress: Progress): void {
    this.latest = progress;
    const quiet = this.stream.isTTY ? QUIET_START_MS : QUIET_LOG_START_MS;
    const delay = this.isDrawn ? REDRAW_MS : quiet;
    this.timer ??= setTimeout(() => this.draw(), delay).unref();
  }

  clear(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.isDrawn) this.stream.write(ERASE_LINE);
    this.isDrawn = false;
  }

  private draw(): void {
    this.timer = undefined;
    if (!this.latest) return;
    const { label, done, total } = this.latest;
    const share = done !== undefined && total ? Math.min(1, done / total) : undefined;
    const percent = share === undefined ? '' : ` ${Math.floor(share * 100)}%`;
    if (this.stream.isTTY) {
      const line = `${share === undefined ? '' : `${bar(share)} `}${label}${percent}`;
      this.stream.write(ERASE_LINE + line.slice(0, (this.stream.columns || 80) - 1));
      this.isDrawn = true;
    } else if (Date.now() - (this.loggedAt.get(label) ?? 0) >= LOG_EVERY_MS) {
      this.stream.write(`${label}...${percent}\n`);
      this.loggedAt.set(label, Date.now());
    }
  }
}
