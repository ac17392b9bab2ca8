/** Builds the IR of a module, interface or package from its syntax, at default parameters. */
import type {
  Documented,
  Interface,
  Module,
  Package,
  Parameter,
} from '../../../../schemas/design.js';
import { documentedByTag } from '../comments/attach.js';
import { type ParsedTag, subjectOf } from '../comments/tags.js';
import { readUnitComments } from '../comments/unit.js';
import type { Scope } from '../constants/scope.js';
import { findMachines } from '../fsm/machines.js';
import { readAddressDecoders } from '../registers/decoders.js';
import { asWritten } from '../syntax/tokens.js';
import type { Declaration, Unit } from '../syntax/tree.js';
import {
  declared,
  type FileContext,
  toParameter,
  toPorts,
  toTypedef,
  typed,
} from './declarations.js';
import { assignsOf, clocksAndResets, findDrivers } from './drivers.js';
import type { FlopModule } from './flops.js';
import { toInstance } from './instances.js';
import { ofKind, placeItems } from './regions.js';

export interface UnitContext extends FileContext {
  interfaces: ReadonlySet<string>;
  flopModules: ReadonlyMap<string, FlopModule>;
  /** The packages that the unit imports or names. */
  imports: string[];
}

type Common = Omit<Package, 'functions'>;

/** A tag for a name wins over the comment beside it. */
function applyTags(
  tags: readonly ParsedTag[],
  tagName: string,
  targets: (Documented & { name: string })[],
): void {
  for (const tag of tags.filter(({ name }) => name === tagName)) {
    const { subject, text } = subjectOf(tag);
    if (text === '') continue;
    for (const target of targets.filter(({ name }) => name === subject))
      Object.assign(target, documentedByTag(tag, text));
  }
}

function isOverridable(declaration: Declaration, unit: Unit): boolean {
  if (declaration.role !== 'parameter' || unit.keyword === 'package') return false;
  return !unit.hasParameterList || declaration.at < unit.headerEnd;
}

function readCommon(
  unit: Unit,
  scope: Scope,
  context: UnitContext,
): { common: Common; parameters: Parameter[]; tags: ParsedTag[] } {
  const { tags: allTags, ...documented } = readUnitComments(unit, context.text);
  // `\param` above a function speaks of that function's arguments.
  const ofFunctions = new Set(
    unit.items.flatMap((item) =>
      item.kind === 'subroutine' ? context.comments.candidates(item) : [],
    ),
  );
  const tags = allTags.filter(({ comment }) => !ofFunctions.has(comment));
  const declarations = unit.items.filter((item) => item.kind === 'declaration');
  const constants = declarations.filter(
    ({ role }) => role === 'parameter' || role === 'localparam',
  );
  const convert = (isWanted: boolean): Parameter[] =>
    constants
      .filter((each) => isOverridable(each, unit) === isWanted)
      .map((each) => toParameter(each, scope, context));
  const parameters = convert(true);
  const localparams = convert(false);
  applyTags(tags, 'param', [...parameters, ...localparams]);
  const common: Common = {
    id: scope.owner!,
    name: unit.name,
    ...context.text.position(unit.at),
    endLine: context.text.position(unit.end - 1).line,
    ...documented,
    localparams,
    types: declarations
      .filter(({ role }) => role === 'typedef')
      .map((each) => toTypedef(each, scope, context)),
    imports: context.imports,
    tags: tags.map(({ name, text, file, line, column }) => ({ name, text, file, line, column })),
    see: tags
      .filter(({ name, text }) => name === 'see' && text !== '')
      .map((tag) => ({
        target: subjectOf(tag).subject.replace(/[.,]$/, ''),
        text: subjectOf(tag).text,
        id: null,
      })),
  };
  return { common, parameters, tags };
}

export function toPackage(unit: Unit, scope: Scope, context: UnitContext): Package {
  const functions = unit.items
    .filter((item) => item.kind === 'subroutine')
    .map((each) => ({ ...declared(each, context), signature: asWritten(each.signature) }));
  return { ...readCommon(unit, scope, context).common, functions };
}

export function toInterface(unit: Unit, scope: Scope, context: UnitContext): Interface {
  const { common, parameters, tags } = readCommon(unit, scope, context);
  const ports = toPorts(unit, scope, context, context.interfaces);
  const signals = unit.items
    .filter((item) => item.kind === 'declaration')
    .filter(({ role, type }) => (role === 'variable' || role === 'net') && type.name !== 'genvar')
    .map((each) => ({ ...declared(each, context), ...typed(each.type, scope) }));
  applyTags(tags, 'port', [...ports, ...signals]);
  const modports = unit.items
    .filter((item) => item.kind === 'modport')
    .map((each) => ({ ...declared(each, context), signals: each.signals }));
  return { ...common, parameters, ports, signals, modports, protocol: null };
}

export function toModule(unit: Unit, scope: Scope, context: UnitContext): Module {
  const { common, parameters, tags } = readCommon(unit, scope, context);
  const ports = toPorts(unit, scope, context, context.interfaces);
  applyTags(tags, 'port', ports);
  const placed = placeItems(unit.items, scope);
  const drivers = findDrivers(placed, context.flopModules);
  const note = (tag: ParsedTag, text: string): Omit<Documented, 'comment'> => {
    const { description, translations } = documentedByTag(tag, text);
    return { description, translations };
  };
  const withSubject = (name: string, subject: string): ParsedTag[] =>
    tags.filter((tag) => tag.name === name && subjectOf(tag).subject === subject);
  const side = (subject: string): string[] =>
    withSubject('layout', subject).flatMap((tag) =>
      subjectOf(tag)
        .text.split(/[\s,]+/)
        .filter(Boolean),
    );
  const [diagram] = withSubject('diagram', 'block');
  return {
    ...common,
    parameters,
    ports,
    instances: ofKind(placed, 'instance')
      .filter(({ item }) => item.name !== '')
      .map((each) => toInstance(each, context)),
    assigns: assignsOf(drivers, context.text),
    fsms: findMachines({ placed, drivers, tags, file: context }),
    ...clocksAndResets(drivers),
    buses: [],
    addressDecoders: readAddressDecoders(unit, scope, (at) => context.text.position(at)),
    cycles: tags
      .filter(({ name, text }) => name === 'cycle' && text !== '')
      .map((tag) => note(tag, tag.text)),
    diagram: diagram ? note(diagram, subjectOf(diagram).text) : null,
    layout: { left: side('left'), right: side('right') },
  };
}
