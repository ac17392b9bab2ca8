import { findProgram } from '../../dist/kernel/src/io/process.js';

export const chromium =
  process.env.PCCX_CHROMIUM ||
  ['chromium', 'chromium-browser', 'google-chrome'].map(findProgram).find(Boolean);

export const NO_BROWSER = 'Chromium is not on PATH; install it or set PCCX_CHROMIUM';
