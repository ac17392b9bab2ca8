/** Flattens generate constructs, and works out which are on at default parameters. */
import { bindItems } from '../constants/bind.js';
import { evaluateCondition, evaluateText } from '../constants/evaluate.js';
import type { Scope } from '../constants/scope.js';
import { convert, INT, orNull, type Value } from '../constants/value.js';
import { LIMITS } from '../limits.js';
import type { Block, Item } from '../syntax/tree.js';

/** A unit's body, or one generate block in it. */
export interface Region {
  /** Genvars have no value here. */
  scope: Scope;
  /** One scope for each copy that is known to exist, with the values of its genvars. */
  copies: Scope[];
  /** There may be more copies than those known. */
  isUncertain: boolean;
  /** It is off, and only because a loop around it has no turns. */
  inEmptyLoop: boolean;
  /** The labels of the blocks around it. */
  path: string[];
  conditions: string[];
}

export interface Placed<T extends Item = Item> {
  item: T;
  region: Region;
}

type Loop = Item & { kind: 'generate-for' };

export function isActive({ copies, isUncertain }: Region): boolean | null {
  return copies.length > 0 ? true : isUncertain ? null : false;
}

export function ofKind<Kind extends Item['kind']>(
  placed: readonly Placed[],
  kind: Kind,
): Placed<Item & { kind: Kind }>[] {
  return placed.filter((each): each is Placed<Item & { kind: Kind }> => each.item.kind === kind);
}

function narrow(region: Region, condition: string): Region {
  const verdicts = region.copies.map((scope) => evaluateCondition(condition, scope));
  return {
    ...region,
    copies: region.copies.filter((_, index) => verdicts[index]),
    isUncertain:
      verdicts.includes(null) ||
      (region.isUncertain && evaluateCondition(condition, region.scope) !== false),
    inEmptyLoop: region.inEmptyLoop && evaluateCondition(condition, region.scope) !== false,
    conditions: [...region.conditions, condition],
  };
}

/** Only instances are counted, so for other loops it is enough to know whether they run at all. */
function needsEveryCopy({ items }: Block): boolean {
  return items.some(
    ({ kind }) => kind === 'instance' || kind === 'block' || kind.startsWith('generate'),
  );
}

function unroll(loop: Loop, region: Region): Region {
  const name = loop.declarations[0]?.name ?? loop.initial[0]?.target ?? '';
  const asInteger = (text: string | undefined, scope: Scope): Value | null => {
    const value = evaluateText(text ?? '', scope);
    return value && orNull(() => convert(value, INT));
  };
  const copies: Scope[] = [];
  let { isUncertain } = region;
  for (const outer of region.copies) {
    let value = asInteger(loop.declarations[0]?.value ?? loop.initial[0]?.value, outer);
    for (;;) {
      const scope = outer.child();
      if (value) scope.set(name, value);
      let goesOn = value && evaluateCondition(loop.condition ?? '', scope);
      if (goesOn && copies.length === LIMITS.generateCopies) goesOn = null;
      isUncertain ||= goesOn === null;
      if (!goesOn) break;
      copies.push(scope);
      if (!needsEveryCopy(loop.body)) break;
      value = asInteger(loop.step[0]?.value, scope);
    }
  }
  const variables = loop.declarations.map((each) => ({ ...each, value: undefined }));
  const inEmptyLoop =
    region.inEmptyLoop || (isActive(region) !== false && copies.length === 0 && !isUncertain);
  return {
    ...region,
    scope: bindItems(variables, region.scope.child()),
    copies,
    isUncertain,
    inEmptyLoop,
  };
}

function enter({ label, items }: Block, region: Region, placed: Placed[]): void {
  const constants = items.filter((item) => item.kind !== 'declaration' || item.role !== 'net');
  const inner: Region = {
    ...region,
    scope: bindItems(items, region.scope.child()),
    copies: region.copies.map((scope) => bindItems(constants, scope.child())),
    path: label ? [...region.path, label] : region.path,
  };
  place(items, inner, placed);
}

function place(items: readonly Item[], region: Region, placed: Placed[]): void {
  for (const item of items) {
    if (item.kind === 'block') enter(item, region, placed);
    else if (item.kind === 'generate-for') enter(item.body, unroll(item, region), placed);
    else if (item.kind === 'generate-if') {
      enter(item.then, narrow(region, item.condition), placed);
      if (item.otherwise) enter(item.otherwise, narrow(region, `!(${item.condition})`), placed);
    } else if (item.kind === 'generate-case') {
      const test = (labels: string[]): string =>
        labels.map((label) => `(${item.subject}) == (${label})`).join(' || ');
      const every = item.arms.flatMap(({ labels }) => labels);
      let rest = region;
      for (const { labels, body } of item.arms.filter((arm) => arm.labels.length > 0)) {
        enter(body, narrow({ ...rest, conditions: region.conditions }, test(labels)), placed);
        rest = narrow(rest, `!(${test(labels)})`);
      }
      const conditions =
        every.length > 0 ? [...region.conditions, `!(${test(every)})`] : region.conditions;
      const fallback = item.arms.find(({ labels }) => labels.length === 0);
      if (fallback) enter(fallback.body, { ...rest, conditions }, placed);
    } else placed.push({ item, region });
  }
}

/** Every item of a unit, in source order, with the region that it lies in. */
export function placeItems(items: readonly Item[], scope: Scope): Placed[] {
  const placed: Placed[] = [];
  place(
    items,
    { scope, copies: [scope], isUncertain: false, inEmptyLoop: false, path: [], conditions: [] },
    placed,
  );
  return placed;
}
