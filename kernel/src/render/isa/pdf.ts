import path from 'node:path';
import type { Language } from '../../../../schemas/config/docs.js';
import type { PdfEngine } from '../../../../schemas/config/isa.js';
import type { Isa } from '../../../../schemas/isa.js';
import { relativePath } from '../../io/paths.js';
import { type Project, repositoryOf } from '../../io/project.js';
import { type Images, setChapter } from '../manual/chapter.js';
import { type Part, section } from '../manual/document.js';
import { ENGINES, type ManualSource } from '../manual/engines.js';
import { setDocument } from '../manual/set-document.js';
import { WORDS } from '../manual/words.js';
import { IsaDocument } from './document.js';

const CJK_FONTS = [
  'Noto Sans CJK KR',
  'Noto Sans KR',
  'Noto Serif CJK KR',
  'Apple SD Gothic Neo',
  'Malgun Gothic',
  'NanumGothic',
  'UnDotum',
  'Baekmuk Dotum',
];

export interface ManualOptions {
  isa: Isa;
  project: Project;
  engine: PdfEngine;
  language: Language;
}

/** The ISA's own name without a last "isa"; for a bare `isa_pkg`, that of the project. */
function projectName(isa: Isa, { config, configFile, root }: Project): string {
  const own = isa.name.replace(/(^|[\s_-]+)isa$/i, '');
  const home = configFile ? root : (repositoryOf(path.resolve(root, isa.file)) ?? root);
  return own || config.title || path.basename(home) || isa.name;
}

/** `<project>-isa-v<N>.pdf`, where an ISA without a version has 0. A Korean one ends in `-ko`. */
export function manualFileName(isa: Isa, project: Project, language: Language): string {
  const slug = (text: string): string =>
    text.replace(/[^\p{L}\p{N}_.]+/gu, '-').replace(/^[-.]+|[-.]+$/g, '');
  const version = slug(isa.version).replace(/^v(?=\d)/i, '') || '0';
  const name = slug(projectName(isa, project)).toLowerCase() || 'project';
  return `${name}-isa-v${version}${language === 'en' ? '' : `-${language}`}.pdf`;
}

/** The manual in the engine's own language, ready for `compilePdf`. */
export async function isaManual(options: ManualOptions, cwd: string): Promise<ManualSource> {
  const { isa, project, engine, language } = options;
  const out = ENGINES[engine].typesetter;
  const config = project.config.isa ?? {};
  const words = WORDS[language];
  const document = new IsaDocument(isa, language);
  const images: Images = new Map();

  const generated = (title: string, parts: Part[]): string =>
    setDocument(section(1, title, parts), out);
  const written = async (files: string[] = []): Promise<string> => {
    let markup = '';
    for (const file of files) {
      const shown = relativePath(cwd, path.resolve(project.root, file));
      markup += await setChapter(
        { file: shown, cwd, encoding: project.config.encoding },
        out,
        images,
      );
    }
    return markup;
  };
  const facts: [string, string][] = [
    [words.version, isa.version || words.unversioned],
    [words.target, config.target ?? ''],
    [words.licence, config.licence ?? ''],
    [words.citation, isa.citation],
    [words.source, path.basename(isa.file)],
  ];

  const source = out.manual({
    language,
    words,
    project: project.config.title ?? projectName(isa, project),
    facts: facts.filter(([, value]) => value !== ''),
    cjkFonts: config.cjk_font ? [config.cjk_font, ...CJK_FONTS] : CJK_FONTS,
    preface: await written(config.preface ? [config.preface] : []),
    chapters:
      (await written(config.chapters)) +
      generated(words.encoding, document.encoding(2)) +
      generated(words.reference, document.entries(2)) +
      (await written(config.closing_chapters)),
    appendices:
      generated(words.enumerations, document.enums(2)) + (await written(config.appendices)),
  });
  return { engine, source, images };
}
