import type { Package, Typedef } from '../../../../schemas/design.js';
import { splitCamelCase } from '../../io/words.js';

/** `GEMV_op_x64_t` gives `gemv`, `op`, `x64` and `t`; `loadInstr` gives `load` and `instr`. */
export function wordsOf(name: string): string[] {
  return splitCamelCase(name).toLowerCase().split('_').filter(Boolean);
}

/** Words that a layout's name may have beside its mnemonic. `uop` and `flags` are not among them. */
const LAYOUT_WORD =
  /^(op|opcode|inst|instr|insn|instruction|isa|cmd|command|fields|layout|body|format|fmt|args|operands|payload|word|packed|struct|type|[xv]?\d+|[st])$/;

/** Whether a type is named as the layout of `mnemonic`. `ownWords` are those of its package. */
export function namesLayoutOf(typeName: string, mnemonic: string, ownWords: string[]): boolean {
  const words = wordsOf(typeName);
  const wanted = wordsOf(mnemonic);
  return words.some((_, start) => {
    if (!wanted.every((word, offset) => words[start + offset] === word)) return false;
    const others = words.toSpliced(start, wanted.length);
    return others.every((word) => LAYOUT_WORD.test(word) || ownWords.includes(word));
  });
}

/** The enums whose names say most plainly that they hold opcodes. */
export function opcodeEnumsOf({ types }: Package): Typedef[] {
  const stem = ({ name }: Typedef): string =>
    wordsOf(name)
      .join('_')
      .replace(/_(e|t|enum)$/, '');
  const enums = types.filter(({ kind }) => kind === 'enum');
  const patterns = [/^op_?codes?$/, /(^|_)op_?codes?(_|$)/, /(^|_)(opc|ops?)$/];
  const ranks = patterns.map((pattern) => enums.filter((type) => pattern.test(stem(type))));
  return ranks.find((matches) => matches.length > 0) ?? [];
}

/** Members without the `OP_` or `NPU_OPC_` that they all begin with. */
export function mnemonicsOf({ members }: Typedef): string[] {
  const names = members.map(({ name }) => name);
  const [first = ''] = names;
  const shared = [/^(Opcode|Op)(?=[A-Z])/, /^(\w*?_)??(OPCODE|OPC|OP|INSTR|INSN|INST|CMD)_/i]
    .map((pattern) => pattern.exec(first)?.[0] ?? '')
    .find((start) => start && names.every((name) => name.startsWith(start) && name !== start));
  return names.map((name) => name.slice(shared?.length ?? 0));
}

export function isPadding(name: string): boolean {
  return /^_*(reserved|rsvd|rsv|rfu|unused|padding)_*\d*$/i.test(name);
}
