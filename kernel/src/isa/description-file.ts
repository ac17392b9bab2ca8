import { existsSync } from 'node:fs';
import path from 'node:path';
import { type AST, getStaticTOMLValue } from 'toml-eslint-parser';
import { z } from 'zod';
import type { Described } from '../../../schemas/values.js';
import { UserError } from '../io/errors.js';
import { didYouMean, nearest } from '../io/nearest.js';
import { relativePath } from '../io/paths.js';
import type { Project } from '../io/project.js';
import { type KeyPath, knownKeys, type TomlDocument } from '../io/toml.js';
import type { Diagnostics, Place } from './diagnostics.js';

type Table = Record<PropertyKey, unknown>;

function valueAt(root: unknown, keys: KeyPath): Table {
  return keys.reduce((table: Table, key) => table[key] as Table, root as Table);
}

/** Puts each integer that a double would round into `root` as its decimal digits. */
function keepLargeIntegers(
  root: unknown,
  node: AST.TOMLTable | AST.TOMLKeyValue | AST.TOMLContentNode,
  keys: KeyPath,
): void {
  if (node.type === 'TOMLKeyValue') {
    keepLargeIntegers(root, node.value, [...keys, ...getStaticTOMLValue(node.key)]);
  } else if (node.type === 'TOMLArray') {
    node.elements.forEach((item, index) => keepLargeIntegers(root, item, [...keys, index]));
  } else if (node.type !== 'TOMLValue') {
    const own = node.type === 'TOMLTable' ? node.resolvedKey : keys;
    for (const pair of node.body) keepLargeIntegers(root, pair, own);
  } else if (node.kind === 'integer' && !Number.isSafeInteger(node.value)) {
    valueAt(root, keys.slice(0, -1))[keys.at(-1) ?? ''] = String(node.bigint);
  }
}

export function placeIn(document: TomlDocument, keys: KeyPath): Required<Place> {
  return { file: document.file, line: document.lineOf(keys), key: z.core.toDotPath(keys) };
}

function problemWith(issue: z.core.$ZodIssue, root: unknown, schema: z.ZodType): string {
  if (issue.input === undefined) {
    const table = issue.path.slice(0, -1);
    const known = knownKeys(schema, table);
    const misspelt = Object.keys(valueAt(root, table)).find(
      (key) => !known.includes(key) && nearest(key, known) === issue.path.at(-1),
    );
    return `this key is required. ${misspelt ? `Is "${misspelt}" a misspelling of it?` : 'Add it.'}`;
  }
  const isChoice = issue.code === 'invalid_value' && typeof issue.input === 'string';
  const hint = isChoice ? didYouMean(String(issue.input), issue.values.map(String)) : '';
  return `${issue.message}.${hint}`;
}

/**
 * Checks an ISA or API file against its schema; undefined when it cannot be read. Other tools
 * ignore unknown keys in these files, so here they are only warnings.
 */
export function readDescription<T>(
  document: TomlDocument,
  schema: z.ZodType<T>,
  diagnostics: Diagnostics,
): T | undefined {
  document.text.split('\n').forEach((text, index) => {
    if (!text.includes('\ufffd')) return;
    const message = 'this line has a byte that is no character. Save the file as UTF-8.';
    diagnostics.warning('encoding', { file: document.file, line: index + 1 }, message);
  });
  const root = structuredClone(document.value);
  for (const node of document.syntax.body[0].body) keepLargeIntegers(root, node, []);
  const parsed = schema.safeParse(root, { reportInput: true });
  if (parsed.success) return parsed.data;

  const unknown: { table: KeyPath; key: string }[] = [];
  for (const issue of parsed.error.issues) {
    if (issue.code === 'unrecognized_keys') {
      unknown.push(...issue.keys.map((key) => ({ table: issue.path, key })));
    } else {
      const code = issue.input === undefined ? 'missing-key' : 'invalid-value';
      diagnostics.error(code, placeIn(document, issue.path), problemWith(issue, root, schema));
    }
  }
  for (const { table, key } of unknown) {
    const known = knownKeys(schema, table);
    const hint = didYouMean(key, known) || ` The keys here are ${known.join(', ')}.`;
    const place = placeIn(document, [...table, key]);
    diagnostics.warning('unknown-key', place, `unknown key, which is ignored.${hint}`);
    delete valueAt(root, table)[key];
  }
  return schema.safeParse(root).data;
}

export function described(description: string, korean: string): Described {
  const translations: Described['translations'] = korean.trim() ? { ko: korean.trim() } : {};
  return { description: description.trim(), translations };
}

export function requireSource(file: string, cwd: string): void {
  if (!existsSync(path.resolve(cwd, file)))
    throw new UserError(`${file}: no such file or folder. Check the path.`);
}

/** The file that `pccx.toml` names for an ISA or an API, or else `KIND.toml` beside it; relative to `cwd`. */
export function projectDescription(
  kind: 'isa' | 'api',
  { root, config }: Project,
  cwd: string,
): string | undefined {
  const stated = config[kind]?.source;
  if (stated === false) return undefined;
  const file = path.resolve(root, stated ?? `${kind}.toml`);
  return stated !== undefined || existsSync(file) ? relativePath(cwd, file) : undefined;
}
