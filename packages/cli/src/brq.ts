#!/usr/bin/env node
import { run } from './command/run.js';

// A failed write is handled where it is made. Without a listener it would also crash the process.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

void run(process.argv.slice(2), process).then((code) => {
  process.exitCode = code;
});
