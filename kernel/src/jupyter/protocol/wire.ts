import { createHmac, randomUUID, timingSafeEqual } from 'node:crypto';
import { type ConnectionFile, Header } from '../../../../schemas/jupyter.js';
import { stringifyJson } from '../../io/json.js';
import { type Outgoing, PROTOCOL_VERSION } from './messages.js';

const DELIMITER = Buffer.from('<IDS|MSG>');
const SIGNED_FRAMES = 4;

export interface Decoded {
  identities: Uint8Array[];
  header: Header;
  content: unknown;
  buffers: Uint8Array[];
}

/** Jupyter's wire format: identities, a delimiter, a signature, four JSON frames and buffers. */
export class Wire {
  private readonly session = randomUUID();

  constructor(private readonly signing: Pick<ConnectionFile, 'key' | 'signature_scheme'>) {}

  encode(message: Outgoing): (string | Uint8Array)[] {
    const header = {
      msg_id: randomUUID(),
      msg_type: message.type,
      session: this.session,
      username: 'pccx',
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    const signed = [header, message.parent ?? {}, {}, message.content].map((part) =>
      Buffer.from(stringifyJson(part)),
    );
    const route = message.identities ?? [message.type];
    return [...route, DELIMITER, this.sign(signed), ...signed, ...(message.buffers ?? [])];
  }

  /** Throws for a message that is malformed or not signed with the connection's key. */
  decode(frames: Buffer[]): Decoded {
    const delimiter = frames.findIndex((frame) => frame.equals(DELIMITER));
    const [signature, ...parts] = frames.slice(delimiter + 1);
    if (delimiter < 0 || !signature || parts.length < SIGNED_FRAMES) {
      throw new Error('frames are missing');
    }
    const signed = parts.slice(0, SIGNED_FRAMES);
    const expected = Buffer.from(this.sign(signed));
    const matches = signature.length === expected.length && timingSafeEqual(signature, expected);
    if (this.signing.key && !matches) throw new Error('its signature is wrong');
    const [header, , , content] = signed.map((frame): unknown => JSON.parse(frame.toString()));
    // Copies, since a frame may be a view of a larger pool, all of which would cross threads.
    const copy = (frame: Buffer): Uint8Array => new Uint8Array(frame);
    return {
      identities: frames.slice(0, delimiter).map(copy),
      header: Header.parse(header),
      content,
      buffers: parts.slice(SIGNED_FRAMES).map(copy),
    };
  }

  private sign(frames: Buffer[]): string {
    const { key, signature_scheme: scheme } = this.signing;
    if (!key) return '';
    const hmac = createHmac(scheme.slice('hmac-'.length), key);
    for (const frame of frames) hmac.update(frame);
    return hmac.digest('hex');
  }
}
