import { type AST, getStaticTOMLValue, ParseError, parseTOML } from 'toml-eslint-parser';
import { z } from 'zod';
import { UserError } from './errors.js';
import { guessLegacyEncoding } from './legacy-encoding.js';
import { LIMITS, limitText, readWithin } from './limits.js';
import { didYouMean } from './nearest.js';
import { decodeText } from './text.js';

export type KeyPath = readonly PropertyKey[];

export interface TomlDocument {
  /** The path as the user knows it. */
  file: string;
  text: string;
  syntax: AST.TOMLProgram;
  value: unknown;
  /** The line of a key or, when it is absent, of the nearest table around it. */
  lineOf: (keys: KeyPath) => number;
}

function tooDeep(place: string): UserError {
  return new UserError(
    `${place}: nested deeper than the limit of ${limitText('tomlDepth')}. Check that it is the right file.`,
  );
}

function keyLines(syntax: AST.TOMLProgram, file: string): Map<string, number> {
  const lines = new Map<string, number>();
  const record = (keys: KeyPath, node: AST.TOMLNode): void => {
    if (keys.length > LIMITS.tomlDepth) throw tooDeep(`${file}:${node.loc.start.line}`);
    for (let length = 1; length <= keys.length; length++) {
      const id = JSON.stringify(keys.slice(0, length));
      if (!lines.has(id)) lines.set(id, node.loc.start.line);
    }
  };
  const visit = (
    node: AST.TOMLTable | AST.TOMLKeyValue | AST.TOMLContentNode,
    keys: KeyPath,
  ): void => {
    if (node.type === 'TOMLKeyValue') {
      const inner = [...keys, ...getStaticTOMLValue(node.key)];
      record(inner, node);
      visit(node.value, inner);
      return;
    }
    const own = node.type === 'TOMLTable' ? node.resolvedKey : keys;
    record(own, node);
    if (node.type === 'TOMLArray')
      node.elements.forEach((item, index) => visit(item, [...own, index]));
    else if (node.type !== 'TOMLValue') for (const pair of node.body) visit(pair, own);
  };
  for (const node of syntax.body[0].body) visit(node, []);
  return lines;
}

/** A no-break space or a curly quote looks like its plain twin, so it is given by its code. */
function foundAt(text: string, index: number): string {
  const [character = ''] = text.slice(index, index + 2);
  if (/^[ -~]$/.test(character)) return ` (at ${character === ' ' ? 'a space' : character})`;
  if (/^[\r\n]?$/.test(character)) return '';
  const code = character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
  return ` (at "${character.replace(/\p{Cc}/u, '')}", U+${code})`;
}

/** TOML is UTF-8 by its standard. A code page is taken only where the bytes leave no doubt. */
function tomlText(bytes: Buffer, file: string): string {
  const { text, assumed } = decodeText(bytes);
  if (!assumed || guessLegacyEncoding(bytes).isClear) return text;
  const line = bytes.toString().split('\ufffd', 1)[0]!.split('\n').length;
  throw new UserError(
    `${file}:${line}: this is not UTF-8, and its encoding cannot be told for sure. Save the file as UTF-8.`,
  );
}

export function parseToml(text: string, file: string): TomlDocument {
  if (text.replace(/[^=,[]+/g, '').length > LIMITS.tomlItems) {
    throw new UserError(
      `${file}: has more keys and values than the limit of ${limitText('tomlItems')}. Check that it is the right file.`,
    );
  }
  let syntax: AST.TOMLProgram;
  try {
    syntax = parseTOML(text.replace(/\r(?!\n)/g, '\n'));
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep(file);
    if (!(error instanceof ParseError)) throw error;
    throw new UserError(
      `${file}:${error.lineNumber}: not valid TOML: ${error.message}${foundAt(text, error.index)}. Mend that line.`,
    );
  }
  const lines = keyLines(syntax, file);
  const lineOf = (keys: KeyPath): number =>
    keys.length === 0 ? 1 : (lines.get(JSON.stringify(keys)) ?? lineOf(keys.slice(0, -1)));
  return { file, text, syntax, value: getStaticTOMLValue(syntax), lineOf };
}

export async function readToml(file: string, cwd: string): Promise<TomlDocument> {
  return parseToml(tomlText(await readWithin('tomlBytes', file, cwd), file), file);
}

/** The keys that `schema` allows in the table at `keys`. */
export function knownKeys(schema: z.core.$ZodType, keys: KeyPath): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) {
    return knownKeys(schema.unwrap(), keys);
  }
  const [first, ...rest] = keys;
  if (schema instanceof z.ZodArray) return knownKeys(schema.element, rest);
  if (schema instanceof z.ZodRecord) return knownKeys(schema.valueType, rest);
  if (!(schema instanceof z.ZodObject)) return [];
  if (first === undefined) return Object.keys(schema.shape);
  const inner = schema.shape[String(first)] as z.core.$ZodType | undefined;
  return inner ? knownKeys(inner, rest) : [];
}

const VALUE_KINDS: Record<string, string> = {
  array: 'a list in brackets, such as ["a", "b"]',
  boolean: 'true or false, without quotes',
  int: 'a whole number',
  number: 'a number, without quotes',
  object: 'a table',
  record: 'a table',
  string: 'text in quotes',
};

/** What is wrong with a value and what to write. Parse with `reportInput`. */
export function issueText(issue: z.core.$ZodIssue): string {
  if (issue.input === undefined) return 'this key is required. Add it.';
  const wanted = issue.code === 'invalid_type' ? VALUE_KINDS[issue.expected] : undefined;
  return wanted ? `this has the wrong type. Write ${wanted}.` : `${issue.message}.`;
}

/** Checks a document against its schema; the error names the file, line and key of every problem. */
export function validateToml<T>(document: TomlDocument, schema: z.ZodType<T>): T {
  const parsed = schema.safeParse(document.value, { reportInput: true });
  if (parsed.success) return parsed.data;
  const problem = (keys: KeyPath, message: string): string =>
    `${document.file}:${document.lineOf(keys)}: ${z.core.toDotPath(keys)}: ${message}`;
  const problems = parsed.error.issues.flatMap((issue) => {
    if (issue.code === 'unrecognized_keys') {
      const known = knownKeys(schema, issue.path);
      return issue.keys.map((key) =>
        problem(
          [...issue.path, key],
          `unknown key.${didYouMean(key, known) || ` The keys here are ${known.join(', ')}.`}`,
        ),
      );
    }
    return [problem(issue.path, issueText(issue))];
  });
  throw new UserError(problems.join('\n'));
}

/** As `validateToml`, for a format whose `version` key this pccx knows up to `known`. */
export function validateVersionedToml<T>(
  document: TomlDocument,
  schema: z.ZodType<T>,
  known: number,
): T {
  const { version } = document.value as { version?: unknown };
  if (typeof version === 'number' && version > known) {
    throw new UserError(
      `${document.file}: format version ${version} is newer than this pccx reads (${known}). Upgrade pccx.`,
    );
  }
  return validateToml(document, schema);
}
