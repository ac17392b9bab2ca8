// Options that mean the same in every command that has them.

export const noCache = { type: 'boolean', help: 'Neither read nor write the cache' } as const;

export const maxRows = {
  type: 'integer',
  placeholder: 'ROWS',
  least: 1,
  help: 'Most rows to give',
} as const;

export const outputFile = {
  type: 'path',
  short: 'o',
  placeholder: 'FILE',
  help: 'Write to a file instead of printing',
} as const;

export const outputFolder = { type: 'path', short: 'o', placeholder: 'DIR' } as const;

/** A human language. */
export const language = { type: 'string', choices: ['en', 'ko'] } as const;

export const documentLanguage = {
  ...language,
  default: 'en',
  help: 'Language of the headings and descriptions',
} as const;

/** The language of generated code, with the `choices` of its command. */
export const lang = { type: 'string', required: true, help: 'What to generate' } as const;

export const port = { type: 'integer', least: 0, most: 65_535 } as const;

export const from = {
  placeholder: 'TIME',
  help: "Start of the range, in the trace's unit",
} as const;

export const to = {
  placeholder: 'TIME',
  help: 'Time before which the range stops',
} as const;
