import type { Outgoing } from './messages.js';

const WINDOW_MS = 50;
/** Past this many messages in a window, stdout and stderr no longer keep their order between them. */
const ORDERED_MESSAGES = 20;

interface Batchable {
  name?: string;
  text?: string;
  transient?: { display_id?: string };
}

/** Messages with the same key can become one. Those without a key are never held back. */
function batchKey({ type, parent, content }: Outgoing): string | undefined {
  const { name, transient } = content as Batchable;
  if (type === 'stream') return `${parent?.msg_id} ${name}`;
  return type === 'update_display_data' ? transient?.display_id : undefined;
}

/**
 * Joins stream text and keeps only the last update of a display within a short window. Jupyter's
 * server drops output above a thousand messages a second.
 */
export class Batcher {
  private held: { key: string; message: Outgoing }[] = [];
  private timer: NodeJS.Timeout | undefined;
  private heldSince = 0;

  constructor(private readonly send: (message: Outgoing) => void) {}

  add(message: Outgoing): void {
    const key = batchKey(message);
    if (key === undefined) {
      this.flush();
      this.send(message);
      return;
    }
    this.hold(key, message);
    if (!this.timer) {
      this.heldSince = performance.now();
      this.timer = setTimeout(() => this.flush(), WINDOW_MS);
    } else if (performance.now() - this.heldSince > WINDOW_MS) {
      // A steady flood can keep the timer from running.
      this.flush();
    }
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const { message } of this.held.splice(0)) this.send(message);
  }

  private hold(key: string, message: Outgoing): void {
    const isText = message.type === 'stream';
    const keepsOrder = isText && this.held.length < ORDERED_MESSAGES;
    const earlier = keepsOrder
      ? this.held.findLast((entry) => entry.message.type === 'stream')
      : this.held.findLast((entry) => entry.key === key);
    if (earlier?.key !== key) this.held.push({ key, message });
    else if (!isText) earlier.message = message;
    else (earlier.message.content as Batchable).text += (message.content as Batchable).text ?? '';
  }
}
