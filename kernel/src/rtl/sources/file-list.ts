/** Reads `.f` file lists, as simulators take them. */
import { existsSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import path from 'node:path';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { relativePath } from '../../io/paths.js';
import { readText } from '../../io/text.js';

/** Paths are absolute. */
export interface Inputs {
  paths: string[];
  includes: string[];
  defines: string[];
  /** The file lists that were read. */
  lists: string[];
  diagnostics: Diagnostic[];
}

/** Simulator options that pccx has no use for, but whose value must not be taken for a file. */
const OPTIONS_WITH_VALUE =
  /^--?(?:top(?:-module)?|timescale|work|l|L|o|Mdir|makelib|define-file|P|sv_lib|x-assign|x-initial|default-language)$/;
const NOT_VERILOG = /\.(?:c|cc|cpp|h|o|so|vhdl?|vlt|sdc|xdc|tcl|mem|hex)$/i;

function wordsOf(text: string): { word: string; line: number }[] {
  const withoutBlocks = text.replace(/(?<=^|\s)\/\*[^]*?\*\//g, (comment) =>
    comment.replace(/[^\n]/g, ''),
  );
  return withoutBlocks.split('\n').flatMap((row, index) => {
    const words = row.replace(/(?:^|\s)(?:\/\/|#).*/s, '').match(/(?:"[^"]*"|\S)+/g) ?? [];
    return words.filter((word) => word !== '\\').map((word) => ({ word, line: index + 1 }));
  });
}

/** A path in a list is tried from the list's own folder, then from the working folder. */
export async function readFileList(
  list: string,
  cwd: string,
  inputs: Inputs,
  within: string[] = [],
): Promise<void> {
  const real = await realpath(list);
  const words = wordsOf((await readText(list)).text.replace(/\r\n?/g, '\n'));
  inputs.lists.push(list);
  for (let entry = words.shift(); entry; entry = words.shift()) {
    const { word, line } = entry;
    const report = (code: string, message: string): void => {
      inputs.diagnostics.push({
        severity: 'error',
        code,
        file: relativePath(cwd, list),
        line,
        message,
      });
    };
    const expand = (text: string): string | undefined => {
      let unset: string | undefined;
      const expanded = text.replace(
        /\$(?:\{(\w+)\}|\((\w+)\)|(\w+))/g,
        (_all, ...names: (string | undefined)[]) => {
          const name = names[0] ?? names[1] ?? names[2]!;
          if (process.env[name] === undefined) unset = name;
          return process.env[name] ?? '';
        },
      );
      if (!unset) return expanded;
      report(
        'file-list',
        `The environment variable ${unset} is not set, so "${text}" is left out. Set it.`,
      );
      return undefined;
    };
    const locate = (text: string = ''): string[] => {
      const name = expand(text.replaceAll('"', ''));
      if (!name) return [];
      const found = [name, name.replaceAll('\\', '/')]
        .flatMap((each) => [path.resolve(path.dirname(list), each), path.resolve(cwd, each)])
        .find(existsSync);
      if (!found)
        report(
          'file-list',
          `Cannot find "${name}" beside this list or in the working folder. Mend the path.`,
        );
      return found ? [found] : [];
    };
    const valueOf = (flag: string): string | undefined =>
      word === flag ? words.shift()?.word : word.slice(flag.length);
    const parts = word.split('+').slice(2).filter(Boolean);
    if (word.startsWith('+incdir+')) inputs.includes.push(...parts.flatMap(locate));
    else if (word.startsWith('+define+'))
      inputs.defines.push(...parts.flatMap((part) => expand(part) ?? []));
    else if (word === '-incdir' || word.startsWith('-I'))
      inputs.includes.push(...locate(valueOf(word === '-incdir' ? word : '-I')));
    else if (word === '-define' || word.startsWith('-D'))
      inputs.defines.push(expand(valueOf(word === '-define' ? word : '-D') ?? '') ?? '');
    else if (word === '-v' || word === '-y') inputs.paths.push(...locate(valueOf(word)));
    else if (word === '-f' || word === '-F') {
      for (const nested of locate(valueOf(word))) {
        if ([...within, real].includes(await realpath(nested))) {
          report(
            'limit',
            `${relativePath(cwd, nested)} includes itself through this line. Remove the line.`,
          );
        } else if (!inputs.lists.includes(nested))
          await readFileList(nested, cwd, inputs, [...within, real]);
      }
    } else if (OPTIONS_WITH_VALUE.test(word)) words.shift();
    else if (!/^[-+]/.test(word) && !NOT_VERILOG.test(word)) inputs.paths.push(...locate(word));
  }
}
