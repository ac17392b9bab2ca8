import type { Scope } from '../constants/scope.js';

/** Strings, macros, literals, members, package items, pattern keys and casts; then plain names. */
const PIECE =
  /"(?:[^"\\]|\\.)*"|\$(?:bits|size|left|right|high|low) ?\([^()]*\)|[`$]\w+|\d*'s?[bodh] ?\w+|\d\w*|\. ?\w+|\w+ ?:: ?\w+|(?<=[{,] ?)\w+ ?:|([a-z_][\w$]*|\\\S+)( ?[('])?/gi;
const NOT_SIGNALS = /^(inside|default|signed|unsigned|logic|int|bit|null|with)$/;

/** The nets and variables that an expression reads, without selects, members or constants. */
export function signalsIn(text: string, scope: Scope): string[] {
  const signals: string[] = [];
  PIECE.lastIndex = 0;
  for (let match = PIECE.exec(text); match; match = PIECE.exec(text)) {
    const [, name, opensCall] = match;
    if (!name || opensCall || signals.includes(name)) continue;
    if (isSignal(name, scope)) signals.push(name);
  }
  return signals;
}

/** An undeclared name is an implicit net, unless it is spelled like a missing package's constant. */
function isSignal(name: string, scope: Scope): boolean {
  const definition = scope.lookup(name);
  return definition
    ? definition.kind === 'signal'
    : /^[a-z_\\]/.test(name) && !NOT_SIGNALS.test(name);
}

/** `{a[i], b.c}` writes `a` and `b`. */
export function writtenNames(target: string): string[] {
  if (/^[\w$]+$/.test(target)) return [target];
  let outer = target;
  while (/\[[^[\]]*\]/.test(outer)) outer = outer.replace(/\[[^[\]]*\]/g, '');
  return outer.match(/(?<![\w$'`]|\. ?)[a-z_][\w$]*|\\\S+/gi) ?? [];
}
