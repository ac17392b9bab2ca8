import { readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { afterEach, beforeEach } from '@jest/globals';
import { createPccx } from '../../../src/api/index.js';
import { DRAFT_CACHE } from '../../../src/copilot/prose/propose.js';
import { scratchFolder } from '../../support/index.js';
import { draftAll, DUMMY_KEY, MockApi } from './mock-api.js';

export const BLINK = `module blink #(parameter int Period = 4) (
  input  logic clk,
  input  logic rst_n,
  output logic led
);
  enum logic [1:0] {DARK, RISING, LIT} phase;
  assign led = phase == LIT;
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) phase <= DARK;
    else case (phase)
      DARK: phase <= RISING;
      RISING: phase <= LIT;
      default: phase <= DARK;
    endcase
endmodule
`;

export const WIRE = 'module through (input a, output y);\n  assign y = a;\nendmodule\n';

/** Gives each test its own server, drafts and state, and the dummy key. */
export function useMockApi() {
  const current = { api: new MockApi() };
  // Parsed sources stay cached from test to test, which saves starting the parser.
  const cache = (process.env.PCCX_CACHE_DIR = scratchFolder());
  beforeEach(async () => {
    current.api = await new MockApi().start();
    current.api.replies = [draftAll];
    Object.assign(process.env, {
      ANTHROPIC_API_KEY: DUMMY_KEY,
      ANTHROPIC_BASE_URL: current.api.address,
      PCCX_STATE_DIR: scratchFolder(),
    });
    rmSync(path.join(cache, DRAFT_CACHE), { recursive: true, force: true });
  });
  afterEach(() => current.api.stop());
  return current;
}

/** Every file under a folder, byte for byte. */
export function snapshot(folder: string) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((each) =>
    each.isFile(),
  );
  return Object.fromEntries(
    files.map(({ parentPath, name }) => [
      path.relative(folder, path.join(parentPath, name)),
      readFileSync(path.join(parentPath, name), 'latin1'),
    ]),
  );
}

export function project(
  files: Record<string, string | Uint8Array> = { 'blink.sv': BLINK },
  signal?: AbortSignal,
) {
  const cwd = scratchFolder({ 'pccx.toml': 'sources = ["."]\n', ...files });
  const notes: string[] = [];
  const pccx = createPccx({ cwd, signal, note: (line) => notes.push(line) });
  const file = (name: string) => path.join(cwd, name);
  const propose = (options: object = {}) => pccx.copilot.propose({ yes: true, ...options });
  return {
    cwd,
    notes,
    pccx,
    copilot: pccx.copilot,
    file,
    read: (name: string) => readFileSync(file(name), 'utf8'),
    propose,
    proposeOne: async (options: object = {}) => (await propose(options)).proposals[0]!,
    async ask(question: string, options: object = {}) {
      let answer = '';
      for await (const chunk of await pccx.copilot.ask(question, { yes: true, ...options }))
        answer += String(chunk);
      return answer;
    },
  };
}
