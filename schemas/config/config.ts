import { z } from 'zod';
import { AnalysisConfig } from './analysis.js';
import { CacheConfig } from './cache.js';
import { CheckConfig } from './check.js';
import { CopilotConfig } from './copilot.js';
import { DocsConfig } from './docs.js';
import { ApiConfig, IsaConfig } from './isa.js';

export const CONFIG_VERSION = 1;

/** `pccx.toml`. Paths in it are relative to its folder. */
export const Config = z.strictObject({
  version: z.int().min(1).optional().describe('Format version; 1 when absent'),
  title: z.string().optional().describe('Name of the design'),
  sources: z.array(z.string()).optional().describe('Files, folders and file lists to read'),
  includes: z.array(z.string()).optional().describe('Folders searched by `include'),
  defines: z.array(z.string()).optional().describe('Macros, as NAME or NAME=VALUE'),
  excludes: z.array(z.string()).optional().describe('Globs of files to leave out'),
  top: z.array(z.string()).optional().describe('Top modules; detected when absent'),
  encoding: z.string().optional().describe('Encoding of sources that are not Unicode'),
  docs: DocsConfig.optional(),
  check: CheckConfig.optional(),
  isa: IsaConfig.optional(),
  api: ApiConfig.optional(),
  analysis: AnalysisConfig.optional(),
  cache: CacheConfig.optional(),
  copilot: CopilotConfig.optional(),
});
export type Config = z.infer<typeof Config>;
