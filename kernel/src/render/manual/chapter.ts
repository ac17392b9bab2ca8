import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import MarkdownIt from 'markdown-it';
import { UserError } from '../../io/errors.js';
import { readText } from '../../io/text.js';
import { withoutFrontMatter } from '../../io/words.js';
import { setMarkdown } from './set-markdown.js';
import type { Markup, Typesetter } from './typesetter.js';

/** CommonMark with tables. HTML is not understood, so it is set as text. */
const markdown = new MarkdownIt().disable('strikethrough');

/** Pictures by the plain names under which an engine finds them. */
export type Images = Map<string, Buffer>;

interface ChapterFile {
  file: string;
  cwd: string;
  /** What `pccx.toml` says that files which are not Unicode are in. */
  encoding: string | undefined;
}

function isFile(file: string): boolean {
  return statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
}

/** Sets a user's Markdown file. Each `#` heading opens a chapter; the file's name stands in for one. */
export async function setChapter(
  { file, cwd, encoding }: ChapterFile,
  out: Typesetter,
  images: Images,
): Promise<Markup> {
  const absolute = path.resolve(cwd, file);
  if (!isFile(absolute))
    throw new UserError(`${file}: no such chapter. Mend its path under [isa] in pccx.toml.`);

  const placeImage = (url: string): string => {
    const source = markdown.normalizeLinkText(url);
    const picture = path.resolve(path.dirname(absolute), source);
    const extension = path.extname(source).slice(1).toLowerCase();
    if (!out.imageTypes.includes(extension)) {
      throw new UserError(
        `${file}: this engine cannot place ${source}. Convert it to one of ${out.imageTypes.join(', ')}.`,
      );
    }
    if (!isFile(picture))
      throw new UserError(`${file}: the picture ${source} does not exist. Check its path.`);
    const name = `image-${images.size}.${extension}`;
    images.set(name, readFileSync(picture));
    return name;
  };

  const tokens = markdown.parse(withoutFrontMatter((await readText(absolute, encoding)).text), {});
  const title = tokens[0]?.tag === 'h1' ? '' : out.heading(1, out.text(path.parse(file).name));
  return title + setMarkdown(tokens, out, placeImage);
}
