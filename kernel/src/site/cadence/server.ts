import { once } from 'node:events';
import { readFile, stat } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { errorCode, UserError } from '../../io/errors.js';
import { isInside } from '../../io/paths.js';

const DEFAULT_PORT = 8310;
const EVENTS_PATH = '/__pccx/events';
/** A page on another site can point a name of its own at 127.0.0.1; its requests carry that name. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.gif': 'image/gif',
  '.webp': 'image/webp',
  '.pdf': 'application/pdf',
  '.wasm': 'application/wasm',
};

/** A hidden tab lets go of its connection, as a browser allows only six to one server. */
function reloadScript(build: string): string {
  return `<script>{
  let events;
  const listen = () => {
    events?.close();
    if (document.hidden) return;
    events = new EventSource('${EVENTS_PATH}');
    events.onmessage = ({ data }) => data !== '${build}' && location.reload();
  };
  document.addEventListener('visibilitychange', listen);
  listen();
}</script>`;
}

/** Serves a built site on loopback, and reloads the pages that are open when it changes. */
export class PreviewServer {
  private readonly listeners = new Set<ServerResponse>();
  private readonly server = createServer((request, response) => {
    this.respond(request, response).catch(() =>
      response.writeHead(404, { 'content-type': 'text/plain' }).end('Not found\n'),
    );
  });
  private build = String(Date.now());

  constructor(private readonly folder: string) {}

  /** Without a port, it takes the usual one or else any that is free. @returns The address. */
  async listen(port: number | undefined): Promise<string> {
    try {
      await once(this.server.listen(port ?? DEFAULT_PORT, '127.0.0.1'), 'listening');
    } catch (error) {
      if (port === undefined) return this.listen(0);
      throw new UserError(
        `Cannot serve on port ${port} (${errorCode(error)}). Choose another with --port.`,
      );
    }
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/`;
  }

  reloadPages(): void {
    this.build = String(Date.now());
    for (const listener of this.listeners) listener.write(`data: ${this.build}\n\n`);
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private async respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!LOOPBACK_HOST.test(request.headers.host ?? '')) {
      response.writeHead(403).end();
      return;
    }
    const { pathname } = new URL(request.url ?? '/', 'http://127.0.0.1');
    if (pathname === EVENTS_PATH) {
      response
        .writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' })
        .write(`data: ${this.build}\n\n`);
      this.listeners.add(response.on('close', () => this.listeners.delete(response)));
      return;
    }
    const file = path.join(
      this.folder,
      decodeURIComponent(pathname),
      pathname.endsWith('/') ? 'index.html' : '',
    );
    if (!isInside(this.folder, file)) throw new Error('outside the site');
    if ((await stat(file)).isDirectory()) {
      response.writeHead(302, { location: `./${pathname.split('/').at(-1)}/` }).end();
      return;
    }
    // Taken before the read: a page may then reload once too often, but is never left stale.
    const script = reloadScript(this.build);
    const content = await readFile(file);
    const extension = path.extname(file);
    response.writeHead(200, {
      'content-type': MEDIA_TYPES[extension] ?? 'application/octet-stream',
      'cache-control': 'no-store',
    });
    response.end(extension === '.html' ? content.toString() + script : content);
  }
}
