import type { Api, ApiFunction, ApiType, CType } from '../../../../schemas/api.js';
import type { Language } from '../../../../schemas/config/docs.js';
import type { Described } from '../../../../schemas/values.js';
import { cTypeText, isOpaque } from '../../isa/api/c-types.js';
import { cPrototype } from '../../isa/api/emit/c.js';
import {
  anchorOf,
  type Cell,
  code,
  type Entry,
  joined,
  labelled,
  type Part,
  prose,
  section,
  type Span,
  table,
  textIn,
} from '../manual/document.js';
import { WORDS, type Words } from '../manual/words.js';
import { firstSentence } from '../prose.js';

/** A driver's reference: functions in groups, then types and error codes, all linked. */
export class ApiDocument {
  private readonly words: Words;
  /** The anchor of each declared name. */
  readonly anchors = new Map<string, string>();

  constructor(
    private readonly api: Api,
    private readonly language: Language,
  ) {
    this.words = WORDS[language];
    for (const { name } of [...api.functions, ...api.types, ...api.errors])
      this.anchors.set(name, anchorOf('api', name));
    for (const type of api.types)
      for (const { name } of type.variants) this.anchors.set(name, anchorOf('api', type.name));
  }

  private text(item: Described): string {
    return textIn(this.language, item);
  }

  private link(name: string): Span {
    return { code: name, anchor: this.anchors.get(name) };
  }

  private typeLink(type: CType): Span {
    return { code: cTypeText(type), anchor: this.anchors.get(type.base) };
  }

  private links(label: string, names: string[]): Part[] {
    const spans = joined(names.map((name) => this.link(name)));
    return names.length > 0 ? [{ type: 'line', spans: [`${label}: `, ...spans] }] : [];
  }

  private entry(item: { name: string }, parts: Part[]): Entry {
    const anchor = anchorOf('api', item.name);
    return { type: 'entry', level: 3, title: item.name, purpose: '', anchor, parts };
  }

  private signature(item: ApiFunction): Part {
    const isType = (word: string): boolean => this.api.types.some(({ name }) => name === word);
    const words = cPrototype(this.api, item).split(/(\w+)/);
    const spans = words.map((word) => (isType(word) ? this.link(word) : word));
    return { type: 'code', spans, language: 'c' };
  }

  private function(item: ApiFunction): Entry {
    const { words } = this;
    const parameters = item.args.map((argument): Cell[] => [
      { code: argument.name },
      this.typeLink(argument.type),
      argument.direction ? words.directions[argument.direction] : '',
      argument.memory ? words.spaces[argument.memory] : '',
      { prose: this.text(argument) },
    ]);
    const codes = item.errors.map((use): Cell[] => {
      const error = this.api.errors.find(({ name }) => name === use.name);
      const meaning = this.text(use.description || !error ? use : error);
      return [this.link(use.name), { code: error?.value ?? '' }, { prose: meaning }];
    });
    const limits = item.limits.map((limit) => ({ prose: limit }));
    const columns = [words.name, words.type, words.direction, words.memory, words.description];
    return this.entry(item, [
      this.signature(item),
      ...prose(this.text(item)),
      ...labelled(words.parameters, table(columns, parameters)),
      ...labelled(words.returns, [
        ...prose(this.text(item.returns)),
        ...table([words.name, words.value, words.meaning], codes),
      ]),
      ...labelled(words.limits, limits.length > 0 ? [{ type: 'list', items: limits }] : []),
      ...labelled(words.example, code(item.example, 'c')),
      ...this.links(words.seeAlso, item.see),
    ]);
  }

  private type(type: ApiType): Entry {
    const { api, words } = this;
    const users = [
      ...api.functions.map(({ name, args, returns }) => ({ name, uses: [...args, returns] })),
      ...api.types.map(({ name, fields }) => ({ name, uses: fields })),
    ].filter(({ uses }) => uses.some((use) => use.type.base === type.name));
    const fields = type.fields.map((field): Cell[] => [
      { code: field.name },
      this.typeLink(field.type),
      { prose: this.text(field) },
    ]);
    const variants = type.variants.map((variant): Cell[] => [
      { code: variant.name },
      { code: variant.value },
      { prose: this.text(variant) },
    ]);
    return this.entry(type, [
      ...prose(this.text(type)),
      ...(type.kind === 'struct'
        ? table([words.field, words.type, words.description], fields)
        : []),
      ...(type.kind === 'enum' ? table([words.name, words.value, words.meaning], variants) : []),
      ...this.links(
        words.usedBy,
        users.map(({ name }) => name),
      ),
    ]);
  }

  private errors(): Entry[] {
    const { api, words } = this;
    return api.errors.map((error) => {
      const sources = api.functions.filter((item) =>
        item.errors.some(({ name }) => name === error.name),
      );
      return this.entry(error, [
        { type: 'line', spans: [{ code: error.value }, ' ', { prose: this.text(error) }] },
        ...this.links(
          words.returnedBy,
          sources.map(({ name }) => name),
        ),
      ]);
    });
  }

  private group(title: string, introduction: string, name: string | null): Part[] {
    const { words } = this;
    const functions = this.api.functions.filter(({ group }) => group === name);
    const summary = functions.map((item): Cell[] => [
      this.link(item.name),
      { prose: firstSentence(this.text(item)) },
    ]);
    return section(2, title, [
      ...prose(introduction),
      ...table([words.name, words.description], summary),
      ...functions.map((item) => this.function(item)),
    ]);
  }

  /** Everything below the title. */
  body(): Part[] {
    const { api, words } = this;
    const entries = (types: ApiType[]): Part[] => types.map((type) => this.type(type));
    const handles = api.types.filter(isOpaque);
    const structs = api.types.filter((type) => type.kind === 'struct' && !isOpaque(type));
    const enums = api.types.filter((type) => type.kind === 'enum');
    const facts = [api.version || words.unversioned, { code: api.prefix }, api.citation];
    return [
      ...prose(this.text(api)),
      ...table([words.version, words.prefix, words.citation], [facts]),
      ...api.groups.flatMap((group) => {
        const title = (this.language === 'ko' && group.koreanName) || group.name;
        return this.group(title, this.text(group), group.name);
      }),
      ...this.group(api.groups.length > 0 ? words.otherFunctions : words.functions, '', null),
      ...section(2, words.handles, entries(handles)),
      ...section(2, words.structures, entries(structs)),
      ...section(2, words.enumerations, entries(enums)),
      ...section(2, words.errorCodes, this.errors()),
    ];
  }

  whole(): Part[] {
    const text = `${this.api.name} ${this.words.apiReference}`;
    return [{ type: 'heading', level: 1, text }, ...this.body()];
  }
}
