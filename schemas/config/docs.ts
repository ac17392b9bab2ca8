import { z } from 'zod';

export const Language = z.enum(['en', 'ko']);
export type Language = z.infer<typeof Language>;

export const Cadence = z.enum(['demand', 'save', 'commit']);
export type Cadence = z.infer<typeof Cadence>;

export const DocsConfig = z.strictObject({
  output: z.string().optional().describe('Folder for the site'),
  languages: z.array(Language).min(1).optional().describe('Languages to build'),
  pages: z
    .array(z.string())
    .optional()
    .describe('Markdown files, folders or globs that join the site'),
  notebooks: z
    .array(z.string())
    .optional()
    .describe('Notebooks, folders or globs that become pages'),
  sections: z
    .array(
      z.strictObject({
        title: z.string().min(1).describe('Its caption in the sidebar'),
        pages: z.array(z.string()).optional().describe('As docs.pages'),
        notebooks: z.array(z.string()).optional().describe('As docs.notebooks'),
      }),
    )
    .optional()
    .describe('Pages and notebooks under captions of their own in the sidebar'),
  readme: z
    .union([z.string(), z.literal(false)])
    .optional()
    .describe('The README to include, or false for none'),
  source_url: z
    .url({ protocol: /^https?$/ })
    .optional()
    .describe('Link to a source line, with {file} and {line}'),
  source_listings: z
    .boolean()
    .optional()
    .describe(
      'Without source_url, publish the sources so that lines can be linked; true by default',
    ),
  cadence: Cadence.optional().describe('When the site is rebuilt'),
});
export type DocsConfig = z.infer<typeof DocsConfig>;
