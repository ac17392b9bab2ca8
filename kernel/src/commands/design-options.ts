import { noCache } from './common-options.js';
import type { OptionSpecs, OptionValues } from './options.js';

/** The options of every command that reads SystemVerilog. */
export const designOptions = {
  paths: {
    type: 'path',
    positional: true,
    many: true,
    placeholder: 'PATH',
    remember: 'design',
    namesSubject: true,
    help: 'SystemVerilog files or folders; by default the sources in pccx.toml',
  },
  include: {
    type: 'path',
    short: 'I',
    many: true,
    placeholder: 'DIR',
    remember: 'design',
    help: 'Folder searched by `include',
  },
  define: {
    type: 'string',
    short: 'D',
    many: true,
    placeholder: 'NAME[=VALUE]',
    remember: 'design',
    help: 'Define a macro',
  },
  fileList: {
    type: 'path',
    short: 'f',
    many: true,
    placeholder: 'FILELIST',
    remember: 'design',
    namesSubject: true,
    help: 'Read sources and options from a .f file',
  },
  top: {
    type: 'string',
    many: true,
    placeholder: 'MODULE',
    remember: 'design',
    complete: 'module',
    help: 'Top module, instead of those detected',
  },
  encoding: {
    type: 'string',
    placeholder: 'NAME',
    remember: 'design',
    help: 'Encoding of sources that are not Unicode, such as cp949',
  },
  noCache,
} as const satisfies OptionSpecs;

/** The same, for a command that takes its design as `--design`. */
export const designFlagOptions = {
  ...designOptions,
  paths: { ...designOptions.paths, positional: false, flag: 'design' },
} as const satisfies OptionSpecs;

export type DesignOptions = OptionValues<typeof designOptions>;
