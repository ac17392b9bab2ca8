/** Holds a draft against the IR. */
import type { Proposal, ProseItem, Slot } from '../../../../schemas/copilot.js';
import type { Module } from '../../../../schemas/design.js';
import { oneLine } from '../text.js';
import { codeTokens, hazardOf } from './code.js';
import type { Draft } from './prompt.js';
import { slotKey, type Subject } from './subject.js';

/** Not the letters of a number such as `8'hFF`, and not a name's stem such as `s_axi_*`. */
const NAME = /(?<![\w$'*])[A-Za-z_][\w$]*(?![\w$*])/g;
const NOUNS = { module: 'module', parameter: 'parameter', port: 'port', fsm: 'state machine' };

/** Every name in the module's code, with those that the IR finds in packages and macros. */
export function namesIn({ module, base }: Subject): string[] {
  const declared = [
    ...module.ports,
    ...module.parameters,
    ...module.buses,
    ...module.fsms.flatMap(({ states }) => states),
  ];
  const written = codeTokens(base.text.slice(base.header)).match(NAME) ?? [];
  return [...new Set([...declared.map(({ name }) => name), ...written])];
}

/** The names in backticks, and the snake_case words, that the module does not have. */
export function unknownNames({ items, names }: Pick<Proposal, 'items' | 'names'>): string[] {
  const known = new Set(names);
  return items.flatMap((item) => {
    const used = item.text
      .split('`')
      .flatMap((part, index) =>
        (part.match(NAME) ?? []).filter((name) => index % 2 === 1 || /\w_\w/.test(name)),
      );
    return [...new Set(used)]
      .filter((name) => !known.has(name))
      .map((name) => `The text for ${slotKey(item)} names "${name}", which is not in the module.`);
  });
}

function exists({ kind, name }: Pick<Slot, 'kind' | 'name'>, module: Module): boolean {
  if (kind === 'fsm') return module.fsms.some(({ register }) => register === name);
  const members = { module: [module], port: module.ports, parameter: module.parameters }[kind];
  return members.some((member) => member.name === name);
}

/** Keeps what was asked for, exists and is safe in a comment, and says what was not. */
export function checkDraft(
  draft: Draft,
  module: Module,
  slots: readonly Slot[],
): Pick<Proposal, 'items' | 'dropped'> {
  const drafted = [
    { kind: 'module' as const, name: module.name, description: draft.description },
    ...draft.parameters.map((each) => ({ ...each, kind: 'parameter' as const })),
    ...draft.ports.map((each) => ({ ...each, kind: 'port' as const })),
    ...draft.fsms.map((each) => ({ ...each, kind: 'fsm' as const })),
  ];
  const dropped: string[] = [];
  const texts = new Map<string, string>();
  for (const item of drafted) {
    const text = oneLine(item.description);
    const hazard = hazardOf(text);
    if (!exists(item, module))
      dropped.push(
        `There is no ${NOUNS[item.kind]} "${oneLine(item.name)}"; its text is left out.`,
      );
    else if (hazard) dropped.push(`The text for ${slotKey(item)} is left out: ${hazard}.`);
    else texts.set(slotKey(item), text);
  }
  for (const { name, states } of draft.fsms) {
    const machines = module.fsms.filter(({ register }) => register === name);
    const known = machines.flatMap((fsm) => fsm.states.map((state) => state.name));
    for (const state of machines.length > 0 ? states.filter((each) => !known.includes(each)) : [])
      dropped.push(`The draft takes "${oneLine(state)}" for a state of ${name}, which it is not.`);
  }
  const items = slots.map((slot): ProseItem => ({ ...slot, text: texts.get(slotKey(slot)) ?? '' }));
  return { items, dropped };
}
