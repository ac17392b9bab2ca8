import type { Cell } from '../../../schemas/view.js';
import { make } from '../dom.js';
import type { Host } from '../host.js';

export interface Rows {
  columns: string[];
  rows: Cell[][];
}

/** What each of the large scripts in dist/widgets/ adds to the page. */
export interface LazyScripts {
  'pccx-charts.js': {
    /** Resolves to a function that stops the chart. */
    draw(
      spec: object,
      element: HTMLElement,
      onHover: (event: MouseEvent, value: unknown) => void,
    ): Promise<() => void>;
  };
  'pccx-sql.js': {
    /** Runs `sql` with `table` as `result`, and gives at most `limit` rows. */
    query(
      sql: string,
      table: Rows,
      limit: number,
      host: Host,
    ): Promise<Rows & { totalRows: number }>;
  };
}

// Classic scripts, since a page that is opened from disk may import no module.
const page = globalThis as { pccxScripts?: Partial<LazyScripts> };
const loading = new Map<string, Promise<unknown>>();

export function provideScript<Name extends keyof LazyScripts>(
  name: Name,
  exported: LazyScripts[Name],
): void {
  page.pccxScripts = { ...page.pccxScripts, [name]: exported };
}

export async function loadScript<Name extends keyof LazyScripts>(
  name: Name,
  host: Host,
): Promise<LazyScripts[Name]> {
  if (!loading.has(name)) {
    const loaded = new Promise((onload, reject) => {
      const onerror = (): void => {
        loading.delete(name);
        reject(new Error(`Cannot load ${name}, which should lie beside the page's other scripts.`));
      };
      document.head.append(make('script', { src: host.assetUrl(name), onload, onerror }));
    });
    loading.set(name, loaded);
  }
  await loading.get(name);
  return page.pccxScripts![name]!;
}
