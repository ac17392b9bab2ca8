/** Turns a register's chart into the design's record of it, with names, prose and source lines. */
import type { Documented, Fsm, State } from '../../../../schemas/design.js';
import { Comments, documentedByTag, undocumented } from '../comments/attach.js';
import { parseComment, type ParsedTag, subjectOf } from '../comments/tags.js';
import type { FileContext } from '../elaborate/declarations.js';
import { isActive } from '../elaborate/regions.js';
import type { MappedText, Source } from '../preprocess/source-map.js';
import type { Named } from '../syntax/tree.js';
import type { Chart } from './chart.js';
import type { Register } from './register.js';
import type { StateTable } from './states.js';
import { type Constant, rootOf } from './variables.js';

/** With no reset, or with a next state that is unknown, nothing can be called unreachable. */
function reachableStates({ reset, edges }: Chart, all: Constant[]): Set<Constant> {
  const reached = new Set(reset ? [reset] : all);
  for (const state of reached) {
    for (const { to } of edges.filter(({ from }) => from === state))
      for (const each of to ? [to] : all) reached.add(each);
  }
  return reached;
}

function nameOf(state: Constant): string {
  return state.name ?? state.key;
}

/** The enum member or parameter that names a state, and the text that holds it. */
function declarationOf({ definition }: Constant): { named: Named; text: MappedText } | undefined {
  const named = definition?.member ?? definition?.declaration;
  return definition && named && { named, text: definition.scope.text };
}

function documentationOf(state: Constant): Documented {
  const found = declarationOf(state);
  return found ? new Comments(found.text).describe(found.named) : undocumented();
}

function lineIn(source: Source, state: Constant): number | undefined {
  const found = declarationOf(state);
  const isThere = found?.text.origin(found.named.at).source === source;
  return isThere ? found.text.position(found.named.at).line : undefined;
}

/** `\terminal` names the state in the module's comment, or stands in the state's own. */
function isMarkedTerminal(state: Constant, moduleTags: readonly ParsedTag[]): boolean {
  const found = declarationOf(state);
  const comments = found ? new Comments(found.text).candidates(found.named) : [];
  const ownTags = comments.flatMap((comment) => parseComment(comment).tags);
  return [...moduleTags, ...ownTags].some(
    (tag) =>
      tag.name === 'terminal' &&
      (tag.text === '' ? ownTags.includes(tag) : tag.text.split(/[\s,]+/).includes(nameOf(state))),
  );
}

export function describeMachine(
  register: Register,
  table: StateTable,
  chart: Chart,
  { tags, file }: { tags: readonly ParsedTag[]; file: FileContext },
): Fsm {
  const { flop, scope } = register;
  const name = table.alias ?? register.variable;
  const { at } = flop.writes.get(register.root)!;
  const lineAt = (offset: number): number => file.text.position(offset < 0 ? at : offset).line;
  const all = table.ordered();
  const reachable = reachableStates(chart, all);
  const toState = (state: Constant): State => {
    const leaving = chart.edges.filter(({ from }) => from === state);
    return {
      name: nameOf(state),
      ...documentationOf(state),
      value: state.value ? state.key : null,
      line: lineIn(file.text.origin(at).source, state) ?? lineAt(leaving[0]?.at ?? at),
      reachable: reachable.has(state),
      terminal: leaving.every(({ to }) => to === state),
      intendedTerminal: isMarkedTerminal(state, tags),
    };
  };
  const definition = scope.lookup(rootOf(name));
  const declaration = definition?.scope.text === file.text ? definition.declaration : undefined;
  const tag = tags.find((each) => each.name === 'fsm' && subjectOf(each).subject === name);
  const documented = tag
    ? documentedByTag(tag, subjectOf(tag).text)
    : declaration && file.comments.describe(declaration);
  return {
    register: name,
    ...file.text.position(declaration?.at ?? at),
    ...(documented ?? undocumented()),
    scope: flop.region.path.join('.'),
    active: isActive(flop.region),
    width: register.width,
    clock: flop.clock?.name ?? null,
    reset: chart.reset ? nameOf(chart.reset) : null,
    states: all.map(toState),
    transitions: all.flatMap((state) =>
      chart.edges.flatMap(({ from, to, guard, at: offset }) =>
        from === state && to
          ? [{ from: nameOf(from), to: nameOf(to), guard, line: lineAt(offset) }]
          : [],
      ),
    ),
    unresolved: chart.edges
      .filter(({ to }) => !to)
      .map(({ from, text, at: offset }) => ({
        from: nameOf(from),
        expression: text,
        line: lineAt(offset),
      })),
  };
}
