// Each test file starts with an empty cache: every conversion looks through all that a cache holds.
import { mkdtempSync } from 'node:fs';
import path from 'node:path';

process.env.PCCX_CACHE_DIR = mkdtempSync(path.join(process.env.PCCX_TEST_SCRATCH ?? '', 'cache-'));
