#!/usr/bin/env node
import { main } from './main.js';

await main(['trace', 'read', ...process.argv.slice(2)]);
