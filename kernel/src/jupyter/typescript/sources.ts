import { SourceMap, type SourceMapping } from 'node:module';
import { UserError } from '../../io/errors.js';
import type { Problem, Program } from './compiler-protocol.js';

const MAX_PROBLEMS = 10;
const GENERATED_PLACE = /pccx-source-(\d+):(\d+):(\d+)/g;

/** Text that the user wrote: a cell or a local module. */
export interface Source {
  /** `In[3]`, or a path. */
  name: string;
  text: string;
}

/** Code that does not parse or type-check. */
export class CompileError extends UserError {
  override readonly name = 'CompileError';

  /** `compiled` is the source with its magics rewritten, line for line. */
  constructor(source: Source, compiled: string, problems: readonly Problem[]) {
    const written = source.text.split('\n');
    const seen = compiled.split('\n');
    const reports = problems
      .slice(0, MAX_PROBLEMS)
      .map(({ line, column, length, message, code }) => {
        const text = written[line] ?? '';
        const hasColumn = text.slice(0, column + 1) === seen[line]?.slice(0, column + 1);
        const place = `${source.name}:${line + 1}${hasColumn ? `:${column + 1}` : ''}`;
        const indent = text.slice(0, column).replace(/[^\t]/gu, ' ');
        const marker = '~'.repeat(Math.max(1, Math.min(length, text.length - column)));
        return `${place}: ${message} [TS${code}]\n    ${text}${hasColumn ? `\n    ${indent}${marker}` : ''}`;
      });
    if (problems.length > MAX_PROBLEMS) reports.push(`And ${problems.length - MAX_PROBLEMS} more.`);
    super(reports.join('\n'));
  }
}

/** Leads stack frames back from generated code to what the user wrote. */
export class Sources {
  private readonly entries: (Source & { map: SourceMap })[] = [];

  /** Gives the program's code, tagged so that its frames can be recognised. */
  add(source: Source, { code, sourceMap }: Program): string {
    const count = this.entries.push({ ...source, map: new SourceMap(sourceMap) });
    return `${code}\n//# sourceURL=pccx-source-${count - 1}`;
  }

  /** From now on, every `error.stack` has the user's own names and lines. */
  mapStackTraces(): void {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- Node's formatter uses no `this`
    const format = Error.prepareStackTrace;
    Error.prepareStackTrace = (error, frames) => this.mapStack(String(format(error, frames)));
  }

  /** The line of source that a mapped frame points to. */
  lineAt(frame: string): string | undefined {
    const [, place = '', line] = /^(.*):(\d+):\d+\)?$/.exec(frame) ?? [];
    const source = this.entries.findLast(({ name }) => place.endsWith(name));
    return source?.text.split('\n')[Number(line) - 1];
  }

  private mapStack(stack: string): string {
    return stack
      .replace(/at (async )?(?:Array\.)?eval \((pccx-source-[\d:]+)\)/g, 'at $1$2')
      .replace(GENERATED_PLACE, (place: string, index: string, line: string, column: string) => {
        const source = this.entries[Number(index)];
        const entry = source?.map.findEntry(Number(line) - 1, Number(column) - 1);
        const { originalLine, originalColumn = 0 } = (entry ?? {}) as Partial<SourceMapping>;
        if (originalLine === undefined) return source?.name ?? place;
        return `${source?.name}:${originalLine + 1}:${originalColumn + 1}`;
      });
  }
}
