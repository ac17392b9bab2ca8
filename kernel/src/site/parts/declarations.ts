import type { DesignUnit, Interface, Module, Parameter, Port } from '../../../../schemas/design.js';
import {
  code,
  type Content,
  details,
  joined,
  link,
  list,
  markup,
  paragraph,
  table,
} from '../html.js';
import type { Page } from '../page.js';
import { anchorOf } from '../paths.js';
import type { Site } from '../site.js';

/** A longer expression, such as a lookup table, opens on request. */
const LONG_EXPRESSION = 140;

type Typed = Pick<Port, 'type' | 'typeReference'>;

/** A type as written, linked to its definition. */
export function typeCell(site: Site, page: Page, { type, typeReference }: Typed): Content {
  const owner = site.index.unit(typeReference?.owner);
  const isListed = typeReference && owner?.types.some(({ name }) => name === typeReference.name);
  return link(
    isListed ? site.unitAddress(page, owner?.id, anchorOf('type', typeReference.name)) : undefined,
    code(type),
  );
}

export function expressionCell(expression: string | null): Content {
  if (expression === null || expression.length <= LONG_EXPRESSION) return code(expression);
  return details(code(`${expression.slice(0, 32)}…`), code(expression));
}

/** An evaluated value, unless the expression already says it. Large ones read better in hexadecimal. */
function valueCell({ expression, value }: Parameter): Content {
  const isLiteral = /^(\d*\s*'s?[bodh]\s*[\da-f_]+|'0)$/i.test(expression ?? '');
  // An array or a struct is clearer by the name that the expression gives it.
  if (value === null || value === expression || isLiteral || value.startsWith("'{")) return false;
  return expressionCell(/^\d{7,}$/.test(value) ? `0x${BigInt(value).toString(16)}` : value);
}

export function addParameters(
  site: Site,
  page: Page,
  unit: DesignUnit,
  kind: 'parameter' | 'constant',
  parameters: Parameter[],
): void {
  const { column } = site.words;
  for (const { name } of parameters)
    page.index(`${unit.name}.${name}`, site.words.kind[kind], anchorOf(kind, name));
  page.heading(kind === 'parameter' ? site.words.parameters : site.words.constants).add(
    table(
      parameters,
      [
        { title: column.name, kind: 'name', cell: ({ name }) => code(name) },
        {
          title: column.type,
          kind: 'code',
          cell: (parameter) => (parameter.isType ? code('type') : typeCell(site, page, parameter)),
        },
        {
          title: kind === 'parameter' ? column.default : column.expression,
          kind: 'code',
          cell: (parameter) => {
            const value = valueCell(parameter);
            return [
              expressionCell(parameter.expression),
              value && markup` <span class="pccx-note">=&nbsp;${value}</span>`,
            ];
          },
        },
        {
          title: column.description,
          kind: 'prose',
          cell: (parameter) => site.prose(page, parameter),
        },
      ],
      { anchor: ({ name }) => anchorOf(kind, name) },
    ),
  );
}

function portType(site: Site, page: Page, port: Port): Content {
  const type = port.interface
    ? link(
        site.unitAddress(page, site.unitNamed(port.interface.name)?.id),
        code(port.type || port.interface.name),
      )
    : typeCell(site, page, port);
  return joined([type, code(port.unpacked)], ' ');
}

/** A type parameter that defaults to `logic` is a placeholder, and its one bit would only mislead. */
function shownWidth({ type, width }: Port, parameters: Parameter[]): number | null {
  const isPlaceholder = ({ name, isType, expression }: Parameter): boolean =>
    isType && expression === 'logic' && type.split(/[\s[]/)[0] === name;
  return parameters.some(isPlaceholder) ? null : width;
}

export function addPortTable(site: Site, page: Page, unit: Module | Interface): void {
  const { ports, parameters } = unit;
  const { column, direction, kind, widthsAtDefaults } = site.words;
  for (const { name } of ports)
    page.index(`${unit.name}.${name}`, kind.port, anchorOf('port', name));
  const dependsOnParameters = ports.some(
    ({ type, width }) => width !== null && /\[[^\]]*[A-Za-z]/.test(type),
  );
  page.add(
    table(
      ports,
      [
        { title: column.name, kind: 'name', cell: ({ name }) => code(name) },
        { title: column.direction, kind: 'name', cell: (port) => direction[port.direction] },
        { title: column.width, kind: 'number', cell: (port) => shownWidth(port, parameters) },
        { title: column.type, kind: 'code', cell: (port) => portType(site, page, port) },
        { title: column.description, kind: 'prose', cell: (port) => site.prose(page, port) },
      ],
      { anchor: ({ name }) => anchorOf('port', name), group: ({ group }) => group },
    ),
    dependsOnParameters && paragraph(widthsAtDefaults, 'note'),
  );
}

/** What stands under a unit's title: its kind and source, its description and its banner's facts. */
export function addIntroduction(
  site: Site,
  page: Page,
  unit: DesignUnit,
  kind: string,
  fallback?: Content,
): void {
  page.index(unit.name, kind);
  const source = site.lineLink(
    page,
    unit.file,
    unit.line,
    code(`${site.sources.label(unit.file)}:${unit.line}`),
  );
  const imports =
    unit.imports.length > 0 &&
    site.words.imports(joined(unit.imports.map((name) => site.unitLink(page, name))));
  const facts = unit.facts.map(
    ({ label, text }) => markup`<dt>${label}</dt><dd>${site.prose(page, text)}</dd>\n`,
  );
  const broken = site.design.diagnostics.find(
    ({ code: name, file, line }) =>
      name === 'syntax' &&
      file === unit.file &&
      line !== null &&
      line >= unit.line &&
      line <= unit.endLine,
  );
  page.add(
    paragraph(joined([kind, source, imports], ' · '), 'meta'),
    broken?.line &&
      paragraph(site.words.partialSource(site.lineLink(page, unit.file, broken.line)), 'warning'),
    site.prose(page, unit) || paragraph(fallback),
    facts.length > 0 && markup`<dl class="pccx-facts">\n${facts}</dl>`,
  );
}

export function addSeeAlso(site: Site, page: Page, unit: DesignUnit): void {
  const items = unit.see.map(({ target, text, id }) => {
    if (/^https?:\/\//i.test(target)) return link(target, text || target);
    return joined([site.unitLink(page, target, id), text], ': ');
  });
  page.heading(site.words.seeAlso).add(list(items));
}

export function addUnitList(site: Site, page: Page, heading: string, units: DesignUnit[]): void {
  page.heading(heading).add(
    list(
      units.map(({ name, id }) => site.unitLink(page, name, id)),
      'pccx-names',
    ),
  );
}
