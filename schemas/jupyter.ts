import { z } from 'zod';

/** The file through which Jupyter tells a kernel where to listen. */
export const ConnectionFile = z.object({
  transport: z.enum(['tcp', 'ipc']),
  ip: z.string(),
  shell_port: z.int(),
  iopub_port: z.int(),
  stdin_port: z.int(),
  control_port: z.int(),
  hb_port: z.int(),
  /** Empty when messages are not signed. */
  key: z.string(),
  signature_scheme: z.string().startsWith('hmac-').default('hmac-sha256'),
});
export type ConnectionFile = z.infer<typeof ConnectionFile>;

/** Loose, because a reply must carry its request's header unchanged. */
export const Header = z.looseObject({ msg_id: z.string(), msg_type: z.string() });
export type Header = z.infer<typeof Header>;

/** One value in several forms, by MIME type. */
export type MimeBundle = Record<string, unknown>;

const atCursor = z.object({ code: z.string(), cursor_pos: z.int().nullish() });
const commData = { comm_id: z.string(), data: z.record(z.string(), z.unknown()).default({}) };

/** The content of each message that the kernel accepts, in protocol 5.3. */
export const REQUEST_CONTENTS = {
  kernel_info_request: z.object({}),
  execute_request: z.object({
    code: z.string(),
    silent: z.boolean().default(false),
    store_history: z.boolean().default(true),
    user_expressions: z.record(z.string(), z.string()).nullish(),
    allow_stdin: z.boolean().default(false),
    stop_on_error: z.boolean().default(true),
  }),
  complete_request: atCursor,
  inspect_request: atCursor,
  is_complete_request: z.object({ code: z.string() }),
  history_request: z.object({
    hist_access_type: z.enum(['range', 'tail', 'search']),
    output: z.boolean().default(false),
    session: z.int().nullish(),
    start: z.int().nullish(),
    stop: z.int().nullish(),
    n: z.int().nullish(),
    pattern: z.string().nullish(),
    unique: z.boolean().default(false),
  }),
  comm_info_request: z.object({ target_name: z.string().nullish() }),
  comm_open: z.object({ ...commData, target_name: z.string() }),
  comm_msg: z.object(commData),
  comm_close: z.object(commData),
  input_reply: z.object({ value: z.string() }),
  interrupt_request: z.object({}),
  shutdown_request: z.object({ restart: z.boolean().default(false) }),
};

export type RequestType = keyof typeof REQUEST_CONTENTS;
export type RequestContent<Type extends RequestType> = z.infer<(typeof REQUEST_CONTENTS)[Type]>;
