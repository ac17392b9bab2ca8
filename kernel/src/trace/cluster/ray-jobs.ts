/** The part of Ray's Jobs API that pccx uses. It is plain HTTP, so nothing of Ray is installed. */
import { readFileSync } from 'node:fs';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { text as readAll } from 'node:stream/consumers';
import { errorCode, errorMessage, UsageError, UserError } from '../../io/errors.js';

const REQUEST_MS = 60_000;
const QUOTED_LENGTH = 200;

export interface RayJob {
  status: 'PENDING' | 'RUNNING' | 'STOPPED' | 'SUCCEEDED' | 'FAILED';
  message?: string | null;
  error_type?: string | null;
  /** Set only if the command itself ran and ended. */
  driver_exit_code?: number | null;
}

/** The cluster did not answer, or had trouble of its own. Asking again may work. */
export class RayUnavailableError extends UserError {}

/** From where Ray's own client takes it. A cluster without authentication refuses any token. */
function authToken(): string | undefined {
  const { RAY_AUTH_MODE: mode, RAY_AUTH_TOKEN: token, RAY_AUTH_TOKEN_PATH: file } = process.env;
  if (mode && mode.toLowerCase() !== 'token') return undefined;
  if (token) return token.trim();
  if (!mode && !file) return undefined;
  return readFileSync(file || join(homedir(), '.ray/auth_token'), 'utf8').trim();
}

/** Not `fetch`: that sends a browser's `Sec-Fetch-Mode`, and Ray takes no jobs from browsers. */
function send(
  url: string,
  token: string | undefined,
  signal: AbortSignal,
  body?: object,
): Promise<IncomingMessage> {
  const headers = {
    'content-type': 'application/json',
    ...(token && { authorization: `Bearer ${token}` }),
  };
  return new Promise((resolve, reject) => {
    (url.startsWith('https:') ? https : http)
      .request(url, { method: body ? 'POST' : 'GET', headers, signal }, resolve)
      .on('error', reject)
      .end(body && JSON.stringify(body));
  });
}

export class RayJobs {
  private readonly base: string;
  readonly #token = authToken();

  constructor(private readonly address: string) {
    const full = address.includes('://') ? address : `http://${address}`;
    const url = URL.canParse(full) ? new URL(full) : undefined;
    if (!url || !['http:', 'https:'].includes(url.protocol) || url.username) {
      throw new UsageError(
        "--ray needs the address of Ray's dashboard, such as http://head:8265, with no user name.",
      );
    }
    this.base = `${url.origin}${url.pathname.replace(/\/$/, '')}/api/jobs/`;
  }

  /** A job takes one CPU, which makes Ray spread the jobs over its nodes and queue the rest. */
  async submit(id: string, entrypoint: string, signal: AbortSignal): Promise<void> {
    const body = { submission_id: id, entrypoint, entrypoint_num_cpus: 1 };
    if (!(await this.request('', signal, body))) throw this.notRay();
  }

  /** Undefined for a job that the cluster does not know. */
  job(id: string, signal: AbortSignal): Promise<RayJob | undefined> {
    return this.request<RayJob>(id, signal);
  }

  async logs(id: string, signal: AbortSignal): Promise<string> {
    return (await this.request<{ logs?: string }>(`${id}/logs`, signal))?.logs ?? '';
  }

  async stop(id: string, signal: AbortSignal): Promise<void> {
    await this.request(`${id}/stop`, signal, {});
  }

  private notRay(): UserError {
    return new UserError(
      `${this.address}: this is not Ray's Jobs API. Give the dashboard's address, whose port is 8265 by default.`,
    );
  }

  private async request<T>(
    path: string,
    signal: AbortSignal,
    body?: object,
  ): Promise<T | undefined> {
    let status: number, text: string;
    try {
      const limited = AbortSignal.any([signal, AbortSignal.timeout(REQUEST_MS)]);
      const response = await send(this.base + path, this.#token, limited, body);
      [status, text] = [response.statusCode!, await readAll(response)];
    } catch (error) {
      signal.throwIfAborted();
      const cause = errorCode(error) ?? errorMessage(error);
      throw new RayUnavailableError(
        `${this.address}: cannot reach Ray (${cause}). Check that the cluster is up, and that this is its dashboard.`,
      );
    }
    if (status === 404) return undefined;
    if (status === 401 || status === 403)
      throw new UserError(
        `${this.address}: Ray refused the request. Set RAY_AUTH_TOKEN to the cluster's token, or unset it if the cluster has none.`,
      );
    if (status >= 400) {
      const reason = text.trim().split('\n').at(-1)!.slice(0, QUOTED_LENGTH);
      const Failure = status >= 500 ? RayUnavailableError : UserError;
      throw new Failure(`${this.address}: Ray answered ${status}: ${reason}`);
    }
    try {
      return JSON.parse(text) as T;
    } catch {
      throw this.notRay();
    }
  }
}
