/** A loopback stand-in for the Messages API. It refuses what the real one documents as invalid. */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text as readBody } from 'node:stream/consumers';
import type Anthropic from '@anthropic-ai/sdk';
import { z } from 'zod';

export const DUMMY_KEY = 'dummy-key-for-tests-0123456789';

const Block = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('text'),
    text: z.string().regex(/\S/),
    citations: z.null().optional(),
  }),
  z.strictObject({
    type: z.literal('thinking'),
    thinking: z.string(),
    signature: z.string().min(1),
  }),
  z.strictObject({
    type: z.literal('tool_use'),
    id: z.string(),
    name: z.string(),
    input: z.looseObject({}),
    caller: z.object({ type: z.literal('direct') }).optional(),
  }),
  z.strictObject({
    type: z.literal('tool_result'),
    tool_use_id: z.string(),
    content: z.string(),
    is_error: z.boolean().optional(),
  }),
]);

const Request = z.strictObject({
  model: z.string().min(1),
  max_tokens: z.int().min(1),
  stream: z.literal(true),
  system: z.string().optional(),
  cache_control: z.strictObject({ type: z.literal('ephemeral') }).optional(),
  messages: z
    .array(
      z.strictObject({
        role: z.enum(['user', 'assistant']),
        content: z.union([z.string().regex(/\S/), z.array(Block).min(1)]),
      }),
    )
    .min(1),
  tools: z
    .array(
      z.strictObject({
        name: z.string().regex(/^[\w-]{1,64}$/),
        description: z.string(),
        input_schema: z.looseObject({ type: z.literal('object') }),
      }),
    )
    .optional(),
  tool_choice: z.strictObject({ type: z.enum(['auto', 'none']) }).optional(),
  output_config: z
    .strictObject({
      format: z.strictObject({ type: z.literal('json_schema'), schema: z.looseObject({}) }),
    })
    .optional(),
});
export type Request = z.infer<typeof Request>;

export interface Reply {
  thinking?: string;
  text?: string;
  calls?: [name: string, input: object][];
  stop?: Anthropic.StopReason;
  /** An HTTP failure instead of a stream. */
  status?: number;
  headers?: Record<string, string>;
  /** What happens after the text, instead of a proper end. */
  mishap?: 'reset' | 'end' | 'overloaded' | 'hang';
  inputTokens?: number;
}

const ERROR_TYPES: Record<number, string> = {
  400: 'invalid_request_error',
  401: 'authentication_error',
  402: 'billing_error',
  429: 'rate_limit_error',
  529: 'overloaded_error',
};

export function blocksOf(message: Request['messages'][number] | undefined) {
  return Array.isArray(message?.content) ? message.content : [];
}

function hasOpenObject(schema: unknown): boolean {
  if (typeof schema !== 'object' || schema === null) return false;
  const { type, additionalProperties } = schema as Record<string, unknown>;
  return (
    (type === 'object' && additionalProperties !== false) ||
    Object.values(schema).some(hasOpenObject)
  );
}

function checked(incoming: IncomingMessage, body: string): Request {
  if (`${incoming.method} ${incoming.url}` !== 'POST /v1/messages') throw new Error('wrong route');
  if (incoming.headers['anthropic-version'] !== '2026-10-21') throw new Error('wrong version');
  if (/(?<!\\)\\ud[89a-f]/.test(body)) throw new Error('half a surrogate pair is not valid JSON');
  const request = Request.parse(JSON.parse(body));
  const { messages } = request;
  if (
    messages.some(({ role }, index) => role !== (index % 2 ? 'assistant' : 'user')) ||
    messages.length % 2 === 0
  )
    throw new Error('roles must alternate, from the user to the user');
  messages.forEach((message, index) => {
    const asked = blocksOf(messages[index - 1]).flatMap((each) =>
      each.type === 'tool_use' ? each.id : [],
    );
    const answered = blocksOf(message).flatMap((each) =>
      each.type === 'tool_result' ? each.tool_use_id : [],
    );
    if (asked.join() !== answered.join()) throw new Error('each tool_use needs its tool_result');
  });
  if (hasOpenObject(request.output_config?.format.schema))
    throw new Error('additionalProperties must be false');
  return request;
}

function fail(response: ServerResponse, status: number, message: string, headers = {}) {
  response.writeHead(status, { 'content-type': 'application/json', ...headers });
  response.end(JSON.stringify({ type: 'error', error: { type: ERROR_TYPES[status], message } }));
}

