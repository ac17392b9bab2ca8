import { functionPath } from '../api/commands.js';
import { findCommand } from '../commands/command-line.js';
import { commandHelp, commandList } from '../commands/help.js';
import { commands } from '../commands/table.js';
import { completeCellMagic, completeLineMagic, completeMagicName } from './magics/complete.js';
import { findCellMagic, findLineMagics, needsNoCompiler } from './magics/syntax.js';
import { literalText, splitLine } from './magics/words.js';
import type { Notebook } from './notebook.js';
import { toCodePoints, toOffset } from './protocol/cursor.js';
import type { Reply, Request } from './protocol/messages.js';
import type { Completeness, Suggestions } from './typescript/compiler-protocol.js';

const MAGIC_HELP: Record<string, string> = {
  services: '%services\n\nList the commands that run in the background, such as docs watch.',
  stop: '%stop [N...]\n\nStop the services with these numbers, or all.',
  sql: '%%sql [NAME] [options of pccx sql]\n\nQuery the trace, the design, data files and tables in variables. NAME keeps the result as an Arrow table.',
  vegalite:
    '%%vegalite [NAME]\n\nDraw the Vega-Lite spec below, over the table in the variable NAME.',
  sv: '%%sv [NAME]\n\nShow the SystemVerilog below. NAME keeps its design IR.',
};

async function suggest(code: string, offset: number, notebook: Notebook): Promise<Suggestions> {
  const names = completeMagicName(code, offset);
  if (names) return names;
  if (findCellMagic(code)) return completeCellMagic(code, offset, notebook);
  const magic = findLineMagics(code).find(({ start, end }) => start < offset && offset <= end);
  return magic
    ? completeLineMagic(code, magic, offset, notebook)
    : notebook.cells.complete(code, offset);
}

/** The end of the name before the innermost bracket that is still open at `offset`. */
function calleeEnd(code: string, offset: number): number | undefined {
  for (let index = offset - 1, depth = 0; index >= 0; index--) {
    depth += Number(code[index] === ')') - Number(code[index] === '(');
    if (depth < 0) return index;
  }
  return undefined;
}

/** A function's type cannot carry its command's help, so that is added here. */
async function describeCode(
  code: string,
  offset: number,
  notebook: Notebook,
): Promise<string | undefined> {
  const type = await notebook.cells.inspect(code, offset);
  const [before = ''] = /[\w.]*$/.exec(code.slice(0, offset)) ?? [];
  const [after = ''] = /^\w*/.exec(code.slice(offset)) ?? [];
  const name = before + after;
  const command = commands.find((each) => name === ['pccx', ...functionPath(each)].join('.'));
  return type && command ? `${type}\n\n${commandHelp(command)}` : type;
}

async function describe(
  code: string,
  offset: number,
  notebook: Notebook,
): Promise<string | undefined> {
  const magic =
    findCellMagic(code) ??
    findLineMagics(code).find(({ start, end }) => start <= offset && offset <= end);
  if (magic && magic.name !== 'pccx') return MAGIC_HELP[magic.name];
  if (magic) {
    const command = findCommand(commands, splitLine(magic.line).words.map(literalText));
    return command ? commandHelp(command) : commandList(commands);
  }
  const callee = calleeEnd(code, offset);
  return (
    (await describeCode(code, offset, notebook)) ??
    (callee ? describeCode(code, callee, notebook) : undefined)
  );
}

async function completeness(code: string, notebook: Notebook): Promise<Completeness> {
  const more: Completeness = { status: 'incomplete', indent: '' };
  // A console ends the body of a cell magic with an empty line.
  const hasEnded = /\n\s*\n$|.\n$/.test(code) && code.trim().includes('\n');
  if (findCellMagic(code)) return hasEnded ? { status: 'complete' } : more;
  const magics = findLineMagics(code);
  if (magics.some(({ line }) => line.endsWith('\\'))) return more;
  if (magics.some(({ line }) => splitLine(line).unclosed)) return { status: 'invalid' };
  return needsNoCompiler(code, magics) ? { status: 'complete' } : notebook.cells.completeness(code);
}

/** Answers the requests that a front end makes while the user types. */
export async function assist(
  request: Request<'complete_request' | 'inspect_request' | 'is_complete_request'>,
  notebook: Notebook,
): Promise<Reply> {
  const { code } = request.content;
  if (request.type === 'is_complete_request') return completeness(code, notebook);
  const offset = toOffset(code, request.content.cursor_pos);
  if (request.type === 'inspect_request') {
    const text = await describe(code, offset, notebook);
    return {
      status: 'ok',
      found: Boolean(text),
      data: text ? { 'text/plain': text } : {},
      metadata: {},
    };
  }
  const found = await suggest(code, offset, notebook);
  const start = toCodePoints(code, found.start);
  const end = toCodePoints(code, found.end);
  return {
    status: 'ok',
    matches: found.items.map(({ text }) => text),
    cursor_start: start,
    cursor_end: end,
    metadata: { _jupyter_types_experimental: found.items.map((item) => ({ ...item, start, end })) },
  };
}
