/** Works out what accepting or undoing a proposal would do to a file. It writes nothing. */
import { isAscii } from 'node:buffer';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { applyPatch, structuredPatch } from 'diff';
import iconv from 'iconv-lite';
import type { Proposal, ProseItem } from '../../../../schemas/copilot.js';
import { UserError } from '../../io/errors.js';
import { relativePath } from '../../io/paths.js';
import { decodeText, encodeText } from '../../io/text.js';
import { parseToml } from '../../io/toml.js';
import { DOCSTRINGS_FILE, docstringsIn } from '../../rtl/docs/docstrings.js';
import { editToml, type TomlEntry } from '../../rtl/docs/edit-toml.js';
import { HEAD } from '../../rtl/docs/slots.js';
import { codeTokens, proveSameCode } from './code.js';
import { withComments } from './comments.js';

export interface Change {
  /** Absolute. */
  file: string;
  before: string;
  after: string;
  /** The file does not exist yet, and `before` is what a new one starts with. */
  isNew: boolean;
  /** `after`, in the file's own encoding; null to remove the file. */
  bytes: Buffer | null;
}

interface Saved {
  /** As messages give it. */
  name: string;
  text: string;
  isNew: boolean;
  encode(text: string): Buffer;
}

const SECTIONS = { parameter: 'parameters', port: 'ports', fsm: 'fsms' } as const;

export function targetOf({ project, base, docstringKey }: Proposal): string {
  return path.resolve(project, docstringKey === null ? base.file : DOCSTRINGS_FILE);
}

async function readTarget(proposal: Proposal, cwd: string): Promise<Saved> {
  const file = targetOf(proposal);
  const name = relativePath(cwd, file);
  const isSource = proposal.docstringKey === null;
  if (!isSource && !existsSync(file))
    return { name, text: HEAD, isNew: true, encode: (text) => Buffer.from(text) };
  const bytes = await readFile(file);
  const decoded = decodeText(bytes, isSource ? proposal.base.encoding : undefined);
  // A file in a code page looks like UTF-8 once a rewrite has taken its last accent.
  if (isSource && isAscii(bytes) && !proposal.base.encoding.startsWith('utf'))
    decoded.encoding = proposal.base.encoding;
  const { text, encoding, hasByteOrderMark: addBOM } = decoded;
  if (!iconv.encode(text, encoding, { addBOM }).equals(bytes)) {
    throw new UserError(
      `${name}: some of its bytes are not valid ${encoding} and would be lost. Save it as UTF-8, and propose again.`,
    );
  }
  return { name, text, isNew: false, encode: (changed) => encodeText(changed, decoded, name) };
}

function stale(name: string, { module }: Proposal): UserError {
  return new UserError(
    `${name}: the text has changed since this was drafted. Run "pccx copilot propose ${module}" again.`,
  );
}

function changedSource({ name, text }: Saved, proposal: Proposal): string {
  const { base, items } = proposal;
  const at = text.indexOf(base.text);
  const isInPlace = base.startsFile ? at === 0 : at >= 0 && !text.includes(base.text, at + 1);
  if (!isInPlace) throw stale(name, proposal);
  return text.slice(0, at) + withComments(base, items) + text.slice(at + base.text.length);
}

async function changedDocstrings(
  saved: Saved,
  proposal: Proposal,
  key: string,
  cwd: string,
): Promise<string> {
  const { base, language } = proposal;
  const sourceFile = path.resolve(proposal.project, base.file);
  const source = decodeText(await readFile(sourceFile), base.encoding).text;
  if (!codeTokens(source).includes(codeTokens(base.text.slice(base.header))))
    throw stale(relativePath(cwd, sourceFile), proposal);

  const table = docstringsIn(parseToml(saved.text, saved.name)).modules?.[key];
  const entryOf = ({ kind, name, present, text }: ProseItem): TomlEntry => {
    const keys = [
      'modules',
      key,
      ...(kind === 'module' ? ['description'] : [SECTIONS[kind], name]),
    ];
    const value = (kind === 'module' ? table?.description : table?.[SECTIONS[kind]]?.[name]) ?? '';
    const texts = typeof value === 'string' ? { en: value, ko: '' } : value;
    // Korean may stand as the description itself, without a language.
    const own = present !== '' && texts.en?.trim() === present ? 'en' : language;
    if ((texts[own] ?? '').trim() !== present) throw stale(saved.name, proposal);
    if (typeof value !== 'string') return { keys: [...keys, own], value: text };
    return { keys, value: own === 'en' ? text : { ...(value ? { en: value } : {}), ko: text } };
  };
  const entries = proposal.items.filter(({ text }) => text !== '').map(entryOf);
  return editToml(saved.text.trim() === '' ? HEAD : saved.text, saved.name, entries, true).text;
}

/** Throws when the proposal cannot be accepted as things stand. */
export async function acceptance(proposal: Proposal, cwd: string): Promise<Change> {
  const saved = await readTarget(proposal, cwd);
  const { docstringKey: key } = proposal;
  const after =
    key === null
      ? changedSource(saved, proposal)
      : await changedDocstrings(saved, proposal, key, cwd);
  if (key === null) proveSameCode(saved.text, after, saved.name);
  if (after === saved.text)
    throw new UserError(
      `${saved.name}: this would change nothing. Edit the proposal, or reject it.`,
    );
  const { text: before, isNew } = saved;
  return { file: targetOf(proposal), before, after, isNew, bytes: saved.encode(after) };
}

/** Makes in `text` the change that leads from `from` to `to`. False if its lines are not there. */
function reapply(from: string, to: string, text: string): string | false {
  // Patches know only line feeds, so a lone carriage return goes through in disguise.
  const asLines = (each: string): string => each.replace(/\r(?!\n)/g, '\0\n');
  const patch = structuredPatch('', '', asLines(from), asLines(to), '', '', { context: 1 });
  const result = applyPatch(asLines(text), patch);
  return result && result.replaceAll('\0\n', '\r');
}

/** Takes accepted prose out again, and keeps what has been changed elsewhere in the file since. */
export async function reversal(
  proposal: Proposal,
  applied: NonNullable<Proposal['applied']>,
  cwd: string,
): Promise<Change> {
  const saved = await readTarget(proposal, cwd);
  const { name, text: before, isNew } = saved;
  const isUntouched = before === applied.after || before === applied.before;
  const after = isUntouched ? applied.before : reapply(applied.after, applied.before, before);
  if (after === false) {
    throw new UserError(
      `${name}: the accepted text has changed since, so it cannot be undone. Edit the file by hand.`,
    );
  }
  if (proposal.docstringKey === null) proveSameCode(before, after, name);
  else parseToml(after, name);
  const bytes = applied.isNew && after === applied.before ? null : saved.encode(after);
  return { file: targetOf(proposal), before, after, isNew, bytes };
}