function stream(response: ServerResponse, reply: Reply, model: string, serial: number) {
  const send = (type: string, data: object = {}) =>
    response.write(`event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`);
  const pieces = (text: string) => text.match(/[^]{1,16}/gu) ?? [];
  let index = 0;
  const block = (start: object, deltas: Anthropic.RawContentBlockDelta[]) => {
    send('content_block_start', { index, content_block: start });
    for (const delta of deltas) send('content_block_delta', { index, delta });
    if (!reply.mishap) send('content_block_stop', { index: index++ });
  };
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  const usage = { input_tokens: reply.inputTokens ?? 700, output_tokens: 1 };
  send('message_start', {
    message: {
      id: `msg_${serial}`,
      type: 'message',
      role: 'assistant',
      model,
      content: [],
      stop_reason: null,
      stop_sequence: null,
      usage,
    },
  });
  send('ping');
  if (reply.thinking !== undefined) {
    block({ type: 'thinking', thinking: '', signature: '' }, [
      { type: 'thinking_delta', thinking: reply.thinking },
      { type: 'signature_delta', signature: 'signed' },
    ]);
  }
  if (reply.text !== undefined)
    block(
      { type: 'text', text: '' },
      pieces(reply.text).map((text) => ({ type: 'text_delta', text })),
    );
  for (const [name, input] of reply.calls ?? []) {
    block(
      {
        type: 'tool_use',
        id: `toolu_${serial}_${index}`,
        name,
        input: {},
        caller: { type: 'direct' },
      },
      pieces(JSON.stringify(input)).map((json) => ({
        type: 'input_json_delta',
        partial_json: json,
      })),
    );
  }
  if (reply.mishap === 'hang') return;
  if (reply.mishap === 'reset') return void response.write('\n', () => response.destroy());
  if (reply.mishap === 'overloaded')
    send('error', { error: { type: 'overloaded_error', message: 'Overloaded' } });
  if (!reply.mishap) {
    const reason = reply.stop ?? (reply.calls ? 'tool_use' : 'end_turn');
    send('message_delta', {
      delta: { stop_reason: reason, stop_sequence: null },
      usage: { output_tokens: 50 },
    });
    send('message_stop');
  }
  response.end();
}

export class MockApi {
  readonly requests: Request[] = [];
  /** When each request came, in milliseconds. */
  readonly times: number[] = [];
  /** Given out in order. The last one repeats. */
  replies: (Reply | ((request: Request) => Reply))[] = [];
  address = '';
  private readonly server = createServer(
    (incoming, response) => void this.answer(incoming, response),
  );

  async start() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.address = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  stop() {
    this.server.close();
    this.server.closeAllConnections();
  }

  private async answer(incoming: IncomingMessage, response: ServerResponse) {
    let request: Request;
    try {
      request = checked(incoming, await readBody(incoming));
    } catch (error) {
      return fail(response, 400, String(error));
    }
    this.requests.push(request);
    this.times.push(performance.now());
    const key = incoming.headers.authorization?.replace(/^Bearer /, '');
    // Some gateways do quote the key.
    if (key !== DUMMY_KEY) return fail(response, 401, `invalid key ${key}`);
    const next = (this.replies.length > 1 ? this.replies.shift() : this.replies[0]) ?? {};
    const reply = typeof next === 'function' ? next(request) : next;
    if (reply.status) return fail(response, reply.status, 'It failed', reply.headers);
    stream(response, reply, request.model, this.requests.length);
  }
}

/** Drafts every item that a request asks for. */
export function draftAll(
  request: Request,
  wording = (name: string) => `All about ${name}.`,
): Reply {
  const wanted = /<wanted>\n([^]*)\n<\/wanted>/
    .exec(request.messages[0]!.content as string)![1]!
    .split('\n');
  const named = (kind: string) =>
    wanted
      .filter((key) => key.startsWith(`${kind}:`))
      .map((key) => key.slice(kind.length + 1))
      .map((name) => ({ name, description: wording(name) }));
  const draft = {
    description: wanted.includes('module') ? wording('it') : '',
    parameters: named('parameter'),
    ports: named('port'),
    fsms: named('fsm').map((each) => ({ ...each, states: [] })),
  };
  return { text: JSON.stringify(draft) };
}
