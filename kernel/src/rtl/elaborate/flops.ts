/** Recognises flip-flops that are written as a macro call or as an instance. */
import type { Scope } from '../constants/scope.js';
import {
  type Argument,
  type Assignment,
  type Instantiation,
  type MacroCall,
  type Unit,
  visitStatements,
} from '../syntax/tree.js';
import { signalsIn } from './signals.js';
import { isClockName, isResetName } from './timing.js';

export interface Flop {
  q: string;
  d: string;
  enable?: string;
  resetValue?: string;
  clock?: string;
}

/** A module that is nothing but a register. The fields of `Flop` name its ports and parameters. */
export interface FlopModule extends Flop {
  ports: string[];
  parameters: { name: string; value?: string }[];
}

const ENABLE_PORT = /^(?:i_)?(?:en|ena|enable|we|wen|ce|ld|lden|load)(?:_i)?$/i;

export function asFlopModule({ items, portNames }: Unit): FlopModule | undefined {
  const declarations = items.filter((item) => item.kind === 'declaration');
  const named = (direction: string): string[] =>
    declarations.filter((each) => each.direction === direction).map(({ name }) => name);
  const inputs = named('input');
  const [q, ...otherOutputs] = named('output');
  const [process, ...others] = items.filter(
    (item) => item.kind === 'process' && item.keyword !== 'initial',
  );
  if (!q || otherOutputs.length > 0 || others.length > 0 || process?.kind !== 'process')
    return undefined;
  if (process.body.kind !== 'timed' || !process.body.triggers[0]?.edge) return undefined;
  const stored =
    items.find((item): item is Assignment => item.kind === 'assign' && item.target === q)?.value ??
    q;
  const assignments: Assignment[] = [];
  let enable: string | undefined;
  visitStatements(process.body, (each) => {
    if (each.kind === 'assign') assignments.push(each);
    if (each.kind === 'if' && ENABLE_PORT.test(each.condition)) enable = each.condition;
  });
  const [load, ...moreLoads] = assignments.filter(({ value }) => inputs.includes(value));
  if (
    !load ||
    moreLoads.length > 0 ||
    assignments.length > 2 ||
    assignments.some(({ target }) => target !== stored)
  )
    return undefined;
  return {
    q,
    d: load.value,
    enable,
    resetValue: assignments.find((each) => each !== load)?.value.replace(/^\{.*\{1'b0\}\}$/, "'0"),
    clock: inputs.find(isClockName),
    ports: (portNames.length > 0
      ? portNames
      : declarations.filter(({ role }) => role === 'port')
    ).map(({ name }) => name),
    parameters: declarations
      .filter(({ role }) => role === 'parameter')
      .map(({ name, value }) => ({ name, value })),
  };
}

function argumentFor(
  name: string | undefined,
  given: Argument[],
  order: string[],
): string | undefined {
  if (name === undefined) return undefined;
  const byPosition = given[order.indexOf(name)];
  const found =
    given.find((each) => each.name === name) ??
    (byPosition?.name === null ? byPosition : undefined);
  return found?.value ?? (given.some((each) => each.name === '*') ? name : undefined);
}

/** Without the module's source, its name and the names of its ports have to say that it is one. */
export function flopFromInstance(
  { module, connections, parameters }: Instantiation,
  known?: FlopModule,
): Flop | undefined {
  let flop: Partial<Flop>;
  if (known) {
    const port = (name?: string): string | undefined => argumentFor(name, connections, known.ports);
    const parameter = known.parameters.find(({ name }) => name === known.resetValue);
    const order = known.parameters.map(({ name }) => name);
    const resetValue = parameter
      ? (argumentFor(parameter.name, parameters, order) ?? parameter.value)
      : (port(known.resetValue) ?? known.resetValue);
    flop = {
      q: port(known.q),
      d: port(known.d),
      enable: port(known.enable),
      clock: port(known.clock),
      resetValue,
    };
  } else {
    if (!/flop|dff|(?:^|_)(?:ff|reg|register)s?(?:$|_)/i.test(module) || /sync|\dff/i.test(module))
      return undefined;
    const find = (list: Argument[], pattern: RegExp): string | undefined =>
      list.find(({ name }) => pattern.test(name ?? ''))?.value;
    flop = {
      q: find(connections, /^(?:o_)?(?:q|dout|qout|state_o|out|data_o|data_out)(?:_o)?$/i),
      d: find(connections, /^(?:i_)?(?:d|din|dnxt|state_i|in|data_i|data_in)(?:_i)?$/i),
      enable: find(connections, ENABLE_PORT),
      clock: find(connections, /clk|clock/i),
      resetValue: find([...parameters, ...connections], /(?:rst|reset)_?(?:val|state)|^init/i),
    };
  }
  const unwrap = (text: string): string => text.replace(/^\{ ?([\w$]+) ?\}$/, '$1');
  return flop.q && flop.d ? { ...flop, q: unwrap(flop.q), d: flop.d } : undefined;
}

/**
 * Macro libraries disagree on the order of `d` and `q`, so the one that the module's own logic
 * drives is taken for `d`.
 */
export function flopFromMacro(
  call: MacroCall,
  scope: Scope,
  isDriven: (name: string) => boolean,
): Flop | undefined {
  if (
    !/(?:^|_)(?:D|MS)?FF|FLOP|(?:^|_)REG(?:ISTER)?(?:$|_)/i.test(call.name) ||
    /ASSERT|COVER/i.test(call.name)
  )
    return undefined;
  const isDeclared = (text: string): boolean =>
    signalsIn(text, scope).some((name) => scope.lookup(name));
  const start = call.arguments.findIndex(
    (text) => isDeclared(text) && !isClockName(text) && !isResetName(text),
  );
  const [first, second, ...rest] = start < 0 ? [] : call.arguments.slice(start);
  if (!first || !second) return undefined;
  const drives = (text: string): boolean =>
    !/^[\w$.[\]]+$/.test(text) || signalsIn(text, scope).slice(0, 1).some(isDriven);
  const isInputFirst =
    drives(first) === drives(second)
      ? start > 0 && /FLOP/i.test(call.name)
      : drives(first) && isDeclared(second);
  const [q, d] = isInputFirst ? [second, first] : [first, second];
  const isValue = (text: string): boolean =>
    text !== '' && signalsIn(text, scope).length === 0 && scope.lookup(text)?.kind !== 'type';
  const enable = /FFL|_EN?(?:$|_)/i.test(call.name) ? rest.shift() : undefined;
  return {
    q,
    d,
    enable,
    resetValue: rest.find(isValue),
    clock: call.arguments.find((text) => isClockName(text) && text !== q && text !== d),
  };
}
