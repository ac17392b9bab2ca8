#!/usr/bin/env node
import { analyzeHelp, analyzeWords } from './analyze-words.js';
import { main } from './main.js';

const words = analyzeWords(process.argv.slice(2));
// With a flag that names another command, the help is that command's.
const asksForHelp = words[1] === 'summary' && (words.includes('--help') || words.includes('-h'));
if (asksForHelp) process.stdout.write(`${analyzeHelp()}\n`);
else await main(words);
