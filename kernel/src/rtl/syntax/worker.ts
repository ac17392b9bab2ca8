import { parseSource } from './parse.js';

/** The task of the parsing workers: preprocessed text in, its syntax tree as JSON out. */
export default async function parseToJson(text: string): Promise<string> {
  try {
    return JSON.stringify(await parseSource(text));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const message = 'The file nests too deeply to be read. Exclude it in pccx.toml.';
    return JSON.stringify({ items: [], problems: [{ at: 0, message }] });
  }
}
