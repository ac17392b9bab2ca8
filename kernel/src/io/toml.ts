import { stat } from 'node:fs/promises';
import path from 'node:path';
import { type AST, getStaticTOMLValue, ParseError, parseTOML } from 'toml-eslint-parser';
import { z } from 'zod';
import { UserError } from './errors.js';
import { LIMITS, limitText } from './limits.js';
import { didYouMean } from './nearest.js';
import { readText } from './text.js';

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

function keyLines(syntax: AST.TOMLProgram): Map<string, number> {
  const lines = new Map<string, number>();
  const record = (keys: KeyPath, node: AST.TOMLNode): void => {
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

export function parseToml(text: string, file: string): TomlDocument {
  let syntax: AST.TOMLProgram;
  try {
    syntax = parseTOML(text);
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw new UserError(
      `${file}:${error.lineNumber}: not valid TOML: ${error.message}. Mend that line.`,
    );
  }
  const lines = keyLines(syntax);
  const lineOf = (keys: KeyPath): number =>
    keys.length === 0 ? 1 : (lines.get(JSON.stringify(keys)) ?? lineOf(keys.slice(0, -1)));
  return { file, text, syntax, value: getStaticTOMLValue(syntax), lineOf };
}

export async function readToml(file: string, cwd: string): Promise<TomlDocument> {
  const absolute = path.resolve(cwd, file);
  if ((await stat(absolute)).size > LIMITS.tomlBytes) {
    throw new UserError(
      `${file}: larger than the ${limitText('tomlBytes')} limit for TOML. Check that it is the right file.`,
    );
  }
  return parseToml((await readText(absolute)).text, file);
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
    const isMissing = issue.input === undefined;
    return [problem(issue.path, isMissing ? 'this key is required. Add it.' : `${issue.message}.`)];
  });
  throw new UserError(problems.join('\n'));
}
