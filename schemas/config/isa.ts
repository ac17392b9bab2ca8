import { z } from 'zod';

export const PdfEngine = z.enum(['typst', 'xelatex']);
export type PdfEngine = z.infer<typeof PdfEngine>;

export const IsaConfig = z.strictObject({
  source: z
    .union([z.string(), z.literal(false)])
    .optional()
    .describe(
      'ISA TOML or SystemVerilog file, or false for none; by default isa.toml, then the RTL',
    ),
  name: z.string().optional().describe('Name of an instruction set that is read from RTL'),
  version: z.string().optional().describe('Version of an instruction set that is read from RTL'),
  package: z.string().optional().describe('The package that holds the instruction set'),
  opcode_enum: z.string().optional().describe('The enum of opcodes in that package'),
  layouts: z
    .record(z.string(), z.string())
    .optional()
    .describe('The packed struct of each mnemonic; empty for one without operands'),
  field_types: z
    .record(z.string(), z.string())
    .optional()
    .describe('The enum or struct that explains a plain field, by "MNEMONIC.field"'),
  engine: PdfEngine.optional().describe('What typesets the manual; typst when absent'),
  target: z.string().optional().describe('Device or platform, for the cover'),
  licence: z.string().optional().describe('Licence, for the cover'),
  preface: z.string().optional().describe('Markdown file set before the contents'),
  chapters: z.array(z.string()).optional().describe('Markdown files set before the encoding'),
  closing_chapters: z
    .array(z.string())
    .optional()
    .describe('Markdown files set after the instruction reference'),
  appendices: z.array(z.string()).optional().describe('Markdown files set as the last appendices'),
  cjk_font: z.string().optional().describe('Font family for Korean; found when absent'),
});
export type IsaConfig = z.infer<typeof IsaConfig>;

export const ApiConfig = z.strictObject({
  source: z
    .union([z.string(), z.literal(false)])
    .optional()
    .describe('API TOML file, or false for none; by default api.toml'),
});
export type ApiConfig = z.infer<typeof ApiConfig>;
