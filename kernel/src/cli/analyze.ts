#!/usr/bin/env node
import { analyzeWords } from './analyze-words.js';
import { main } from './main.js';

await main(analyzeWords(process.argv.slice(2)));
