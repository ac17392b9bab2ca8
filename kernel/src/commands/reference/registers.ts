import type { Language } from '../../../../schemas/config/docs.js';
import { type RegisterMap, REGISTERS_SCHEMA_VERSION } from '../../../../schemas/registers.js';
import type { View } from '../../../../schemas/view.js';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { didYouMean } from '../../io/nearest.js';
import { refuseErrors } from '../../isa/diagnostics.js';
import { registersToC } from '../../isa/registers/c.js';
import { registersToSystemRdl } from '../../isa/registers/systemrdl.js';
import { documentToMarkdown } from '../../render/manual/to-markdown.js';
import { documentToView } from '../../render/manual/to-view.js';
import { RegisterDocument } from '../../render/registers/document.js';
import { ingest, type IngestOptions } from '../../rtl/ingest.js';
import { type RegisterMaps, registerMapsOf } from '../../rtl/registers/maps.js';
import { type GeneratedText, generatedText } from './generated.js';

type Options = IngestOptions & { map: string | undefined };

export interface RegistersResult extends RegisterMaps {
  schemaVersion: typeof REGISTERS_SCHEMA_VERSION;
}

const EMITTERS = {
  systemrdl: registersToSystemRdl,
  c: registersToC,
  markdown: (map: RegisterMap): string =>
    documentToMarkdown(new RegisterDocument(map, 'en').whole()),
};

const HOW_TO_GET_ONE =
  'The design has no register map. Describe one with \\reg and \\field tags in a doc comment.';

function chosen(maps: RegisterMap[], name: string): RegisterMap[] {
  const unitNames = ({ units }: RegisterMap): string[] =>
    units.flatMap((id) => [id, id.replace(/^.*#/, '')]);
  const named = maps.filter((map) => map.name === name);
  const matches = named.length > 0 ? named : maps.filter((map) => unitNames(map).includes(name));
  if (matches.length > 0) return matches;
  if (maps.length === 0) throw new UserError(HOW_TO_GET_ONE);
  const hint =
    didYouMean(
      name,
      maps.map((map) => map.name),
    ) || ' `pccx registers show` lists them.';
  throw new UserError(`The design has no register map "${name}".${hint}`);
}

export async function show(options: Options, context: Context): Promise<RegistersResult> {
  const design = await ingest(options, context);
  const all = registerMapsOf(design);
  const maps = options.map === undefined ? all.maps : chosen(all.maps, options.map);
  const files = new Set(maps.flatMap(({ units }) => units.map((id) => id.replace(/#[^#]*$/, ''))));
  const isOwn = ({ file }: { file: string | null }): boolean => files.has(file ?? '');
  const diagnostics = [
    // What the parser skipped may hold a register.
    ...design.diagnostics.filter(
      (each) => each.code === 'syntax' && (isOwn(each) || maps.length === 0),
    ),
    ...all.diagnostics.filter((each) => options.map === undefined || isOwn(each)),
  ];
  return { schemaVersion: REGISTERS_SCHEMA_VERSION, maps, diagnostics };
}

export function registersView({ maps, diagnostics }: RegistersResult, language: Language): View {
  const problems = { type: 'diagnostics', items: diagnostics } as const;
  const [only, another] = maps;
  if (!only) return [problems, { type: 'text', text: HOW_TO_GET_ONE }];
  if (!another) return [problems, ...documentToView(new RegisterDocument(only, language).whole())];
  return [
    problems,
    {
      type: 'table',
      columns: ['Map', 'Registers', 'File'],
      rows: maps.map(({ name, registers, file, line }) => [
        name,
        registers.length,
        `${file}:${line}`,
      ]),
      codeColumns: [0, 2],
    },
    { type: 'text', text: 'Add --map NAME to see one of them.' },
  ];
}

export async function emit(
  options: Options & { lang: keyof typeof EMITTERS; output: string | undefined },
  context: Context,
): Promise<GeneratedText> {
  const { maps, diagnostics } = await show(options, context);
  const [map, another] = maps;
  if (another) {
    const isAmbiguous = maps.every(({ name }) => name === another.name);
    const names = maps.map(({ name, units }) => (isAmbiguous ? units[0] : name));
    throw new UserError(
      `There are several register maps. Choose one with --map: ${names.join(', ')}.`,
    );
  }
  refuseErrors(diagnostics);
  if (!map) throw new UserError(HOW_TO_GET_ONE);
  return generatedText(EMITTERS[options.lang](map), map.file, options, context);
}
