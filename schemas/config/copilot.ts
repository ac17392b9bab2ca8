import { z } from 'zod';
import { Language } from './docs.js';

/** It has no key for an address, so that a repository cannot send the user's key elsewhere. */
export const CopilotConfig = z.strictObject({
  model: z.string().min(1).optional().describe('The model to ask'),
  language: Language.optional().describe('Language of drafts; en by default'),
  into: z
    .enum(['source', 'docstrings'])
    .optional()
    .describe('Where drafts go; by default English to the source and Korean to docstrings.toml'),
  budget: z.int().min(1).optional().describe('Most tokens, in and out, for one command'),
  max_turns: z.int().min(1).max(50).optional().describe('Most requests for one question'),
});
export type CopilotConfig = z.infer<typeof CopilotConfig>;
