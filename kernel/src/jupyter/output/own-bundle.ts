import type { MimeBundle } from '../../../../schemas/jupyter.js';
import { UserError } from '../../io/errors.js';

const JSON_TYPE = /^application\/(.*\+)?json$/;
const TEXT_TYPE = /^text\/|\+xml$|javascript$/;

/** The protocol carries bytes as base64, and nbformat takes only text for a type that is not JSON. */
function asSaved(mime: string, value: unknown): unknown {
  if (JSON_TYPE.test(mime) || typeof value === 'string') return value;
  if (value instanceof Uint8Array)
    return Buffer.from(value).toString(TEXT_TYPE.test(mime) ? 'utf8' : 'base64');
  if (Array.isArray(value) && value.every((line) => typeof line === 'string'))
    return value.join('');
  throw new UserError(`In a MIME bundle, "${mime}" must be a string or bytes.`);
}

/** A bundle that a cell's code has made, in the form that leaves its notebook valid. */
export function ownBundle(given: unknown): MimeBundle {
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw new UserError("A MIME bundle is an object such as { 'text/plain': 'some text' }.");
  const forms = Object.entries(given).filter(([, value]) => value !== undefined);
  return Object.fromEntries(forms.map(([mime, value]) => [mime, asSaved(mime, value)]));
}
