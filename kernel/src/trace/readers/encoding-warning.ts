import type { PartWriter } from '../store/part-writer.js';
import type { Source } from './reader.js';
import { guessedEncoding } from './source.js';

/** A code page is a guess, so a reader whose text reaches the user says which it took. */
export function warnOfGuessedEncoding({ head }: Source, part: PartWriter): void {
  const encoding = guessedEncoding(head);
  if (encoding === undefined) return;
  const message = `The file is not Unicode, so it is read as ${encoding}. Save it as UTF-8 if names look wrong.`;
  part.report('warning', 'encoding-guessed', message);
}
