/** Adds and replaces strings in a TOML file, leaving every other character as it is. */
import { type AST, getStaticTOMLValue } from 'toml-eslint-parser';
import { parseToml } from '../../io/toml.js';

export interface TomlEntry {
  keys: readonly string[];
  /** A record is written as an inline table. */
  value: string | Readonly<Record<string, string>>;
  /** Written after a new key, on its line. */
  comment?: string;
}

type Container = AST.TOMLTopLevelTable | AST.TOMLTable | AST.TOMLInlineTable;

interface Edit {
  start: number;
  end: number;
  text: string;
}

export function tomlString(text: string): string {
  // JSON's escapes are all TOML's too.
  const quote = (line: string): string =>
    JSON.stringify(line).slice(1, -1).replaceAll('\x7f', '\\u007f');
  return text.includes('\n')
    ? `"""\n${text.split('\n').map(quote).join('\n')}"""`
    : `"${quote(text)}"`;
}

function dotted(keys: readonly string[]): string {
  return keys.map((key) => (/^[\w-]+$/.test(key) ? key : JSON.stringify(key))).join('.');
}

function tomlValue(value: TomlEntry['value']): string {
  if (typeof value === 'string') return tomlString(value);
  const pairs = Object.entries(value).map(
    ([key, text]) => `${dotted([key])} = ${tomlString(text)}`,
  );
  return `{ ${pairs.join(', ')} }`;
}

class Layout {
  readonly values = new Map<string, AST.TOMLContentNode>();
  /** For each table, the node that further keys of it must be written in, and that node's own keys. */
  readonly homes = new Map<string, { node: Container; keys: string[] }>();
  /** The last `[table]` under each path. */
  readonly lastTables = new Map<string, AST.TOMLTable>();

  constructor(top: AST.TOMLTopLevelTable) {
    this.enter(top, []);
  }

  private enter(node: Container, keys: string[]): void {
    this.homes.set(dotted(keys), { node, keys });
    for (const child of node.body) {
      if (child.type === 'TOMLTable') {
        const own = child.resolvedKey.map(String);
        own.forEach((_, index) => this.lastTables.set(dotted(own.slice(0, index + 1)), child));
        this.enter(child, own);
        continue;
      }
      const own = [...keys, ...getStaticTOMLValue(child.key)];
      this.values.set(dotted(own), child.value);
      for (let length = keys.length + 1; length < own.length; length++)
        this.homes.set(dotted(own.slice(0, length)), { node, keys });
      if (child.value.type === 'TOMLInlineTable') this.enter(child.value, own);
    }
  }

  /** Undefined where the table can be given a `[header]` of its own. */
  homeOf(table: readonly string[]): { node: Container; keys: string[] } | undefined {
    for (let length = table.length; length >= 0; length--) {
      const home = this.homes.get(dotted(table.slice(0, length)));
      if (home && (length === table.length || home.node.type === 'TOMLInlineTable')) return home;
    }
    return undefined;
  }
}

/** With `replace`, a key that is there gets the new value; without, it is left alone. */
export function editToml(
  text: string,
  file: string,
  entries: readonly TomlEntry[],
  replace: boolean,
): { text: string; changed: number } {
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const layout = new Layout(parseToml(text, file).syntax.body[0]);
  const lineEnd = (offset: number): number => offset + text.slice(offset).search(/\r?\n|$/);
  const edits: Edit[] = [];
  const newTables = new Map<string, Edit>();
  const insert = (offset: number, added: string): number =>
    edits.push({ start: offset, end: offset, text: added });
  const filled = new Set<Container>();
  let changed = 0;
  for (const { keys, value, comment } of entries) {
    const existing = layout.values.get(dotted(keys));
    if (existing || layout.homes.has(dotted(keys))) {
      if (!existing || !replace) continue;
      edits.push({ start: existing.range[0], end: existing.range[1], text: tomlValue(value) });
      changed++;
      continue;
    }
    changed++;
    const table = keys.slice(0, -1);
    const home = layout.homeOf(table);
    const pair = `${dotted(keys.slice((home?.keys ?? table).length))} = ${tomlValue(value)}`;
    const line = `\n${pair}${comment ? `  # ${comment.replace(/\s+/g, ' ')}` : ''}`;
    if (home?.node.type === 'TOMLInlineTable') {
      const last = home.node.body.at(-1);
      insert(
        last?.range[1] ?? home.node.range[0] + 1,
        `${last || filled.has(home.node) ? ',' : ''} ${pair}`,
      );
      filled.add(home.node);
    } else if (home) {
      const last =
        home.node.body.findLast(({ type }) => type === 'TOMLKeyValue') ??
        (home.node.type === 'TOMLTable' ? home.node.key : undefined);
      if (last) insert(lineEnd(last.range[1]), line);
      else insert(0, `${line.slice(1)}\n`);
    } else {
      const sibling = layout.lastTables.get(dotted(table.slice(0, 2)));
      const offset = sibling ? lineEnd(sibling.range[1]) : text.trimEnd().length;
      const edit = newTables.get(dotted(table)) ?? {
        start: offset,
        end: offset,
        text: `\n\n[${dotted(table)}]`,
      };
      edit.text += line;
      newTables.set(dotted(table), edit);
    }
  }
  let result = '';
  let copied = 0;
  // The sort is stable, so keys of a table that is there come before a new table at the same place.
  for (const edit of [...edits, ...newTables.values()].sort(
    (left, right) => left.start - right.start,
  )) {
    result += text.slice(copied, edit.start) + edit.text.replaceAll('\n', newline);
    copied = edit.end;
  }
  result += text.slice(copied);
  // Nothing that cannot be read back is ever handed out to be written.
  parseToml(result, file);
  return { text: changed > 0 && !result.endsWith('\n') ? result + newline : result, changed };
}
