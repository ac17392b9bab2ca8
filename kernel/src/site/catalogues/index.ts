import type { Language } from '../../../../schemas/config/docs.js';
import { type Catalogue, en } from './en.js';
import { ko } from './ko.js';

export const catalogues: Record<Language, Catalogue> = { en, ko };
