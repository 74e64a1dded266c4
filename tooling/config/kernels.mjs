#!/usr/bin/env node
// Compiles assembly/index.ts of the package in the current folder and embeds it as base64.
import { mkdirSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const flags = '-O3 --enable simd --runtime stub --noAssert --initialMemory 1 --use abort=';
let base64 = '';
const { error } = await asc.main(['assembly/index.ts', '--outFile', 'kernels.wasm', ...flags.split(' ')], {
  stderr: process.stderr,
  writeFile: (_name, contents) => void (base64 = Buffer.from(contents).toString('base64')),
});
if (error) process.exit(1);

mkdirSync('src/generated', { recursive: true });
writeFileSync('src/generated/kernels.ts', `export const kernelsBase64: string = '${base64}';\n`);
