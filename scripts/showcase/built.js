// What the showcase takes from the built pccx.
import { importBuilt } from '../setup/index.js';

/** @type {typeof import('../../kernel/src/api/index.js')} */
export const { createPccx, UserError } = await importBuilt('kernel/src/api/index.js');
/** @type {typeof import('../../kernel/src/io/process.js')} */
export const { findProgram } = await importBuilt('kernel/src/io/process.js');
/** @type {typeof import('../../kernel/src/render/markup.js')} */
export const { escapeHtml } = await importBuilt('kernel/src/render/markup.js');
/** @type {typeof import('../../kernel/src/site/build/owned-files.js')} */
export const { OwnedFiles, readFiles } = await importBuilt('kernel/src/site/build/owned-files.js');
